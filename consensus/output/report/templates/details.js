// Why the selected branch is in or out of each tree.

const MOST_NAMES = 200;

// The relation that admits the branch or, if the method leaves it out, the one that excludes it.
function inequality(branch, method) {
  const { kept, lacked, unseen, unrivalled } = DATA.verdicts[method];
  const text = branch.keptBy(method) ? (branch.count > branch.rivalCount && unrivalled) || kept : (!branch.count && unseen) || lacked;
  const values = { K: branch.count, Q: branch.conflict, R: branch.rivalCount, k: DATA.total };
  Object.assign(values, { threshold: DATA.threshold, bound: DATA.threshold * DATA.total });
  return text.replace(/\{(\w+)\}/g, (_, name) => number(values[name]));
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
  const rows = lengths.length ? [["branch length", rounded(lengths.reduce((a, b) => a + b))]] : [];
  for (const { name, title, high, mark, is_date: isDate } of DATA.columns) {
    const value = branch.figure(name);
    if (value === null) continue;
    const isTiny = value !== 0 && Math.abs(value) < 0.0005;
    rows.push([title, isDate ? withDay(value) : mark ? (value ? "yes" : "no") : high === null ? rounded(value) : isTiny ? value.toExponential(0) : value.toFixed(3)]);
  }
  return figureTable("graded", rows);
}

function sharesOf(branch, name) {
  const { title, whole, of, counts: areCounts, undefined: why } = DATA.shares[name];
  if (!(whole in branch.source.columns)) return [];
  const [heading, all, bar] = [html("h3", {}, title), branch.figure(whole), sharesBar(DATA.shares[name])];
  if (!all) return [heading, html("p", {}, all === null ? "Not defined beside a polytomy." : why)];
  const amount = (count) => number(areCounts ? count : Number(count.toFixed(1)));
  const rows = bar.counts(branch).map((count, i) => {
    const swatch = html("span", { class: "swatch", style: `background: ${bar.parts[i][1]}` });
    return [[swatch, bar.parts[i][0]], amount(count), percent(count, all)];
  });
  return [heading, figureTable(name, [...rows, [of, amount(all), ""]])];
}

function otherClades(branch) {
  return DATA.columns.flatMap(({ name, title }) => {
    const [size, taxa] = branch.source.clades[name]?.[branch.row] ?? [];
    return size ? [html("h3", {}, title), html("p", { id: name }, nameList(taxa, taxa.length, size))] : [];
  });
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
    ...Object.keys(DATA.shares).flatMap((name) => sharesOf(branch, name)),
    ...otherClades(branch),
    ...EXTRAS.details.flatMap((extra) => extra(branch)),
  ];
  if (!complete) return parts;
  const rival = branch.rival();
  const [brief, full] = [rivalInBrief(branch, 30), rival && nameList(rival.taxa, MOST_NAMES)];
  parts.push(html("h3", {}, "Strongest rival"), html("p", { id: "rival" }, brief));
  if (full && full !== brief) {
    parts.push(html("details", {}, html("summary", {}, `Its ${number(rival.taxa.length)} taxa`), html("p", { id: "rival-taxa" }, full)));
  }
  const verdicts = DATA.methods.map((method) =>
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
