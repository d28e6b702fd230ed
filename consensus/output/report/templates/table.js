// The sortable, filterable table of clades.

const cladeListing = new Listing(byId("clades"), "clades", 20, "count K");

const gaugeColumn = ([name, { value, label }]) => ({ title: name.replace("_", " "), key: value, text: (branch) => label(branch) || "-", numeric: true });
const tickColumn = (title, key) => ({ title, key, text: (branch) => (key(branch) ? "✓" : "–"), numeric: true });

function columnsOf(source) {
  const figure = (title, key) => figureColumn(title, (branch) => branch[key]);
  const shared = [
    { title: "taxa", key: (branch) => branch.taxa().reduce((a, b) => Math.min(a, b)), text: (branch) => nameList(branch.taxa(), 5) },
    figure("size", "size"),
    figure("count K", "count"),
    figure("conflict Q", "conflict"),
    ...Object.entries(GAUGES).filter(([, gauge]) => gauge.tabulated && gauge.fits(source)).map(gaugeColumn),
    ...MARKS.map(({ name, title }) => ({ ...tickColumn(title, (branch) => branch.figure(name)), largestFirst: true })),
  ];
  if (!source.kept) {
    const support = { key: (branch) => branch.count / branch.informative || 0, text: (branch) => percent(branch.count, branch.informative) };
    return [...shared, figure("informative", "informative"), { title: "support", ...support, numeric: true }];
  }
  const verdict = (method) => tickColumn(DATA.titles[method], (branch) => branch.keptBy(method));
  return [...shared, figure("rival R", "rivalCount"), { title: "rival", text: (branch) => rivalInBrief(branch, 3) }, ...DATA.run.map(verdict)];
}

// Among the methods' clades, those that some method leaves out, if there are any; otherwise all.
const disputed = (branch) => !DATA.run.every((method) => branch.keptBy(method));
const listsDisagreement = (state) => state.view !== DATA.scored && state.tree.source.branches.some(disputed);

function listedBranches(state) {
  const { branches, leaves } = state.tree.source;
  const [wanted, keptBy, notBy] = [searchable(byId("filter").value.trim()), byId("kept-by").value, byId("not-by").value];
  const [all, before] = [!listsDisagreement(state), [0]];
  for (const taxon of leaves) before.push(before.at(-1) + isFound(taxon, wanted));
  return branches.filter((branch) => {
    const below = before[branch.stop] - before[branch.start];
    return (
      (branch.flipped ? before.at(-1) - below : below) > 0 &&
      (all || disputed(branch)) &&
      (!keptBy || branch.keptBy(keptBy)) &&
      (!notBy || !branch.keptBy(notBy))
    );
  });
}

function drawTable(state, actions) {
  cladeListing.show(columnsOf(state.tree.source), listedBranches(state), actions.reveal);
}
