// Drawing a tree. A large one is folded, from its top down, to a number of rows that can be read.

const ALL_ROWS = 400;
const FOLDED_ROWS = 50;
const BAR = 26;
const SHORTEST_EDGE = 23;
const sizeOf = (node) => node.stop - node.start;

// The nodes whose children are shown: the largest clades first, while their rows fit.
function openNodes(top, everything) {
  const open = new Set([top]);
  const waiting = top.children.filter((child) => child.children.length);
  const unlimited = everything || sizeOf(top) <= ALL_ROWS;
  let rows = top.children.length;
  while (waiting.length) {
    if (!unlimited) waiting.sort((a, b) => sizeOf(a) - sizeOf(b));
    const node = waiting.pop();
    if (!unlimited && rows + node.children.length - 1 > FOLDED_ROWS) continue;
    rows += node.children.length - 1;
    open.add(node);
    for (const child of node.children) if (child.children.length) waiting.push(child);
  }
  return open;
}

// The shown nodes in preorder, each with its row, its height in edges and its distance from the top.
// As a staircase, small clades come first and every edge has the length 1.
function layOut(top, open, staircase = false) {
  const places = [];
  const stack = [{ node: top, distance: 0 }];
  let rows = 0;
  while (stack.length) {
    const place = Object.assign(stack.pop(), { height: 0, first: Infinity, last: -Infinity });
    places.push(place);
    if (!open.has(place.node)) {
      place.row = rows++;
      place.height = place.node.children.length ? 0.8 : 0;
      continue;
    }
    const children = [...place.node.children];
    if (staircase) children.sort((a, b) => sizeOf(a) - sizeOf(b));
    for (const node of children.reverse()) {
      stack.push({ node, above: place, distance: place.distance + (staircase ? 1 : Math.max(node.length, 0)) });
    }
  }
  for (const place of [...places].reverse()) {
    place.row ??= (place.first + place.last) / 2;
    const above = place.above;
    if (!above) continue;
    above.height = Math.max(above.height, place.height + 1);
    above.first = Math.min(above.first, place.row);
    above.last = Math.max(above.last, place.row);
  }
  return { places, rows };
}

function tipLabel(node, leaves) {
  const short = (position) => DATA.taxa[leaves[position]].replace(/^(.{59}).{2,}/su, "$1…");
  if (!node.children.length) return short(node.start);
  return `${number(sizeOf(node))} taxa: ${short(node.start)} … ${short(node.stop - 1)}`;
}

function shareBar(x, y, width, support, conflict) {
  const part = (from, share, paint) => svg("rect", { x: x + from * width, y, width: share * width, height: 5, ...paint });
  return [
    part(0, 1, { fill: "#fff", stroke: "#555", "stroke-width": 0.6 }),
    part(0, support, { fill: "#26384a" }),
    part(1 - conflict, conflict, { fill: "url(#conflict)" }),
  ];
}

function legend(kinds, width) {
  if (!kinds.length) return { parts: [], bottom: 0 };
  const items = kinds.map((kind) => [KIND_TITLES[kind], (x, y) => line(kind, `M${x},${y}h${BAR}`)]);
  const shares = [["supporting", 1, 0], ["neutral", 0, 0], ["conflicting trees", 0, 1]].map(
    ([text, support, conflict]) => [text, (x, y) => shareBar(x, y - 3, BAR, support, conflict)],
  );
  const parts = [];
  let y = -2;
  for (const [title, entries] of [[DATA.run.length ? "Strictest method:" : "Branch:", items], ["Bar:", shares]]) {
    let x = 16 + textWidth(title) * 1.15;
    parts.push(svg("text", { x: 10, y: (y += 20) + 4, "font-weight": "bold" }, title));
    for (const [text, sample] of entries) {
      if (x + BAR + textWidth(text) + 10 > width) [x, y] = [10, y + 18];
      parts.push([sample(x, y), svg("text", { x: x + BAR + 5, y: y + 4 }, text)].flat());
      x += BAR + textWidth(text) + 19;
    }
  }
  return { parts: parts.flat(), bottom: y + 18 };
}

function branchMark(branch, from, to, y, state, actions) {
  const chosen = branch === state.selected;
  const width = Math.max(Math.min(BAR, to - from - 3), 12);
  const left = Math.min(from, to - width - 3);
  const share = branch.count / branch.informative;
  const rounded = share > 0 && share < 1 ? Math.min(Math.max(Math.round(100 * share), 1), 99) : 100 * share;
  const select = () => actions.select(branch);
  const handlers = { click: select, keydown: (event) => event.key === "Enter" && select() };
  const label = `${number(branch.size)} taxa, support ${percent(branch.count, branch.informative)}, ${KIND_TITLES[branch.kind]}`;
  return svg(
    "g",
    { class: chosen ? "branch selected" : "branch", tabindex: 0, role: "button", ...handlers },
    svg("title", {}, label),
    svg("rect", {
      class: "target", x: left, y: y - 13, width: to - left, height: 23,
      fill: chosen ? "#f0e442" : "transparent", stroke: chosen ? "#000" : null, "fill-opacity": chosen ? 0.6 : 0,
    }),
    line(branch.kind, `M${to},${y}H${from}`),
    branch.informative ? shareBar(to - width - 2, y + 3.5, width, share, branch.conflict / branch.informative) : null,
    branch.informative ? svg("text", { x: to - 3, y: y - 4, "font-size": 9.5, "text-anchor": "end" }, `${rounded}`) : null,
  );
}

