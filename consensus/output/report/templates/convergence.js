// The trace of each run, and the map of the trees with each result on it.

// Okabe-Ito colours, and a shape that tells them apart in grey. Further files share the last look.
const FILE_LOOKS = [
  ["#0072b2", "m-1,0a1,1 0 1 0 2,0a1,1 0 1 0 -2,0"],
  ["#d55e00", "m-1.2,0.9h2.4l-1.2,-2.1z"],
  ["#009e73", "m-0.9,-0.9h1.8v1.8h-1.8z"],
  ["#cc79a7", "m0,-1.3l1.2,1.3l-1.2,1.3l-1.2,-1.3z"],
  ["#e69f00", "m-1.2,-0.9h2.4l-1.2,2.1z"],
  ["#56b4e9", "m-0.9,-1.2v2.4l2.1,-1.2z"],
  ["#000000", "m0.9,-1.2v2.4l-2.1,-1.2z"],
  ["#888888", "m-1,0a1,1 0 1 0 2,0a1,1 0 1 0 -2,0"],
];
const fileLook = (file) => FILE_LOOKS[Math.min(file, FILE_LOOKS.length - 1)];

// The end of a path, which is what tells runs apart.
const pathEnd = (path, width) => [...clipped([...path].reverse().join(""), width)].reverse().join("");
const upright = (x, y, text) => words(x, y, text, "middle", { transform: `rotate(-90 ${x} ${y})` });

// At most about five round numbers in a range, and at least `least` apart.
function roundSteps(low, high, least) {
  const rough = Math.max((high - low) / 5, least);
  const step = [1, 2, 5, 10].map((times) => times * 10 ** Math.floor(Math.log10(rough))).find((step) => step >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step || 0);
}

// A framed plot of two ranges: its scales, grid and ticks.
function rangeAxes([left, top, width, height], [x0, x1], [y0, y1], least) {
  const x = (value) => left + (width * (value - x0)) / (x1 - x0);
  const y = (value) => top + (height * (y1 - value)) / (y1 - y0);
  const parts = [
    ...roundSteps(x0, x1, least).flatMap((at) => [rule(`M${x(at)},${top}v${height}`, GRID), words(x(at), top + height + 16, number(at))]),
    ...roundSteps(y0, y1, least).flatMap((at) => [rule(`M${left},${y(at)}h${width}`, GRID), words(left - 6, y(at) + 4, number(at), "end")]),
    rule(`M${left},${top}h${width}v${height}h${-width}z`, "#8b949e"),
  ];
  return { x, y, parts };
}

function tracePanel(trace, path, range) {
  const [left, top, width, height] = [58, 24, 480, 130];
  const { x, y, parts } = rangeAxes([left, top, width, height], [trace.number[0], trace.number.at(-1)], range, 1);
  const points = trace.number.map((tree, i) => `${x(tree).toFixed(1)},${y(trace.distance[i]).toFixed(1)}`).join(" ");
  parts.push(
    svg("polyline", { class: "trace", points, fill: "none", stroke: fileLook(trace.file)[0], "stroke-linejoin": "round" }),
    words(left, top - 8, pathEnd(path, width - 110), "start"),
    words(left + width, top - 8, trace.label, "end", { "font-weight": "bold" }),
    words(left + width / 2, top + height + 34, "tree in the file"),
    upright(12, top + height / 2, "RF distance"),
  );
  return picture(left + width + 26, top + height + 42, `Trace of ${path}`, parts);
}

function drawTraces({ traces, files }) {
  const all = traces.flatMap((trace) => trace.distance);
  const [low, high] = [Math.min(...all), Math.max(...all)];
  const margin = Math.max((high - low) / 20, 0.5);
  byId("tracing").hidden = !traces.length;
  byId("traces").replaceChildren(...traces.map((trace) => tracePanel(trace, files[trace.file], [low - margin, high + margin])));
}

function fileMark(file, x, y, size, attributes = {}, ...children) {
  const [colour, d] = fileLook(file);
  const look = { fill: colour, "fill-opacity": 0.35, stroke: colour, "stroke-width": 0.8, "vector-effect": "non-scaling-stroke" };
  return svg("path", { d: `M0,0${d}`, transform: `translate(${x} ${y}) scale(${size})`, ...look, ...attributes }, ...children);
}

