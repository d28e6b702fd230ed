// What a branch can show: a number, and a bar of shares.

const SUPPORT_BAR = {
  parts: [["supporting", "#26384a"], ["neutral", "#fff"], ["conflicting trees", "url(#conflict)"]],
  counts: (branch) => [branch.count, branch.neutral, branch.conflict],
};

// A measure's columns that divide a whole. A part without a column is the rest.
function sharesBar({ whole, parts, counts: areCounts }) {
  function counts(branch) {
    const all = branch.figure(whole) ?? 0;
    const own = parts.filter(([column]) => column).map(([column]) => (branch.figure(column) ?? 0) * (areCounts ? 1 : all));
    const rest = own.reduce((left, count) => left - count, all);
    return own.length < parts.length ? [...own, rest > 1e-9 * all ? rest : 0] : own;
  }
  return { parts: parts.map(([, label, colour]) => [label, colour]), counts };
}

const GAUGES = {};
for (const [name, gauge] of Object.entries(DATA.gauges)) {
  GAUGES[name] = {
    ...gauge,
    bar: gauge.shares ? sharesBar(DATA.shares[gauge.shares]) : SUPPORT_BAR,
    fits: (source) => Boolean(source.gauges[name]?.values) || name === "percent",
    value: (branch) => branch.source.gauges[name].values?.[branch.row] ?? null,
    label: (branch) => branch.source.gauges[name].labels[branch.row],
  };
}

// The columns of true and false. Each is a sign beside the branches where it is true.
const MARKS = DATA.columns.filter((column) => column.mark);
const sign = (x, y, i) =>
  svg("path", { class: "mark", d: `M${x},${y}${Object.values(MARKERS)[i + 1]}`, fill: "#f0e442", stroke: "#000", "stroke-width": 1.1 });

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
