// What a branch can show: a number, and a bar of shares.

// A share near an end is never rounded to it.
const wholePercent = (share) => `${share > 0 && share < 1 ? Math.min(Math.max(Math.round(100 * share), 1), 99) : 100 * share}`;

const SUPPORT_BAR = {
  parts: [["supporting", "#26384a"], ["neutral", "#fff"], ["conflicting trees", "url(#conflict)"]],
  counts: (branch) => [branch.count, branch.neutral, branch.conflict],
};

const columnGauge = (column, title, hint) => ({
  title,
  hint,
  bar: SUPPORT_BAR,
  fits: (source) => Boolean(source.columns[column]),
  value: (branch) => branch.figure(column),
  label: (value) => value.toFixed(2),
});

const GAUGES = {
  percent: {
    title: "support",
    hint: `the percentage of ${DATA.run.length ? "" : "informative "}trees that hold the clade`,
    bar: SUPPORT_BAR,
    fits: () => true,
    value: (branch) => (branch.informative ? branch.count / branch.informative : null),
    label: wholePercent,
  },
  transfer: columnGauge("transfer", "transfer support", "transfer support, from 0 to 1"),
  certainty: columnGauge("certainty", "internode certainty", "internode certainty, from −1 to 1"),
};

function shareBar(x, y, width, bar, counts) {
  const total = counts.reduce((a, b) => a + b);
  if (!total) return [];
  let left = x;
  const parts = counts.map((count, i) => {
    const part = { x: left, y, width: (width * count) / total, height: 5, fill: bar.parts[i][1] };
    left += part.width;
    return count ? svg("rect", { class: "share", ...part }) : null;
  });
  return [...parts, svg("rect", { x, y, width, height: 5, fill: "none", stroke: "#555", "stroke-width": 0.6 })];
}

function hatching() {
  const pattern = { id: "conflict", width: 3, height: 3, patternUnits: "userSpaceOnUse", patternTransform: "rotate(45)" };
  const stripes = [svg("rect", { width: 3, height: 3, fill: "#fbd9c0" }), svg("rect", { width: 1.6, height: 3, fill: "#d55e00" })];
  return svg("defs", {}, svg("pattern", pattern, stripes));
}