// A point for a file's trees on one spot. Large points lie below, and those of one size take turns among the files.
function treeMarks({ trees, files }, x, y) {
  const spots = new Map();
  for (const [across, up, file, tree] of trees) {
    const key = `${across} ${up} ${file}`;
    if (!spots.has(key)) spots.set(key, { across, up, file, tree, count: 0 });
    spots.get(key).count++;
  }
  return [...spots.values()]
    .sort((a, b) => b.count - a.count || a.tree - b.tree)
    .map(({ across, up, file, tree, count }) => {
      const title = svg("title", {}, `tree ${tree} of ${files[file]}${count > 1 ? `, and ${number(count - 1)} more` : ""}`);
      return fileMark(file, x(across).toFixed(1), y(up).toFixed(1), 3 * count ** 0.3, { class: "sampled" }, title);
    });
}

const LETTER = { "font-weight": "bold", stroke: "#fff", "stroke-width": 3, "paint-order": "stroke" };

// A cross for each result, with a line and a letter that lead to its name beside the map. Results on one spot share them.
function resultMarks({ results }, x, y, right, top, height) {
  const spots = new Map();
  for (const [title, spot] of results) spots.set(`${spot}`, { spot, titles: [...(spots.get(`${spot}`)?.titles ?? []), title] });
  const groups = [...spots.values()].sort((a, b) => b.spot[1] - a.spot[1]);
  const [lineHeight, gap] = [15, 9];
  let row = top + (height - lineHeight * results.length - gap * groups.length) / 2 + lineHeight;
  const layers = groups.map(({ spot, titles }, place) => {
    const cross = `M${x(spot[0])},${y(spot[1])}m-6,0h12m-6,-6v12`;
    const names = titles.map((title, i) => words(right + 36, row + lineHeight * i, title, "start"));
    const [from, length] = [row - 11, lineHeight * titles.length - 1];
    const letter = (...at) => words(...at, String.fromCharCode(65 + place), "middle", LETTER);
    const letters = [letter(x(spot[0]), y(spot[1]) - 10), letter(right + 26, row)];
    row += lineHeight * titles.length + gap;
    const leader = rule(`M${x(spot[0])},${y(spot[1])}L${right + 16},${from + length / 2}m0,${-length / 2}v${length}`, "#8b949e");
    const halo = svg("path", { d: cross, stroke: "#fff", "stroke-width": 5, "stroke-linecap": "square" });
    return [leader, svg("g", {}, halo, letters), svg("g", { class: "result" }, svg("path", { class: "cross", d: cross, stroke: "#000", "stroke-width": 2 }), names)];
  });
  return [0, 1, 2].flatMap((layer) => layers.map((parts) => parts[layer])); // so that no halo hides a cross
}

// Both axes have the same scale, so that distances on the page mean the same in every direction.
function mapRanges(spots, width, height) {
  const ends = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...spots.map((spot) => spot[axis]))));
  const unit = Math.max((ends[0][1] - ends[0][0]) / (width - 60), (ends[1][1] - ends[1][0]) / (height - 60), 2 / height);
  return [width, height].map((size, axis) => [-1, 1].map((side) => (ends[axis][0] + ends[axis][1] + side * size * unit) / 2));
}

function drawMap(data) {
  const [left, top, width, height] = [58, 10, 640, 460];
  const ranges = mapRanges([...data.trees, ...data.results.map(([, spot]) => spot)], width, height);
  const { x, y, parts } = rangeAxes([left, top, width, height], ...ranges, 0.1);
  const [across, up] = data.shares.map((share, axis) => `axis ${axis + 1}${share ? `: ${percent(share, 1)} of the variance` : ""}`);
  const several = data.files.length > FILE_LOOKS.length;
  const named = data.files.slice(0, FILE_LOOKS.length).map((path, file) => (several && file === FILE_LOOKS.length - 1 ? "the other files" : path));
  const key = named.map((path, file) => {
    const row = top + 12 + 18 * file;
    return svg("g", { class: "file" }, fileMark(file, left + width + 190, row - 4, 5), words(left + width + 202, row, pathEnd(path, 260), "start"));
  });
  parts.push(words(left + width / 2, top + height + 36, across), upright(12, top + height / 2, up));
  const marks = [...treeMarks(data, x, y), ...resultMarks(data, x, y, left + width, top, height)];
  byId("tree-map").replaceChildren(picture(left + width + 470, top + height + 44, "Map of the trees", parts, marks, key));
}

drawTraces(DATA.sections.convergence);
drawMap(DATA.sections.convergence);
