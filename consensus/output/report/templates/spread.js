// The spread of resolution and support over the datasets: a histogram and a box for each kind of tree.

const BINS = 20;
const PANELS = [
  { figure: "resolution", title: "Resolution: the share of a binary tree's clades" },
  { figure: "support", title: "Mean support of the clades" },
];
// The slack keeps 0.35, which is a hair less in binary, in the bin that starts there.
const binOf = (share) => Math.min(Math.floor(share * BINS + 1e-9), BINS - 1);
const binTitle = (bin) => `${(100 * bin) / BINS} to ${(100 * (bin + 1)) / BINS}%`;

function quantile(sorted, share) {
  const at = share * (sorted.length - 1);
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

function histogram(shares, x, base, colour, choose) {
  const counts = Array(BINS).fill(0);
  for (const share of shares) counts[binOf(share)]++;
  const [tallest, width] = [Math.max(...counts), x(1 / BINS) - x(0)];
  return counts.map((count, bin) => {
    if (!count) return null;
    const height = Math.max((32 * count) / tallest, 1.5); // one stray dataset must still show
    return svg(
      "g",
      { class: "bin", role: "button", ...pressing(() => choose(bin)) },
      svg("title", {}, `${binTitle(bin)}: ${number(count)} of ${number(shares.length)} datasets`),
      svg("rect", { class: "target", x: x(bin / BINS), y: base - 34, width, height: 34, fill: "transparent" }),
      svg("rect", { x: x(bin / BINS) + 1, y: base - height, width: width - 2, height, fill: colour, "fill-opacity": 0.8 }),
    );
  });
}

function box(shares, x, y) {
  const [least, lower, median, upper, most] = [0, 0.25, 0.5, 0.75, 1].map((share) => quantile(shares, share));
  return [
    rule(`M${x(least)},${y}H${x(most)}`),
    svg("rect", { x: x(lower), y: y - 3, width: x(upper) - x(lower), height: 6, fill: "#d5dbe1", stroke: "#555" }),
    svg("circle", { cx: x(median), cy: y, r: 3, fill: "#1b1f24" }),
    words(x(1) + 52, y - 14, percent(median, 1), "end", { class: "median" }),
  ];
}

function drawSpread(datasets, choose) {
  const [left, top, side, gap, step] = [140, 28, 440, 100, 54];
  const bottom = top + step * DATA.kinds.length;
  const parts = DATA.kinds.map((kind, i) => words(left - 14, top + step * i + 28, DATA.titles[kind], "end"));
  PANELS.forEach(({ figure, title }, panel) => {
    const x = (share) => left + panel * (side + gap) + side * share;
    parts.push(words(x(0), 14, title, "start", { "font-weight": "bold" }), words(x(1) + 52, 14, "median", "end"));
    for (const share of [0, 0.25, 0.5, 0.75, 1]) {
      parts.push(rule(`M${x(share)},${top - 4}V${bottom}`, GRID), words(x(share), bottom + 15, `${100 * share}%`));
    }
    DATA.kinds.forEach((kind, i) => {
      const shares = Float64Array.from(datasets.map((dataset) => dataset[figure](i)).filter((share) => share !== null)).sort();
      const base = top + step * i + 36;
      if (!shares.length) return parts.push(words(x(0.5), base - 8, "no clades", "middle", { fill: "#555" }));
      const bars = histogram(shares, x, base, DATA.colours[kind] ?? "#26384a", (bin) => choose({ figure, kind: i, bin }));
      parts.push(svg("g", { id: `${figure}-${kind}` }, bars, box(shares, x, base + 7)));
    });
  });
  return picture(left + 2 * side + gap + 60, bottom + 22, "The spread of resolution and support per method", parts);
}
