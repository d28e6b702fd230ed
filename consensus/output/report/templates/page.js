// The page's state, and what each control does to it.

const VIEWS = [...DATA.run, ...(DATA.scored ? [DATA.scored] : [])];
const state = { hits: new Set(), selected: null, wantedGauge: DATA.gauge };
const treeTitle = (view) => `The ${DATA.titles[view]}${view === DATA.scored && DATA.estimated ? "" : " tree"}`;

const actions = {
  select(branch) {
    state.selected = branch;
    const byKeyboard = byId("tree").contains(document.activeElement);
    showTree();
    if (byKeyboard) document.querySelector("#tree .selected").focus({ preventScroll: true });
  },
  zoom(node) {
    state.top = node;
    showTree();
    if (byId("tree").getBoundingClientRect().top < 0) byId("explorer").scrollIntoView();
  },
  // Select a branch that may be folded away, or not in the tree on show.
  reveal(branch) {
    if (!state.tree.nodes.has(branch)) showView(DATA.run.find((method) => branch.keptBy(method)));
    state.selected = branch;
    bringIntoView(state.tree.nodes.get(branch)[0], "#tree .selected");
  },
  find(taxon) {
    byId("search").value = DATA.names[taxon] ?? DATA.taxa[taxon];
    search(0);
  },
};

function bringIntoView(node, selector) {
  if (!openNodes(state.top, state.unfolded).has(node.parent)) {
    state.top = node.parent;
    while (state.top.parent && sizeOf(state.top.parent) <= FOLDED_ROWS) state.top = state.top.parent;
  }
  showTree();
  const target = document.querySelector(selector);
  const { top, bottom } = target.getBoundingClientRect();
  if (top < 80 || bottom > innerHeight) target.scrollIntoView({ block: "center" });
}

function showTree() {
  state.room = byId("tree").clientWidth;
  const { image, folded } = drawTree(state, state.room, actions);
  byId("tree").replaceChildren(image);
  byId("details").replaceChildren(...detailsOf(state.selected, state.tree));
  byId("up").hidden = byId("whole").hidden = !state.top.parent;
  byId("showing").textContent = [
    `${treeTitle(state.view)}${state.top.parent ? `: a clade of ${number(sizeOf(state.top))} taxa` : ""}.`,
    state.tree.nodes.size ? `Numbers on branches are ${state.gauge.hint}.` : "",
    ...EXTRAS.hints,
    DATA.rooted ? "" : `The trees are compared as unrooted${state.tree.shape.rooted ? `; this one is rooted on its ${DATA.rootOn}` : ""}.`,
    folded ? "Select a triangle to open it." : "",
  ].join(" ");
}

function offerGauges() {
  const names = Object.keys(GAUGES).filter((name) => GAUGES[name].fits(state.tree.source));
  byId("gauge").replaceChildren(...names.map((value) => html("option", { value }, GAUGES[value].title)));
  byId("gauge").value = names.includes(state.wantedGauge) ? state.wantedGauge : "percent";
  byId("gauge").parentElement.hidden = names.length < 2 || !state.tree.nodes.size;
  state.gauge = GAUGES[byId("gauge").value];
}

function showView(view) {
  const tree = treeOf(view);
  if (state.selected?.source !== tree.source) state.selected = null;
  Object.assign(state, { view, tree, top: tree.root });
  offerGauges();
  for (const button of byId("views").children) button.setAttribute("aria-pressed", button.value === view);
  byId("scaled").parentElement.hidden = !tree.hasLengths;
  byId("scale-name").textContent = tree.shape.height ? "time axis" : "branch lengths";
  byId("contested").hidden = !tree.source.branches.length;
  byId("plot-title").textContent = tree.source.kept ? "Count against rival count" : "Support against conflict";
  const own = `Clades of t${treeTitle(view).slice(1)}`;
  byId("table-title").textContent = listsDisagreement(state) ? `${DATA.trees[view] ? own : "Clades"} on which the methods disagree` : own;
  showTree();
  byId("plot").replaceChildren(drawPlot(state, actions));
  relist();
}

// Marks every match and goes to one of them: an exact match first, and the next on each Enter.
function search(turn) {
  const typed = byId("search").value;
  const wanted = searchable(typed.trim());
  const found = wanted ? state.tree.leaves.filter((leaf) => isFound(leaf.taxon, wanted)) : [];
  const exactness = (leaf) => SEARCHABLE[leaf.taxon].includes(wanted) + ((DATA.names[leaf.taxon] ?? DATA.taxa[leaf.taxon]) === typed);
  found.sort((a, b) => exactness(b) - exactness(a));
  state.hits = new Set(found.map((leaf) => leaf.taxon));
  state.turn = turn % found.length;
  state.current = found[state.turn]?.taxon;
  byId("hits").textContent = found.length ? `${state.turn + 1} of ${number(found.length)}` : wanted && "no match";
  if (found.length) bringIntoView(found[state.turn], "#tree .current");
  else showTree();
}

function exportTree() {
  const { image } = drawTree({ ...state, selected: null, hits: new Set() }, state.room, actions, true);
  for (const target of image.querySelectorAll(".target")) target.remove();
  const file = new Blob([new XMLSerializer().serializeToString(image)], { type: "image/svg+xml" });
  html("a", { href: URL.createObjectURL(file), download: `${DATA.name}.${state.view}.svg` }).click();
}

const relist = () => drawTable(state, actions);

fill(byId("views"), {}, VIEWS.map((view) => html("button", { value: view, click: () => showView(view) }, DATA.titles[view])));
byId("views").hidden = VIEWS.length < 2;
for (const id of ["kept-by", "not-by"]) {
  const choices = DATA.run.map((method) => html("option", { value: method }, DATA.titles[method]));
  fill(byId(id), { change: relist }, [html("option", { value: "" }, "–"), ...choices]);
  byId(id).parentElement.hidden = !DATA.run.length;
}
byId("scaled").checked = DATA.scaled;
byId("unfolded").parentElement.hidden = DATA.taxa.length <= ALL_ROWS;
for (const id of ["scaled", "unfolded"]) {
  state[id] = byId(id).checked;
  byId(id).addEventListener("change", () => {
    state[id] = byId(id).checked;
    showTree();
  });
}
byId("gauge").addEventListener("change", () => {
  state.wantedGauge = byId("gauge").value;
  offerGauges();
  showTree();
});
fill(byId("search"), { input: () => search(0), keydown: (event) => event.key === "Enter" && search(state.turn + 1 || 0) }, []);
byId("filter").addEventListener("input", relist);
byId("up").addEventListener("click", () => actions.zoom(state.top.parent));
byId("whole").addEventListener("click", () => actions.zoom(state.tree.root));
byId("export").addEventListener("click", exportTree);
addEventListener("resize", () => state.room === byId("tree").clientWidth || showTree());
showView(DATA.first);
