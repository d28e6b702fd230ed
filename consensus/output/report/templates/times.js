// A dated tree: its time axis, the 95% HPD bar at each node, and the heights among a branch's details.

const intervalBar = (from, to, y) =>
  svg("rect", { x: from, y: y - 3.5, width: to - from, height: 7, rx: 1.5, fill: "#0072b2", "fill-opacity": 0.25 });

// Of ever finer axes, the last with a dozen ticks at most in this range, and room for their labels.
function axisWithin(axes, youngest, oldest, width) {
  const slack = 1e-6 * (oldest - youngest);
  const within = axes.map(([title, ticks]) => ({ title, ticks: ticks.filter(([height]) => height >= youngest - slack && height <= oldest + slack) }));
  const room = ({ ticks }) => ticks.reduce((sum, [, label]) => sum + textWidth(label) + 12, 0) / width;
  const axis = within.findLast((axis) => axis.ticks.length <= 12 && room(axis) <= 1) ?? within[0];
  return { title: axis.title, ticks: axis.ticks.filter((_, i) => i % Math.ceil(room(axis)) === 0) };
}

// A depth is minus a height, so time runs to the right.
function timeScale(places, tree) {
  const { height, low, high } = tree.shape;
  measure(places, tree, -height[places[0].node.index], (node) => height[node.parent.index] - height[node.index]);
  const barred = places.filter(({ node }) => high?.[node.index] > low?.[node.index]);
  for (const place of barred) place.end = Math.max(place.end, -low[place.node.index]);
  const oldest = places.reduce((most, place) => Math.max(most, -place.depth, high?.[place.node.index] ?? 0), 0);
  const youngest = -rightEdge(places);

  function marks(x, yOf, rows) {
    const [top, bottom] = [yOf(0) - 14, yOf(rows) - 4];
    const axis = axisWithin(tree.shape.axes, youngest, oldest, x(-youngest) - x(-oldest));
    const ticks = axis.ticks.flatMap(([tick, label]) => [
      rule(`M${x(-tick)},${top}V${bottom}`, GRID),
      rule(`M${x(-tick)},${bottom}v4`),
      words(x(-tick), top - 4, label, "middle", { fill: "#555" }),
      words(x(-tick), bottom + 17, label, "middle", { class: "tick" }),
    ]);
    const title = words((x(-oldest) + x(-youngest)) / 2, bottom + 35, axis.title.toLowerCase());
    const bars = barred.map(({ node: { index }, y }) => intervalBar(x(-high[index]), x(-low[index]), y));
    return [svg("g", { id: "time-axis" }, ticks, rule(`M${x(-oldest)},${bottom}H${x(-youngest)}`), title), svg("g", { id: "intervals" }, bars)];
  }
  const legend = barred.length ? [["Node:", [["95% HPD interval of its height", (x, y) => intervalBar(x, x + BAR, y)]]]] : [];
  return { left: -oldest, marks, legend, above: 16, below: 42 };
}

EXTRAS.details.push((branch) => {
  const [mean, median, low, high] = ["mean", "median", "low", "high"].map((column) => branch.figure(column));
  if (mean === null) return [];
  const rows = [["mean", rounded(mean)], ["median", rounded(median)], ["95% HPD", `${rounded(low)} to ${rounded(high)}`]];
  return [html("h3", {}, "Height, in the trees that hold it"), figureTable("heights", rows)];
});
