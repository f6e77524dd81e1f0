// A small map of the network: its tracks, where the delay is, and the corridor that the diagram shows.

// In pixels. A whole country needs more room than one line.
const MAP_WIDTH = scene.network?.stations.length > 200 ? 418 : 298;
const MAP_MARGIN = 16;
// The delays from which a section is drawn amber and red.
const LATE = [60, 900];
// How near the pointer must be to a station, in pixels.
const GRASP = 12;

const placed = (scene.network?.stations ?? []).flatMap(({ position }, station) => (position ? [station] : []));
const hasMap = placed.length > 1;
const { spots, mapHeight } = hasMap ? projectStations() : {};
// The first of the two stations that are being chosen.
let picked = null;

// By station: the seconds for which trains are held there.
const heldAt = new Map();
for (const { y, period } of hasMap ? scene.holds : []) heldAt.set(y, (heldAt.get(y) ?? 0) + period[1] - period[0]);

// Degrees of longitude are shortened to what they measure at the network's latitude.
function projectStations() {
  const positions = placed.map((station) => scene.network.stations[station].position);
  const range = (values) => [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  const [[west, east], [south, north]] = [0, 1].map((axis) => range(positions.map((position) => position[axis])));
  const shrink = Math.cos(((south + north) / 2) * (Math.PI / 180));
  const room = MAP_WIDTH - 2 * MAP_MARGIN;
  const scale = room / Math.max((east - west) * shrink, (north - south) / 1.3, 1e-9);
  const mapHeight = Math.round(Math.max((north - south) * scale, 100) + 2 * MAP_MARGIN);
  const spot = ([x, y]) => [MAP_WIDTH / 2 + (x - (west + east) / 2) * shrink * scale, mapHeight / 2 - (y - (south + north) / 2) * scale];
  return { spots: new Map(placed.map((station, at) => [station, spot(positions[at])])), mapHeight };
}

function mapOutline(stations) {
  const corners = stations.filter((station) => spots.has(station)).map((station) => spots.get(station).map((n) => n.toFixed(1)).join(" "));
  return corners.length > 1 ? `M${corners.join("L")}` : "";
}

function drawMap(corridor) {
  const map = byId("map");
  map.replaceChildren();
  byId("overview").style.width = `${MAP_WIDTH + 2}px`;
  map.setAttribute("height", mapHeight + 2);
  const draw = (classes, outlines) => outlines.join("") && shape(map, "path", { class: classes, d: outlines.join("") });
  draw("shown", [mapOutline(corridor)]);
  for (const level of [0, 1, 2]) {
    const sections = scene.network.sections.filter(({ delay }) => LATE.filter((least) => delay >= least).length === level);
    const outlines = (double) => sections.filter(({ tracks }) => tracks > 1 === double).map(({ ends }) => mapOutline(ends));
    draw(`way late${level}`, outlines(false));
    draw(`way wide late${level}`, outlines(true));
    draw("between", outlines(true));
  }
  const circle = (classes, station, r) => spots.has(station) && shape(map, "circle", { class: classes, cx: spots.get(station)[0], cy: spots.get(station)[1], r });
  const longest = [...heldAt.values()].reduce((a, b) => Math.max(a, b), 1800);
  for (const [station, seconds] of heldAt) circle("held", station, 2 + 6 * Math.sqrt(seconds / longest));
  const closed = scene.resources.filter(({ closures, y }) => closures.length && y?.every((station) => spots.has(station)));
  draw("shut", closed.map(({ y }) => `M${[0, 1].map((axis) => (spots.get(y[0])[axis] + spots.get(y[1])[axis]) / 2 - 4).join(" ")}l8 8m0-8l-8 8`));
  circle("picked", picked, 5);
  labelEnds(map, [corridor[0], corridor.at(-1)].filter((station) => spots.has(station)));
}

// The northern end is named above its dot and the southern one below, so that the two keep clear of each other.
function labelEnds(map, ends) {
  ends.sort((a, b) => spots.get(a)[1] - spots.get(b)[1]).forEach((station, rank) => {
    const [[x, y], name] = [spots.get(station), shortened(scene.network.stations[station].name)];
    const half = 0.56 * textWidth(name) + 2;
    shape(map, "circle", { class: "stop", cx: x, cy: y, r: 2.5 });
    const spot = { x: clamp(x, half, MAP_WIDTH - half), y: y + (rank ? 14 : -6) };
    for (const layer of ["halo", "name"]) shape(map, "text", { class: `tag ${layer}`, ...spot }, name);
  });
}

function stationUnder(event) {
  const box = byId("map").getBoundingClientRect();
  const distance = (station) => Math.hypot(box.left + 1 + spots.get(station)[0] - event.clientX, box.top + 1 + spots.get(station)[1] - event.clientY);
  const nearest = placed.reduce((best, station) => (distance(station) < distance(best) ? station : best));
  return distance(nearest) <= GRASP ? nearest : null;
}

function describeStation(station) {
  const delay = Math.max(0, ...neighbours[station].map(([, section]) => section.delay));
  const lines = [scene.network.stations[station].name];
  if (delay) lines.push(`trains are up to ${span(delay)} late`);
  if (heldAt.has(station)) lines.push(`held here for ${span(heldAt.get(station))} in all`);
  return lines;
}

// `choose` gets the two stations that were clicked one after the other.
function listenToMap(choose) {
  const map = byId("map");
  map.addEventListener("pointermove", (event) => {
    const station = stationUnder(event);
    map.style.cursor = station === null ? "" : "pointer";
    showTip(event, station === null ? [] : describeStation(station));
  });
  map.addEventListener("pointerleave", () => (byId("tip").hidden = true));
  map.addEventListener("pointerup", (event) => {
    const [first, station] = [picked, stationUnder(event)];
    picked = first === null ? station : null;
    if (first !== null && station !== null && station !== first) choose(first, station);
    else refresh();
  });
}
