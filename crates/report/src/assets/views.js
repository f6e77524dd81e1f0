// The two views: time–distance, and occupation along one train's route. Each draws `state` on a new canvas.

const STRIP = 30;
// With more trains than this in view, those that are not disturbed fade and go unnamed.
const CROWD = 90;

// Where the tracks of a section lie in the strip, by their number.
const RAILS = [[], [0], [-2, 2], [-3.5, 0, 3.5], [-5, -1.7, 1.7, 5]];

const roomyHeight = (wanted) => Math.round(clamp(wanted, 180, Math.max(innerHeight - (scene.network ? 260 : 220), 420)));

// Each occupation of a run, with the index of its leg. A last leg never ends.
function occupations({ legs }) {
  return legs.flatMap(([enter, , , uses], leg) =>
    uses.map(([resource, release]) => ({ resource, leg, enter, leave: legs[leg + 1]?.[0] ?? Infinity, release })));
}

function runPeriod({ legs, points }) {
  const end = legs.at(-1)[0];
  return [points[0]?.[0] ?? legs.find((leg) => leg[3].length)?.[0] ?? end, end];
}

function emphasis(state, ...trains) {
  if (state.train === null) return "";
  return trains.includes(state.train) ? "followed" : "dim";
}

// `extent` gives the heights of a resource, if it is in the view.
function drawClosures(canvas, extent, isLine) {
  const least = isLine ? 8 : 1;
  scene.resources.forEach(({ name, closures }, resource) => {
    for (const [closed, partial] of closures) {
      const note = `${name} is closed from ${moment(closed[0])} to ${moment(closed[1])}`;
      canvas.draw(partial && isLine ? "closure partial" : "closure", canvas.block(closed, extent(resource), least), { note });
    }
  });
}

function drawInfrastructure(canvas, { stops, sections }) {
  const x = canvas.left - STRIP / 2;
  for (const { name, y, tracks } of sections) {
    const [top, bottom] = y.map((edge) => clamp(canvas.y(edge), canvas.top, canvas.bottom));
    const rails = RAILS[Math.min(tracks, RAILS.length - 1)].map((offset) => `M${x + offset} ${top}V${bottom}`);
    shape(canvas.axes, "path", { class: "rail", d: rails.join("") });
    if (tracks > 1) canvas.draw("double", canvas.block(canvas.period, y, 0));
    canvas.rowLabel((y[0] + y[1]) / 2, STRIP, name);
  }
  // Where stations crowd, only some have room for their number of tracks.
  let lastNumber = -Infinity;
  for (const { name, y, tracks } of stops.filter((stop) => canvas.showsHeight(stop.y))) {
    canvas.rule(y);
    canvas.rowLabel(y, STRIP, name);
    const [cy, room] = [canvas.y(y), canvas.y(y) - lastNumber];
    const hasNumber = tracks && room >= 12;
    if (room > 8) shape(canvas.axes, "circle", { class: "stop", cx: x, cy, r: hasNumber ? 6.5 : name && !tracks ? 3 : 1.5 });
    if (!hasNumber) continue;
    shape(canvas.axes, "text", { class: "small middle", x, y: cy + 3 }, tracks);
    lastNumber = cy;
  }
}

// Where a label stands just beyond one end of a run, away from its other end.
const beyond = (canvas, end, other) => [canvas.x(end[0]), canvas.y(end[1]) + (end[1] <= other[1] ? -6 : 14)];

const middles = (canvas, points) => points.slice(1).flatMap(([time, y], before) =>
  y === points[before][1] ? [] : [[canvas.x((time + points[before][0]) / 2), canvas.y((y + points[before][1]) / 2) + 4]]);

function labelPiece(canvas, classes, name, points) {
  canvas.tag(classes, name, [beyond(canvas, points[0], points.at(-1)), ...middles(canvas, points)]);
}

function drawMeasures(canvas, state) {
  for (const { dropped, wrong_track, absence, name, index } of state.line.trains.values()) {
    const look = emphasis(state, index);
    const note = scene.decisions.find(({ train }) => train === index)?.text;
    for (const piece of wrong_track) canvas.draw(`wrong ${look}`, canvas.polyline(piece), { train: index });
    for (const piece of dropped) {
      canvas.draw("reach", canvas.polyline(piece), { train: index, ...(note && { note }) });
      canvas.draw(`dropped ${look}`, canvas.polyline(piece));
      if (absence) labelPiece(canvas, `struck ${look}`, name, piece);
    }
  }
  for (const { period, y, train, text } of scene.decisions.filter(({ y }) => state.line.height(y) !== undefined)) {
    const outline = canvas.polyline(period.map((time) => [time, state.line.height(y)]));
    canvas.draw(`turn ${emphasis(state, train)}`, outline, { train, note: text });
  }
}

function labelRuns(canvas, state, trains) {
  for (const { pieces, label, colour, index } of trains) {
    for (const piece of pieces) labelPiece(canvas, `name t${colour} ${emphasis(state, index)}`, label, piece);
  }
  for (const { pieces, delay, colour, index } of trains.filter((train) => train.delay)) {
    const points = pieces.at(-1);
    const rounded = delay < 60 ? delay : Math.round(delay / 60) * 60;
    canvas.tag(`t${colour} ${emphasis(state, index)}`, `+${span(rounded)}`, [beyond(canvas, points.at(-1), points[0]), ...middles(canvas, points).reverse()]);
  }
}

