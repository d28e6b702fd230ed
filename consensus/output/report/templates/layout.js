// Where each node stands. A large tree is folded, from its top down, to a number of rows that can be read.

const ALL_ROWS = 400;
const FOLDED_ROWS = 50;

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

// The shown nodes in preorder, each with its row and its level: the most edges down to a tip.
function layOut(top, open) {
  const places = [];
  const stack = [{ node: top }];
  let rows = 0;
  while (stack.length) {
    const place = Object.assign(stack.pop(), { level: 0, first: Infinity, last: -Infinity });
    places.push(place);
    place.tip = !open.has(place.node);
    if (place.tip) Object.assign(place, { row: rows++, level: place.node.children.length ? 0.8 : 0 });
    else for (const node of [...place.node.children].reverse()) stack.push({ node, above: place });
  }
  for (const place of [...places].reverse()) {
    place.row ??= (place.first + place.last) / 2;
    const above = place.above;
    if (!above) continue;
    above.level = Math.max(above.level, place.level + 1);
    above.first = Math.min(above.first, place.row);
    above.last = Math.max(above.last, place.row);
  }
  return { places, rows };
}

// A scale gives each place its `depth`, and a tip the `end` at which its name stands. It returns the depth of the
// left edge, the widest unit and what to draw for it. This one counts edges, and aligns the tips.
function levelScale(places) {
  for (const place of places) Object.assign(place, { depth: -place.level, end: 0 });
  return { left: places[0].depth, widestUnit: 110, marks: () => [] };
}

// `step` is the length of the edge above a node. A folded clade reaches as far as its farthest tip.
function measure(places, tree, topDepth, step) {
  const reach = new Map();
  for (const node of tree.inner) {
    reach.set(node, node.children.reduce((most, child) => Math.max(most, step(child) + (reach.get(child) ?? 0)), 0));
  }
  for (const place of places) {
    place.depth = place.above ? place.above.depth + step(place.node) : topDepth;
    place.end = place.depth + (reach.get(place.node) ?? 0);
  }
}

const rightEdge = (places) => places.reduce((most, place) => Math.max(most, place.tip ? place.end : place.depth), -Infinity);

function lengthScale(places, tree) {
  measure(places, tree, 0, (node) => Math.max(node.length, 0));
  const length = Number((rightEdge(places) / 5).toPrecision(1));
  const marks = (x, yOf, rows) => [rule(`M${x(0)},${yOf(rows)}H${x(length)}`), words(x(length) + 6, yOf(rows) + 4, `${length}`, "start")];
  return { left: 0, marks, below: 20 };
}

function scaleOf(places, tree, scaled) {
  const scale = scaled && tree.hasLengths && (tree.shape.height ? timeScale : lengthScale)(places, tree);
  return scale && rightEdge(places) > scale.left ? scale : levelScale(places);
}
