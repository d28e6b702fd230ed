// Gene concordance: how the decisive trees divide among a branch, its two alternatives and the rest.

const CONCORDANCE_BAR = {
  parts: [["this branch", "#26384a"], ["first alternative", "#d55e00"], ["second alternative", "#f7c59f"], ["other decisive trees", "#fff"]],
  counts(branch) {
    const counts = ["concordant", "discordant_1", "discordant_2"].map((column) => branch.figure(column) ?? 0);
    const rest = counts.reduce((left, count) => left - count, branch.figure("decisive") ?? 0);
    return [...counts, rest > 1e-12 * DATA.total ? rest : 0];
  },
};

GAUGES.concordance = {
  title: "concordance",
  hint: "the percentage of decisive trees that hold the branch",
  bar: CONCORDANCE_BAR,
  fits: (source) => Boolean(source.columns.decisive),
  value: (branch) => (branch.figure("decisive") ? branch.figure("concordant") / branch.figure("decisive") : null),
  label: wholePercent,
};

EXTRAS.details.push((branch) => {
  if (!GAUGES.concordance.fits(branch.source)) return [];
  const [heading, decisive] = [html("h3", {}, "Concordance"), branch.figure("decisive")];
  if (decisive === null) return [heading, html("p", {}, "Not defined beside a polytomy.")];
  if (!decisive) return [heading, html("p", {}, "No tree has a taxon from each of the four subtrees around this branch.")];
  const counts = CONCORDANCE_BAR.counts(branch);
  const rows = CONCORDANCE_BAR.parts.map(([name, colour], i) => {
    const swatch = html("span", { class: "swatch", style: `background: ${colour}` });
    return [[swatch, name], number(counts[i]), percent(counts[i], decisive)];
  });
  return [heading, figureTable("concordance", [...rows, ["decisive trees", number(decisive), ""]])];
});
