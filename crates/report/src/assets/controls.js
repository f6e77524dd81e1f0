// What the reader does: zoom, move, hover, follow a train, and switch layers.

const SHORTEST_PERIOD = 10;
const LEAST_HEIGHT = 0.01;

const state = {
  view: scene.route_of === null ? "line" : "route",
  train: scene.route_of,
  planned: true,
  conflicts: !scene.solved,
  period: scene.period,
  heights: [0, 1],
};
let canvas;
let redrawDue = false;
let drag = null;

function redraw() {
  redrawDue = false;
  byId("in-view").textContent = "";
  canvas = state.view === "line" ? drawLine(state) : drawRoute(state);
}

// Wheels and drags come faster than frames.
function redrawSoon() {
  if (!redrawDue) requestAnimationFrame(redraw);
  redrawDue = true;
}

function element(kind, text) {
  return Object.assign(document.createElement(kind), { textContent: text });
}

const lateness = (train) => (train.delay ? `${span(train.delay)} late` : "on time");

// Brings the controls, the tables and the diagram in line with the state.
function refresh() {
  byId("view").value = state.view;
  byId("train").value = state.train ?? "";
  byId("train").options[0].disabled = state.view === "route";
  byId("show-planned").checked = state.planned;
  byId("show-conflicts").checked = state.conflicts;
  byId("line-keys").hidden = state.view !== "line";
  byId("route-keys").hidden = state.view !== "route";
  byId("conflict-keys").hidden = !(state.conflicts && scene.solved);
  byId("conflict-keys").lastElementChild.hidden = state.view !== "line";
  for (const row of document.querySelectorAll("tr[data-train]")) {
    row.classList.toggle("followed", Number(row.dataset.train) === state.train);
  }
  const train = scene.trains[state.train];
  byId("followed").hidden = !train;
  if (train) {
    const reasons = element("ol", "");
    reasons.append(...train.reasons.map((reason) => element("li", reason)));
    const lead = train.reasons.length ? " From the delay back to its cause:" : "";
    byId("followed").replaceChildren(element("b", `Train ${train.name} is ${lateness(train)}.`), lead, reasons);
  }
  redraw();
}

function trainPeriod({ run, unchanged }) {
  const [start, end] = [Math.min(runPeriod(run)[0], runPeriod(unchanged)[0]), runPeriod(run)[1]];
  const margin = (end - start) / 8 + 1;
  return [start - margin, end + margin];
}

function fit() {
  state.period = state.view === "route" ? trainPeriod(scene.trains[state.train]) : scene.period;
  state.heights = [0, 1];
}

// A crowd of trains is a blur, so the page opens on the first ones.
function frameFirstTrains() {
  const starts = scene.trains.map(({ run }) => runPeriod(run)[0]).sort((a, b) => a - b);
  const [first, last] = [starts[0], starts[CROWD / 2]];
  const ends = scene.trains.map(({ run }) => runPeriod(run)).filter(([start]) => start === first).map(([, end]) => end);
  const length = Math.max(last, ...ends) - first + SHORTEST_PERIOD;
  state.period = [first - length / 40, first + length];
}

function follow(train) {
  const another = train !== state.train;
  state.train = train;
  if (state.view === "route" && another) fit();
}

// A window of `length` from `start`, kept within `whole`.
function windowOf(start, length, whole) {
  const from = clamp(start, whole[0], Math.max(whole[0], whole[1] - length));
  return [from, from + length];
}

// `axis` is "period" or "heights"; the point `about` stays where it is.
function reframe(axis, { factor = 1, about = (state[axis][0] + state[axis][1]) / 2, shift = 0 }) {
  const slack = (scene.period[1] - scene.period[0]) / 4 + SHORTEST_PERIOD;
  const [whole, least] =
    axis === "period" ? [[scene.period[0] - slack, scene.period[1] + slack], SHORTEST_PERIOD] : [[0, 1], LEAST_HEIGHT];
  const [from, until] = state[axis];
  const length = clamp((until - from) * factor, least, whole[1] - whole[0]);
  state[axis] = windowOf(about - ((about - from) * length) / (until - from) + shift, length, whole);
  redrawSoon();
}

// Follows a train from a list, and frames it if it would be hard to find.
function reveal(train, time) {
  follow(train);
  const wanted = trainPeriod(scene.trains[train]);
  const [from, until] = state.period;
  const lost = until - from > 6 * (wanted[1] - wanted[0]);
  const [first, last] = time === undefined ? runPeriod(scene.trains[train].run) : [time, time];
  if (lost || first < from || last > until) state.period = wanted;
  state.heights = [0, 1];
}

function describeTrain(index, time) {
  const train = scene.trains[index];
  const { legs } = train.run;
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

if (scene.trains.length) {
  const byName = new Intl.Collator(undefined, { numeric: true });
  for (const { name, index } of [...everyTrain].sort((a, b) => byName.compare(a.name, b.name))) {
    byId("train").add(new Option(`Train ${name}`, index));
  }
  byId("view").options[0].disabled = !scene.line;
  listenToPointer(byId("diagram"));
  listenToKeys(byId("diagram"));
  listenToControls();
  fit();
  if (state.view === "line" && scene.trains.length > CROWD) frameFirstTrains();
  refresh();
} else {
  byId("figure").hidden = true;
}
