// The frame of the diagram: scales, axes and labels. Names only ever enter the page as text content.

const byId = (id) => document.getElementById(id);
const scene = JSON.parse(byId("scene").textContent);

const TICK_STEPS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600];
const INSET = 18;

function moment(time) {
  if (!scene.clock) return `${time} s`;
  const rest = Math.abs(time);
  const parts = [Math.floor(rest / 3600), Math.floor(rest / 60) % 60, ...(rest % 60 ? [rest % 60] : [])];
  return (time < 0 ? "-" : "") + parts.map((n) => String(n).padStart(2, "0")).join(":");
}

function span(seconds) {
  const parts = [[Math.floor(seconds / 3600), "h"], [Math.floor(seconds / 60) % 60, "min"], [seconds % 60, "s"]];
  return parts.filter(([n]) => n).map((part) => part.join(" ")).join(" ") || "0 s";
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const shortened = (text) => ([...text].length > 24 ? [...text].slice(0, 23).join("") + "…" : text);
const textWidth = (text) => [...shortened(text)].reduce((sum, c) => sum + (c < "\u2e80" ? 6.6 : 11), 0);

function shape(parent, kind, attributes, text = "") {
  const node = document.createElementNS(parent.namespaceURI, kind);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

// One drawing of the part of the scene that `period` and `heights` frame.
class Canvas {
  constructor(period, heights, gutter, height) {
    byId("diagram").setAttribute("height", height);
    const right = Math.max(byId("diagram").clientWidth - 2, gutter + 60);
    Object.assign(this, { period, heights, left: gutter, right, top: 18, bottom: height - 26, taken: [] });
    for (const layer of ["axes", "plot", "labels"]) (this[layer] = byId(layer)).replaceChildren();
    const frame = { x: this.left, y: this.top, width: right - this.left, height: this.bottom - this.top };
    for (const [name, value] of Object.entries(frame)) byId("clip").setAttribute(name, value);
    shape(this.labels, "rect", { class: "frame", ...frame });
    this.timeAxis();
  }

  get secondsPerPixel() {
    return (this.period[1] - this.period[0]) / (this.right - this.left);
  }

  get heightPerPixel() {
    return (this.heights[1] - this.heights[0]) / (this.bottom - this.top - 2 * INSET);
  }

  x(time) {
    return clamp(this.left + (time - this.period[0]) / this.secondsPerPixel, -1e6, 1e6);
  }

  y(height) {
    return this.top + INSET + (height - this.heights[0]) / this.heightPerPixel;
  }

  // The time and the height under the pointer.
  under(event) {
    const box = byId("diagram").getBoundingClientRect();
    return [
      this.period[0] + (event.clientX - box.left - this.left) * this.secondsPerPixel,
      this.heights[0] + (event.clientY - box.top - this.top - INSET) * this.heightPerPixel,
    ];
  }

  shows([from, until]) {
    return until >= this.period[0] && from <= this.period[1];
  }

  showsHeight(height) {
    return this.y(height) >= this.top && this.y(height) <= this.bottom;
  }

  // Whether a line through these heights comes into the frame.
  showsHeights(heights) {
    return heights.some((height) => this.y(height) >= this.top) && heights.some((height) => this.y(height) <= this.bottom);
  }

  polyline(points) {
    if (!points.length || !this.shows([points[0][0], points.at(-1)[0]])) return "";
    return "M" + points.map(([time, y]) => `${this.x(time).toFixed(1)} ${this.y(y).toFixed(1)}`).join("L");
  }

  // The outline of a box, grown to at least `least` pixels each way.
  block(period, heights, least) {
    if (!heights || !this.shows(period)) return "";
    const grown = ([a, b]) => [(a + b - Math.max(b - a, least)) / 2, Math.max(b - a, least)].map((n) => n.toFixed(1));
    const [x, width] = grown(period.map((time) => this.x(time)));
    const [y, height] = grown(heights.map((edge) => this.y(edge)));
    return `M${x} ${y}h${width}v${height}h${-width}z`;
  }

  // `data` says what the mark stands for, to the pointer.
  draw(classes, outline, data = {}) {
    if (outline) Object.assign(shape(this.plot, "path", { class: classes, d: outline }).dataset, data);
  }

  rule(height) {
    if (this.showsHeight(height)) shape(this.axes, "path", { class: "grid", d: `M${this.left} ${this.y(height)}H${this.right}` });
  }

  rowLabel(height, gap, text) {
    const [x, y] = [this.left - gap, this.y(height) + 4];
    if (text && this.showsHeight(height) && this.claim(0, x, y)) shape(this.axes, "text", { class: "end", x, y }, shortened(text));
  }

  // Writes a label at the first of `spots` (its middle, its baseline) that is in the frame and free.
  tag(classes, text, spots) {
    const half = textWidth(text) / 2 + 2;
    for (const [middle, y] of spots) {
      if (middle < this.left || middle > this.right || y < this.top + 10 || y > this.bottom - 2) continue;
      const x = clamp(middle, this.left + half, this.right - half);
      if (!this.claim(x - half, x + half, y)) continue;
      for (const layer of ["halo", classes]) shape(this.labels, "text", { class: `tag ${layer}`, x, y }, shortened(text));
      return;
    }
  }

  claim(from, to, y) {
    const free = this.taken.every((other) => other[1] <= from || to <= other[0] || Math.abs(other[2] - y) >= 11);
    if (free) this.taken.push([from, to, y]);
    return free;
  }

  timeAxis() {
    const least = 80 * this.secondsPerPixel;
    const step = TICK_STEPS.find((seconds) => seconds > least) ?? 21600 * 2 ** Math.ceil(Math.log2(least / 21600));
    const upright = (classes, time, y, text) => {
      const x = this.x(time);
      shape(this.axes, "path", { class: classes, d: `M${x} ${this.top}V${this.bottom}` });
      if (x + textWidth(text) / 2 < this.right) shape(this.axes, "text", { class: "note middle", x, y }, text);
    };
    for (let time = Math.ceil(this.period[0] / step) * step; time <= this.period[1]; time += step) {
      upright("grid", time, this.bottom + 16, moment(time));
    }
    if (scene.now !== null && this.shows([scene.now, scene.now])) upright("now", scene.now, this.top - 5, "now");
  }
}

