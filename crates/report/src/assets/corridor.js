// The line that the diagram shows. In a network the scene's heights are stations, and a corridor gives them theirs.

const everyTrain = scene.trains.map((train, index) => ({ ...train, unchanged: train.unchanged ?? train.run, index }));

const listedTrains = everyTrain.filter(({ absence }) => absence !== "not_needed");

// By station: its neighbours, with the sections that lead to them.
const neighbours = (scene.network?.stations ?? []).map(() => []);
for (const section of scene.network?.sections ?? []) {
  const [a, b] = section.ends;
  neighbours[a].push([b, section]);
  neighbours[b].push([a, section]);
}

// `height` turns a height of the scene into one of the line, or into undefined if it lies elsewhere.
function lineOf({ stops, sections }, height) {
  // A train that only crosses a corridor at a junction is left out.
  const pieces = (points) => {
    const found = [[]];
    for (const [time, y] of points) {
      if (height(y) === undefined) found.push([]);
      else found.at(-1).push([time, height(y)]);
    }
    return found.filter((piece) => piece.some(([, y]) => !scene.network || y !== piece[0][1]));
  };
  const extent = (ends) => (ends?.every((y) => height(y) !== undefined) ? ends.map(height).sort((a, b) => a - b) : null);
  const onLine = (train) => ({
    ...train,
    pieces: pieces(train.run.points),
    ...Object.fromEntries(["planned", "dropped", "wrong_track"].map((part) => [part, train[part].flatMap(pieces)])),
  });
  const shown = everyTrain.map(onLine).filter((train) => train.pieces.length || train.planned.length);
  const trains = new Map(shown.map((train) => [train.index, train]));
  return { stops, sections, height, extent, pieces, trains };
}

const guessedLine = () => lineOf(scene.line, (y) => y ?? undefined);

function corridorLine(stations) {
  const ways = stations.slice(1).map((station, before) =>
    neighbours[station].find(([other]) => other === stations[before])?.[1] ?? { tracks: 0, length: 1 });
  const total = ways.reduce((sum, { length }) => sum + length, 0);
  const levels = [0];
  for (const { length } of ways) levels.push(levels.at(-1) + length / total);
  const stops = stations.map((station, at) => ({ ...scene.network.stations[station], y: levels[at] }));
  const sections = ways.map(({ tracks }, at) => ({ name: "", y: levels.slice(at, at + 2), tracks }));
  const heights = new Map(stations.map((station, at) => [station, levels[at]]));
  return { ...lineOf({ stops, sections }, (station) => heights.get(station)), stations };
}

// A part of a train's run in which it passes no station twice: the one at `time`, or else the longest.
function stationsOf(train, time) {
  const parts = [{ stations: [] }];
  const { planned, unchanged } = everyTrain[train];
  for (const [from, station] of unchanged.points.length ? unchanged.points : planned.flat()) {
    const { stations } = parts.at(-1);
    if (station === stations.at(-1)) continue;
    if (stations.includes(station)) parts.push({ from, stations: [stations.at(-1), station] });
    else stations.push(station);
  }
  const longest = parts.reduce((best, part) => (part.stations.length > best.stations.length ? part : best));
  const { stations } = time === undefined ? longest : parts.findLast(({ from }) => !(from > time));
  const [top, bottom] = [stations[0], stations.at(-1)].map((station) => scene.network.stations[station]?.position);
  // North is at the top, as on the map.
  return (top && bottom ? top[1] >= bottom[1] : stations[0] < stations.at(-1)) ? stations : stations.reverse();
}

// Dijkstra's search, from the far end so that the stations come out in order. Empty if no line joins the two.
function wayBetween(from, to) {
  const onward = new Map();
  const open = [[0, to, to]];
  while (open.length && !onward.has(from)) {
    const [distance, station, next] = open.sort((a, b) => b[0] - a[0]).pop();
    if (onward.has(station)) continue;
    onward.set(station, next);
    for (const [other, { length }] of neighbours[station]) open.push([distance + length, other, station]);
  }
  const stations = onward.has(from) ? [from] : [];
  while (stations.length && stations.at(-1) !== to) stations.push(onward.get(stations.at(-1)));
  return stations;
}