function tipMark(place, x, y, label, state, actions) {
  const { node } = place;
  let found = false;
  for (let position = node.start; position < node.stop; position++) found ||= state.hits.has(state.tree.source.leaves[position]);
  const classes = ["tip", found && "hit", found && node.taxon === state.current && "current"].filter(Boolean).join(" ");
  const text = svg("text", { x: x + 5, y: y + 4, class: classes, "font-weight": found ? "bold" : null }, label);
  const glow = found ? svg("rect", { x: x + 2, y: y - 8, width: textWidth(label) * 1.12 + 6, height: 16, fill: "#f0e442" }) : null;
  if (!node.children.length) return [glow, text];
  const wedge = svg("path", { d: `M${place.x},${y}L${x},${y - 7}v14z`, fill: "#d5dbe1", stroke: "#555" });
  const zoom = () => actions.zoom(node);
  const handlers = { click: zoom, keydown: (event) => event.key === "Enter" && zoom() };
  return svg("g", { class: "fold", tabindex: 0, role: "button", ...handlers }, svg("title", {}, "Open this clade"), glow, wedge, text);
}

function drawTree(state, room, actions) {
  const { top, tree } = state;
  const open = openNodes(top, state.unfolded);
  const usual = layOut(top, open);
  const label = (node) => tipLabel(node, tree.source.leaves);
  const tips = usual.places.filter((place) => !open.has(place.node));
  const labelRoom = tips.reduce((widest, tip) => Math.max(widest, textWidth(label(tip.node))), 0) * 1.12 + 16;
  const margin = top.branch ? 50 : 14;
  const scaled = state.scaled && usual.places.some((place) => place.distance > 0);
  // Names in one column would be out of sight on a tree that is wider than its frame.
  const staircase = !scaled && margin + SHORTEST_EDGE * usual.places[0].height + labelRoom / 2 > room;
  const { places, rows } = staircase ? layOut(top, open, true) : usual;
  const aligned = !scaled && !staircase;
  const farthest = places.reduce((most, place) => Math.max(most, place.distance), 0);
  const unit = Math.min(Math.max((room - margin - labelRoom) / places[0].height, SHORTEST_EDGE), 110);
  const span = scaled ? Math.max(room - margin - labelRoom - 20, 400) : unit * (aligned ? places[0].height : farthest);
  const width = Math.ceil(Math.max(margin + span + labelRoom + (aligned ? 0 : 20) - 1, Math.min(room, 700)));
  const key = legend(state.kinds, Math.min(width, room));
  const step = rows <= 12 ? 32 : 22;
  const yOf = (row) => key.bottom + 16 + row * step;

  let plain = "";
  const marks = [];
  for (const place of places) {
    const { node, above } = place;
    const y = yOf(place.row);
    place.x = margin + (aligned ? span - unit * place.height : (span * place.distance) / farthest);
    if (node.branch) marks.push(branchMark(node.branch, above?.x ?? 10, place.x, y, state, actions));
    else if (above) plain += `M${above.x},${y}H${place.x}`;
    if (open.has(node)) plain += `M${place.x},${yOf(place.first)}V${yOf(place.last)}`;
    else marks.push(tipMark(place, aligned ? margin + span : place.x + (node.children.length ? 20 : 0), y, label(node), state, actions));
  }
  let height = yOf(rows);
  if (scaled) {
    const length = Number((farthest / 5).toPrecision(1));
    const end = margin + (span * length) / farthest;
    plain += `M${margin},${height}H${end}`;
    marks.push(svg("text", { x: end + 6, y: height + 4 }, `${length}`));
    height += 20;
  }
  const hatching = svg(
    "pattern",
    { id: "conflict", width: 3, height: 3, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" },
    svg("rect", { width: 3, height: 3, fill: "#fbd9c0" }),
    svg("rect", { width: 1.6, height: 3, fill: "#d55e00" }),
  );
  const skeleton = svg("path", { d: plain, fill: "none", stroke: "#667", "stroke-width": 1 });
  const image = picture(width, height, `The ${DATA.titles[state.view]} tree`, svg("defs", {}, hatching), key.parts, skeleton, marks.flat());
  image.classList.toggle("one-page", rows <= 100);
  return { image, folded: rows < sizeOf(top) };
}