function drawLine(state) {
  const { line } = state;
  const { stops, sections } = line;
  const gutter = [...stops, ...sections].reduce((most, { name }) => Math.max(most, textWidth(name)), 0) + STRIP + 4;
  const canvas = new Canvas(state.period, state.heights, Math.round(gutter), roomyHeight(320 + 28 * sections.length));
  const outline = (pieces) => pieces.map((piece) => canvas.polyline(piece)).join("");
  drawInfrastructure(canvas, line);
  drawClosures(canvas, (resource) => line.extent(scene.resources[resource].y), true);
  // Conflicts lie under the train lines, so they hide none.
  for (const { period, y, trains, text } of state.conflicts ? scene.conflicts : []) {
    canvas.draw(`conflict ${emphasis(state, ...trains)}`, canvas.block(period, line.extent(y), 8), { note: text });
  }
  const involved = new Set(scene.conflicts.flatMap((conflict) => conflict.trains));
  for (const { planned, unchanged, colour, index } of line.trains.values()) {
    const look = `c${colour} ${emphasis(state, index)}`;
    if (state.planned) canvas.draw(`planned ${look}`, outline(planned));
    if (state.conflicts && scene.solved && involved.has(index)) canvas.draw(`unchanged ${look}`, outline(line.pieces(unchanged.points)));
  }
  for (const { period, y, train } of scene.holds.filter((hold) => line.trains.has(hold.train) && line.height(hold.y) !== undefined)) {
    canvas.draw(`hold ${emphasis(state, train)}`, canvas.polyline(period.map((time) => [time, line.height(y)])));
  }
  drawMeasures(canvas, state);
  const running = [...line.trains.values()].filter(({ pieces }) => pieces.length);
  const isInView = (piece) => canvas.shows([piece[0][0], piece.at(-1)[0]]) && canvas.showsHeights(piece.map(([, y]) => y));
  const seen = running.filter(({ pieces }) => pieces.some(isInView));
  const crowded = seen.length > CROWD;
  // The followed train lies on top and has first call on the room for labels, then come the disturbed ones.
  const rank = ({ index, is_calm }) => (index === state.train ? 2 : Number(!is_calm));
  seen.sort((a, b) => rank(a) - rank(b));
  const outlines = seen.map(({ pieces }) => outline(pieces));
  seen.forEach(({ index }, at) => canvas.draw("reach", outlines[at], { train: index }));
  seen.forEach((train, at) => {
    const look = `c${train.colour} ${emphasis(state, train.index)} ${crowded && !rank(train) ? "calm" : ""}`;
    canvas.draw(`run ${look}`, outlines[at], { train: train.index });
  });
  if (seen.length < listedTrains.length) byId("in-view").textContent = `${seen.length} of ${listedTrains.length} trains in view`;
  const disturbed = seen.filter((train) => rank(train)).reverse();
  const swamped = disturbed.length > CROWD;
  canvas.plot.classList.toggle("crowded", swamped);
  labelRuns(canvas, state, disturbed.filter((train) => !swamped || rank(train) === 2));
  if (!crowded) labelRuns(canvas, state, seen.filter((train) => !rank(train)));
  return canvas;
}

function drawRoute(state) {
  const chosen = everyTrain[state.train];
  const rows = [...new Set(occupations(chosen.run).map(({ resource }) => resource))];
  const edges = (row) => [(row + 0.1) / rows.length, (row + 0.9) / rows.length];
  const bands = new Map(rows.map((resource, row) => [resource, edges(row)]));
  const middle = (resource) => (bands.get(resource)[0] + bands.get(resource)[1]) / 2;
  const gutter = rows.reduce((most, resource) => Math.max(most, textWidth(scene.resources[resource].name)), 0) + 12;
  const canvas = new Canvas(state.period, state.heights, Math.round(gutter), roomyHeight(80 + 18 * rows.length));
  canvas.plot.classList.remove("crowded");
  const roomy = 1 / rows.length / canvas.heightPerPixel > 7;
  rows.forEach((resource, row) => {
    if (roomy) canvas.rule((row + 1) / rows.length);
    canvas.rowLabel(middle(resource), 8, scene.resources[resource].name);
  });
  drawClosures(canvas, (resource) => bands.get(resource), false);
  const onRoute = (run) => occupations(run).filter(({ resource }) => bands.has(resource));
  const blocks = (list, period) => list.map((held) => canvas.block(period(held), bands.get(held.resource), 1.5)).join("");
  const stay = ({ enter, leave }) => [enter, leave];
  if (state.planned && scene.solved) canvas.draw("planned followed c7", blocks(onRoute(chosen.unchanged), stay));
  const seen = [chosen, ...everyTrain.filter((train) => train !== chosen)].map((train) => [train, onRoute(train.run)]);
  for (const [{ colour, index }, list] of [...seen].reverse()) {
    canvas.draw(`release t${colour}`, blocks(list.filter((held) => held.release), ({ leave, release }) => [leave, leave + release]));
    canvas.draw(index === state.train ? "chosen" : `block t${colour}`, blocks(list, stay), { train: index });
  }
  for (const { period, resource, train } of scene.holds.filter((hold) => bands.has(hold.resource))) {
    canvas.draw("hold thin", canvas.polyline(period.map((time) => [time, middle(resource)])), { train });
  }
  for (const { period, resources, trains, text } of state.conflicts ? scene.conflicts : []) {
    const outline = resources.map((resource) => canvas.block(period, bands.get(resource), 6)).join("");
    canvas.draw(`conflict ${emphasis(state, ...trains)}`, outline, { note: text });
  }
  for (const [{ name, colour, index }, list] of seen) {
    const spot = ({ enter, resource }) => [canvas.x(enter) - textWidth(name) / 2 - 4, canvas.y(middle(resource)) + 4];
    // From the middle of the run on, so that the names do not crowd along the frame.
    const spots = list.filter(({ enter }) => canvas.shows([enter, enter])).map(spot);
    canvas.tag(index === state.train ? "name" : `name t${colour}`, name, [...spots.slice(spots.length / 2), ...spots]);
  }
  return canvas;
}

