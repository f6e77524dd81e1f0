// What the reader does: zoom, move, hover, follow a train, choose a corridor, and switch layers.

let drag = null;

function describeTrain(index, time) {
  const train = scene.trains[index];
  const { legs } = train.run;
  if (train.absence) return [`Train ${train.name}, cancelled`];
  const at = Math.max(legs.findLastIndex((leg) => leg[0] <= time), 0);
  const [enter, place, aimed] = legs[at];
  const until = legs[at + 1] ? ` to ${moment(legs[at + 1][0])}` : "";
  const lines = [`Train ${train.name}, ${lateness(train)}`, `${scene.places[place]} from ${moment(enter)}${until}`];
  if (aimed !== null) lines.push(`timetable: ${moment(aimed)}${enter > aimed ? ` (+${span(enter - aimed)})` : ""}`);
  const near = ({ period }) => period[0] - 4 * canvas.secondsPerPixel <= time && time <= period[1] + 4 * canvas.secondsPerPixel;
  return lines.concat(scene.holds.filter((hold) => hold.train === index && near(hold)).map((hold) => hold.text));
}

function hover(event) {
  const { train } = event.target.dataset;
  const lines = train === undefined ? [] : describeTrain(Number(train), canvas.under(event)[0]);
  const notes = document.elementsFromPoint(event.clientX, event.clientY).flatMap((mark) => mark.dataset.note ?? []);
  lines.push(...notes.slice(0, 4));
  showTip(event, lines);
}

function showTip(event, lines) {
  const tip = byId("tip");
  tip.hidden = !lines.length;
  tip.replaceChildren(...lines.map((line) => element("div", line)));
  const beside = (at, size, room) => `${at + size + 24 > room ? Math.max(at - size - 12, 0) : at + 14}px`;
  tip.style.left = beside(event.clientX, 360, innerWidth);
  tip.style.top = beside(event.clientY, tip.offsetHeight, innerHeight);
}

function listenToPointer(diagram) {
  diagram.addEventListener("wheel", (event) => {
    event.preventDefault();
    const [time, height] = canvas.under(event);
    const turn = (event.deltaY || event.deltaX) * (event.deltaMode ? 30 : 1);
    const factor = Math.exp(clamp(turn, -300, 300) / 400);
    if (event.shiftKey) reframe("heights", { factor, about: height });
    else if (event.deltaY) reframe("period", { factor, about: time });
    else reframe("period", { shift: turn * canvas.secondsPerPixel });
    byId("tip").hidden = true;
  }, { passive: false });
  diagram.addEventListener("pointerdown", (event) => {
    if (event.button === 0) drag = { x: event.clientX, y: event.clientY, moved: false, train: event.target.dataset.train };
  });
  diagram.addEventListener("pointermove", (event) => {
    if (!drag || !event.buttons) return hover(event);
    const [dx, dy] = [drag.x - event.clientX, drag.y - event.clientY];
    if (!drag.moved && Math.hypot(dx, dy) < 4) return;
    diagram.setPointerCapture(event.pointerId);
    drag = { x: event.clientX, y: event.clientY, moved: true };
    byId("tip").hidden = true;
    reframe("period", { shift: dx * canvas.secondsPerPixel });
    reframe("heights", { shift: dy * canvas.heightPerPixel });
  });
  diagram.addEventListener("pointerup", () => {
    if (drag && !drag.moved) {
      if (drag.train !== undefined) follow(Number(drag.train));
      else if (state.view === "line") follow(null);
      refresh();
    }
    drag = null;
  });
  diagram.addEventListener("pointerleave", () => (byId("tip").hidden = true));
}

function listenToKeys(diagram) {
  const nudge = (axis, share) => reframe(axis, { shift: share * (state[axis][1] - state[axis][0]) });
  const actions = {
    "+": () => byId("time-in").click(),
    "-": () => byId("time-out").click(),
    0: () => byId("reset").click(),
    ArrowLeft: () => nudge("period", -0.2),
    ArrowRight: () => nudge("period", 0.2),
    ArrowUp: () => nudge("heights", -0.2),
    ArrowDown: () => nudge("heights", 0.2),
    Escape: () => state.view === "line" && follow(null),
  };
  diagram.addEventListener("keydown", (event) => {
    if (!(event.key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    actions[event.key]();
    refresh();
  });
}

function listenToControls() {
  const on = (id, kind, action) => byId(id).addEventListener(kind, (event) => {
    action(event.target);
    refresh();
  });
  on("view", "change", ({ value }) => {
    state.view = value;
    if (value === "route") state.train ??= 0;
    fit();
  });
  on("train", "change", ({ value }) => (value === "" ? follow(null) : reveal(Number(value))));
  on("show-planned", "change", ({ checked }) => (state.planned = checked));
  on("show-conflicts", "change", ({ checked }) => (state.conflicts = checked));
  on("reset", "click", fit);
  on("disturbance", "click", () => {
    state.view = "line";
    if (scene.network && state.line.height(scene.focus.y) === undefined) showCorridor(stationsOf(scene.focus.train));
    frameDisturbance();
  });
  on("route", "change", ({ value }) => {
    if (value !== "") showCorridor(stationsOf(Number(value)));
    byId("route").value = value;
  });
  for (const end of ["from", "to"]) on(end, "change", () => showCorridor(wayBetween(Number(byId("from").value), Number(byId("to").value))));
  for (const [name, axis] of [["time", "period"], ["distance", "heights"]]) {
    on(`${name}-in`, "click", () => reframe(axis, { factor: 0.5 }));
    on(`${name}-out`, "click", () => reframe(axis, { factor: 2 }));
  }
  for (const kind of ["click", "keydown"]) {
    document.addEventListener(kind, (event) => {
      const row = event.target.closest("tr[data-train]");
      if (!row || (kind === "keydown" && event.key !== "Enter")) return;
      reveal(Number(row.dataset.train), row.dataset.time && Number(row.dataset.time));
      if (row.closest("#conflicts")) state.conflicts = true;
      refresh();
      byId("figure").scrollIntoView({ block: "nearest" });
    });
  }
  addEventListener("resize", redrawSoon);
}

function fillList(id, entries) {
  const byName = new Intl.Collator(undefined, { numeric: true });
  for (const [name, value] of entries.sort((a, b) => byName.compare(a[0], b[0]))) byId(id).add(new Option(name, value));
}

function offerCorridors() {
  const { stations } = scene.network;
  const served = stations.flatMap(({ name }, station) => (neighbours[station].length ? [[name, station]] : []));
  for (const end of ["from", "to"]) fillList(end, served);
  const routes = scene.routes.map(({ name, train }) => {
    const own = stationsOf(train);
    const ends = [own[0], own.at(-1)].map((station) => stations[station]?.name);
    return [ends.every((end) => name.includes(end)) ? name : `${name}: ${ends.join(" – ")}`, train];
  });
  fillList("route", [...new Map(routes)]);
  byId("route").hidden = !routes.length;
}

if (scene.trains.length) {
  fillList("train", listedTrains.map(({ name, index }) => [`Train ${name}`, index]));
  byId("view").options[0].disabled = !state.line;
  byId("disturbance").hidden = !(state.line && scene.focus && scene.trains.length > FEW_TRAINS);
  if (scene.network) offerCorridors();
  if (hasMap) {
    listenToMap((from, to) => {
      showCorridor(wayBetween(from, to));
      refresh();
    });
  }
  listenToPointer(byId("diagram"));
  listenToKeys(byId("diagram"));
  listenToControls();
  frameAtFirst();
  refresh();
} else {
  byId("figure").hidden = true;
}
