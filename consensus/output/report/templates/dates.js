// A dated tree: its time axis, the 95% HPD bar at each node, and the heights among a branch's details.

const intervalBar = (from, to, y) =>
  svg("rect", { x: from, y: y - 3.5, width: to - from, height: 7, rx: 1.5, fill: "#0072b2", "fill-opacity": 0.25 });

// Round heights within a range, a dozen at most.
function timeTicks(youngest, oldest) {
  const rough = (oldest - youngest) / 11;
  const step = [1, 2, 5, 10].map((factor) => factor * 10 ** Math.floor(Math.log10(rough))).find((step) => step >= rough);
  const first = Math.ceil(youngest / step - 1e-6);
  return Array.from({ length: Math.floor(oldest / step + 1e-6) - first + 1 }, (_, i) => Number(((first + i) * step).toPrecision(12)) || 0);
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
    const ticks = timeTicks(youngest, oldest).flatMap((tick) => [
      rule(`M${x(-tick)},${top}V${bottom}`, GRID),
      rule(`M${x(-tick)},${bottom}v4`),
      words(x(-tick), top - 4, `${tick}`, "middle", { fill: "#555" }),
      words(x(-tick), bottom + 17, `${tick}`, "middle", { class: "tick" }),
    ]);
    const title = words((x(-oldest) + x(-youngest)) / 2, bottom + 35, "time before the youngest tip");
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
