// Why the selected branch is in or out of each tree.

const MOST_NAMES = 200;

// The relation that admits the branch or, if the method leaves it out, the one that excludes it.
function inequality(branch, method) {
  const kept = branch.keptBy(method);
  const [K, Q, R, k] = [branch.count, branch.conflict, branch.rivalCount, DATA.total].map(number);
  const beats = `K = ${K} ${kept ? ">" : "≤"}`;
  switch (method) {
    case "strict":
      return `K = ${K} ${kept ? "=" : "<"} k = ${k}`;
    case "majority":
      return `${beats} ${DATA.threshold} k = ${number(DATA.threshold * DATA.total)}`;
    case "loose":
      return kept ? `K = ${K} > 0 and Q = 0` : branch.count ? `Q = ${Q} > 0` : "K = 0";
    case "majority_plus":
      return `${beats} Q = ${Q}`;
    case "frequency_difference":
      return `${beats} R = ${R}`;
    case "mcc":
      return `the most credible input tree ${kept ? "holds" : "lacks"} it`;
    case "hipstr":
      return `the most credible tree of observed divisions ${kept ? "holds" : "lacks"} it`;
    default:
      if (!kept) return branch.count ? `K = ${K} ≤ R = ${R}, and a rival was kept first` : "K = 0";
      if (branch.keptBy("frequency_difference")) return `K = ${K} > R = ${R}: ahead of all rivals`;
      return `K = ${K} ≤ R = ${R}, but no rival was kept first`;
  }
}

function rivalInBrief(branch, most) {
  if (!branch.rivalCount) return "none";
  const rival = branch.rival();
  if (!rival) {
    const [first, last] = branch.source.rivalEnds.map((ends) => DATA.taxa[ends[branch.row]]);
    return `${number(branch.source.rivalSize[branch.row])} taxa, among them ${first} and ${last}`;
  }
  if (rival.taxa.length <= rival.gained.length + rival.lost.length + 1) return nameList(rival.taxa, most);
  return `this clade with ${nameList(rival.gained, most)}; without ${nameList(rival.lost, most)}`;
}

// A table with a name and some figures in each row.
function figureTable(id, rows) {
  const cell = (text) => html("td", { class: "number" }, text);
  return html("table", { id }, rows.map(([name, ...texts]) => html("tr", {}, html("th", {}, name), texts.map(cell))));
}

function gradedFigures(branch, tree) {
  // The two edges at a root that was added to an unrooted tree are one branch.
  const lengths = (tree.nodes.get(branch) ?? []).map((node) => node.length).filter((length) => length !== null);
  const rows = [
    ["branch length", lengths.length ? lengths.reduce((a, b) => a + b) : null, rounded],
    ["transfer support", branch.figure("transfer"), (value) => value.toFixed(3)],
    ["internode certainty", branch.figure("certainty"), (value) => value.toFixed(3)],
  ];
  return figureTable("graded", rows.filter(([, value]) => value !== null).map(([name, value, format]) => [name, format(value)]));
}

function detailsOf(branch, tree) {
  if (!branch) {
    const any = Object.values(DATA.trees).some((source) => source.branches.length);
    return [html("p", { class: "hint" }, any ? "Select a branch to see why it is in or out." : "There is no inner branch to select.")];
  }
  const figure = (name, value) => [name, number(value), percent(value, branch.informative)];
  const complete = branch.rivalCount !== null;
  const parts = [
    html("h3", {}, `${number(branch.size)} taxa${DATA.rooted ? "" : ` against the other ${number(DATA.taxa.length - branch.size)}`}`),
    html("p", { id: "clade-taxa" }, nameList(branch.taxa(), 20)),
    figureTable("clade-figures", [
      figure("K, trees that hold it", branch.count),
      figure("Q, trees that contradict it", branch.conflict),
      figure("neutral trees", branch.neutral),
      complete ? figure("R, its strongest rival", branch.rivalCount) : figure("informative trees", branch.informative),
    ]),
    gradedFigures(branch, tree),
    ...EXTRAS.details.flatMap((extra) => extra(branch)),
  ];
  if (!complete) return parts;
  const rival = branch.rival();
  const [brief, full] = [rivalInBrief(branch, 30), rival && nameList(rival.taxa, MOST_NAMES)];
  parts.push(html("h3", {}, "Strongest rival"), html("p", { id: "rival" }, brief));
  if (full && full !== brief) {
    parts.push(html("details", {}, html("summary", {}, `Its ${number(rival.taxa.length)} taxa`), html("p", { id: "rival-taxa" }, full)));
  }
  const verdicts = DATA.methods
    .filter((method) => method !== "greedy" || DATA.run.includes(method))
    .map((method) =>
      html(
        "tr",
        {},
        html("th", {}, DATA.titles[method] + (DATA.run.includes(method) ? "" : " (not run)")),
        html("td", {}, html("b", {}, branch.keptBy(method) ? "✓\u00a0in" : "✗\u00a0out")),
        html("td", {}, inequality(branch, method)),
      ),
    );
  return [...parts, html("h3", {}, "In or out"), html("table", { id: "verdicts" }, verdicts)];
}
