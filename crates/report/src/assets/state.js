// What is in view, and the ways to change it.

const SHORTEST_PERIOD = 10;
const LEAST_HEIGHT = 0.01;
// A diagram with more trains or stations than these opens on the disturbance alone.
const FEW_TRAINS = 40;
const FEW_STATIONS = 40;

const state = {
  view: scene.route_of === null ? "line" : "route",
  line: scene.network ? corridorLine(scene.corridor) : scene.line && guessedLine(),
  train: scene.route_of,
  planned: true,
  conflicts: !scene.solved,
  period: scene.period,
  heights: [0, 1],
};
let canvas;
let redrawDue = false;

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

const lateness = (train) => (train.absence ? "cancelled" : train.delay ? `${span(train.delay)} late` : "on time");

// Brings the controls, the tables and the diagram in line with the state.
function refresh() {
  byId("view").value = state.view;
  byId("train").value = state.train ?? "";
  byId("train").options[0].disabled = state.view === "route";
  byId("show-planned").checked = state.planned;
  byId("show-conflicts").checked = state.conflicts;
  byId("line-keys").hidden = state.view !== "line";
  byId("route-keys").hidden = state.view !== "route";
  byId("corridor").hidden = !(state.view === "line" && scene.network?.sections.length > 1);
  byId("overview").hidden = !(state.view === "line" && hasMap);
  if (scene.network) [byId("from").value, byId("to").value] = [state.line.stations[0], state.line.stations.at(-1)];
  if (hasMap) drawMap(state.line.stations);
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
    const decided = scene.decisions.filter((it) => it.train === state.train && !train.absence).map(({ text }) => ` ${text}`);
    const lead = train.reasons.length ? " From the delay back to its cause:" : "";
    byId("followed").replaceChildren(element("b", `Train ${train.name} is ${lateness(train)}.`), ...decided, lead, reasons);
  }
  redraw();
}

function trainPeriod({ run, unchanged, dropped }) {
  const [start, end] = [Math.min(runPeriod(run)[0], runPeriod(unchanged)[0]), Math.max(runPeriod(run)[1], ...dropped.map((piece) => piece.at(-1)?.[0] ?? -Infinity))];
  const margin = (end - start) / 8 + 1;
  return [start - margin, end + margin];
}

function fit() {
  state.period = state.view === "route" ? trainPeriod(everyTrain[state.train]) : scene.period;
  state.heights = [0, 1];
}

// A crowd of trains is a blur, so the page opens on the first ones.
function frameFirstTrains() {
  const trains = [...state.line.trains.values()];
  const starts = trains.map(({ run }) => runPeriod(run)[0]).sort((a, b) => a - b);
  const [first, last] = [starts[0], starts[CROWD / 2]];
  const ends = trains.map(({ run }) => runPeriod(run)).filter(([start]) => start === first).map(([, end]) => end);
  const length = Math.max(last, ...ends) - first + SHORTEST_PERIOD;
  state.period = [first - length / 40, first + length];
}

// The hours of the disturbance, and on a long line the stations around it.
function frameDisturbance() {
  const { stops } = state.line;
  const height = state.line.height(scene.focus.y);
  state.period = scene.focus.period;
  state.heights = [0, 1];
  if (stops.length <= FEW_STATIONS || height === undefined) return;
  const length = (0.75 * FEW_STATIONS) / stops.length;
  state.heights = windowOf(height - length / 2, length, [0, 1]);
}

function frameAtFirst() {
  fit();
  if (state.view !== "line" || scene.trains.length <= FEW_TRAINS) return;
  const length = ([from, until]) => until - from;
  if (scene.focus && 2 * length(scene.focus.period) < length(scene.period)) frameDisturbance();
  else if (state.line.trains.size > CROWD) frameFirstTrains();
}

// The hours in view stay as they are.
function showCorridor(stations) {
  byId("no-line").textContent = stations.length > 1 ? "" : "Choose two stations that a line joins.";
  if (stations.length < 2) return;
  byId("route").value = "";
  state.line = corridorLine(stations);
  state.heights = [0, 1];
  if (!state.line.trains.has(state.train)) state.train = null;
}

// Whether the diagram has the train, and at `time` if one is given.
function isInDiagram(train, time) {
  const shown = state.line.trains.get(train);
  const covers = (piece) => time === undefined || (piece[0][0] <= time && time <= piece.at(-1)[0]);
  return Boolean(shown) && [...shown.pieces, ...shown.planned].some(covers);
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
  if (state.view === "line" && scene.network && !isInDiagram(train, time)) showCorridor(stationsOf(train, time));
  const wanted = trainPeriod(everyTrain[train]);
  const [from, until] = state.period;
  const lost = until - from > 6 * (wanted[1] - wanted[0]);
  const [first, last] = time === undefined ? runPeriod(scene.trains[train].run) : [time, time];
  if (lost || first < from || last > until) state.period = wanted;
  state.heights = [0, 1];
}
