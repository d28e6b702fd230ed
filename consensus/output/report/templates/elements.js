// Building elements. Text only ever becomes a text node, so a name cannot become markup.

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== null) node.setAttribute(name, value);
  }
  for (const child of children.flat()) if (child !== null) node.append(child);
  return node;
}

const html = (tag, attributes, ...children) => fill(document.createElement(tag), attributes, children);
const svg = (tag, attributes, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
const byId = (id) => document.getElementById(id);
// The attributes with which a click or the Enter key calls an action.
const pressing = (action) => ({ tabindex: 0, click: action, keydown: (event) => event.key === "Enter" && action() });

const DATA = JSON.parse(byId("data").textContent);
const searchable = (text) => text.toLowerCase().replaceAll("_", " ");

const NUMBER = new Intl.NumberFormat("en", { maximumSignificantDigits: 10 });
const number = (value) => NUMBER.format(value);
const rounded = (value) => `${Number(value.toPrecision(5))}`;
// A decimal year and its day. Before 1583 the calendar was another, so the number stands alone.
function withDay(date) {
  const [year, text] = [Math.floor(date), `${Number(date.toFixed(3))}`];
  if (year < 1583 || year > 9998) return text;
  const [start, end] = [year, year + 1].map((each) => Date.UTC(each));
  const day = new Date(start + (date - year) * (end - start) + 864e3); // a hundredth of a day, against rounding
  return `${text} (${day.toUTCString().slice(5, 16).replace(/^0/, "")})`;
}
const percent = (part, whole) => (whole ? `${((100 * part) / whole).toFixed(1)}%` : "-");

// By matplotlib's names, as the looks give them.
const MARKERS = {
  s: "m-4,-4h8v8h-8z",
  o: "m-4,0a4,4 0 1 0 8,0a4,4 0 1 0 -8,0",
  d: "m0,-6l5,6l-5,6l-5,-6z",
  v: "m-5,-4h10l-5,9z",
  "^": "m-5,4h10l-5,-9z",
  ">": "m-5,-5l10,5l-10,5z",
  "<": "m5,-5l-10,5l10,5z",
  x: "m-4,-4l8,8m0,-8l-8,8",
  "+": "m-5,0h10m-5,-5v10",
};
// Each kind of branch, in the order of legends.
const LOOKS = Object.fromEntries((DATA.looks ?? []).map((look) => [look.name, look]));

function line(kind, path) {
  const { colour, line: [width, ...dash] } = LOOKS[kind];
  return svg("path", { d: path, fill: "none", stroke: colour, "stroke-width": width, "stroke-dasharray": dash.join(" ") || null });
}

function marker(kind, x, y, attributes = {}, ...children) {
  const { colour, marker: shape } = LOOKS[kind];
  const look = { fill: colour, "fill-opacity": 0.5, stroke: colour, "stroke-width": 1.4 };
  return svg("path", { d: `M${x},${y}${MARKERS[shape] ?? MARKERS.o}`, ...look, ...attributes }, ...children);
}

const rule = (d, stroke = "#555", dash = null) => svg("path", { d, stroke, "stroke-dasharray": dash, fill: "none" });
const words = (x, y, text, anchor = "middle", more = {}) => svg("text", { x, y, "text-anchor": anchor, ...more }, text);
const GRID = "#e3e6ea";

const canvas = document.createElement("canvas").getContext("2d");
const FONT = { "font-family": "Helvetica, Arial, sans-serif", "font-size": 12 };
canvas.font = `${FONT["font-size"]}px ${FONT["font-family"]}`;
const textWidth = (text) => canvas.measureText(text).width;

// The text, cut to a width if it is longer.
function clipped(text, width) {
  if (textWidth(text) <= width) return text;
  const letters = [...text];
  let [fits, tooMany] = [0, letters.length];
  while (tooMany - fits > 1) {
    const middle = (fits + tooMany) >> 1;
    if (textWidth(`${letters.slice(0, middle).join("")}…`) <= width) fits = middle;
    else tooMany = middle;
  }
  return `${letters.slice(0, fits).join("")}…`;
}

// A square plot of one share against another: its grid, diagonal, ticks and the titles of its axes.
function squareAxes(left, top, side, across, up) {
  const x = (share) => left + side * share;
  const y = (share) => top + side * (1 - share);
  const parts = [0, 0.25, 0.5, 0.75, 1].flatMap((share) => [
    rule(`M${x(share)},${y(0)}V${y(1)}M${x(0)},${y(share)}H${x(1)}`, GRID),
    words(x(share), y(0) + 18, `${100 * share}%`),
    words(left - 8, y(share) + 4, `${100 * share}%`, "end"),
  ]);
  parts.push(
    rule(`M${x(0)},${y(0)}L${x(1)},${y(1)}`),
    words(x(0.5), y(0) + 38, across),
    words(12, y(0.5), up, "middle", { transform: `rotate(-90 12 ${y(0.5)})` }),
  );
  return { x, y, parts };
}

function picture(width, height, label, ...children) {
  const size = { width, height, viewBox: `0 0 ${width} ${height}` };
  const paper = svg("rect", { width, height, fill: "#fff" });
  return svg("svg", { ...size, ...FONT, role: "group", "aria-label": label }, paper, ...children);
}
