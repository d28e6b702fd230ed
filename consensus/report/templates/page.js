// The page's state, and what each control does to it.

const VIEWS = [...DATA.run, ...(DATA.trees.reference ? ["reference"] : [])];
const state = { hits: new Set(), selected: null, scaled: false, unfolded: false };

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
    byId("tree").scrollTo(0, 0);
  },
  // Select a branch that may be folded away, or not in the tree on show.
  reveal(branch) {
    if (!state.tree.nodes.has(branch)) showView(branch.kind);
    state.selected = branch;
    bringIntoView(state.tree.nodes.get(branch), "#tree .selected");
  },
};

function bringIntoView(node, selector) {
  const open = openNodes(state.top, state.unfolded);
  if (!open.has(node.parent)) {
    state.top = node.parent;
    while (state.top.parent && sizeOf(state.top.parent) <= FOLDED_ROWS) state.top = state.top.parent;
  }
  showTree();
  // Only the tree's own frame scrolls, so the search box stays where it is.
  const [frame, target] = [byId("tree"), document.querySelector(selector)];
  const [outer, inner] = [frame, target].map((element) => element.getBoundingClientRect());
  frame.scrollBy(inner.right + 40 - outer.right, inner.top - outer.top - 150);
  if (document.activeElement !== byId("search")) target.scrollIntoView({ block: "center", inline: "nearest" });
}

function showTree() {
  const { image, folded } = drawTree(state, byId("tree").clientWidth - 18, actions);
  const { scrollLeft, scrollTop } = byId("tree");
  byId("tree").replaceChildren(image);
  byId("tree").scrollTo(scrollLeft, scrollTop);
  byId("details").replaceChildren(...detailsOf(state.selected));
  byId("up").hidden = byId("whole").hidden = !state.top.parent;
  byId("unfolded").parentElement.hidden = DATA.taxa.length <= ALL_ROWS;
  byId("showing").textContent = [
    `The ${DATA.titles[state.view]} tree${state.top.parent ? `: a clade of ${number(sizeOf(state.top))} taxa` : ""}.`,
    `Numbers are the percentage of ${DATA.run.length ? "" : "informative "}trees that hold the clade.`,
    DATA.rooted ? "" : "The trees are compared as unrooted.",
    folded ? "Select a triangle to open it." : "",
  ].join(" ");
}

function showView(view) {
  const tree = treeOf(view);
  const present = new Set(tree.source.branches.map((branch) => branch.kind));
  if (state.selected?.source !== tree.source) state.selected = null;
  Object.assign(state, { view, tree, top: tree.root, kinds: Object.keys(STYLES).filter((kind) => present.has(kind)) });
  for (const button of byId("views").children) button.setAttribute("aria-pressed", button.value === view);
  byId("scaled").parentElement.hidden = !tree.hasLengths;
  byId("plot-title").textContent = tree.source.kept ? "Count against rival count" : "Support against conflict";
  byId("table-title").textContent = listsDisagreement(state)
    ? "Clades on which the methods disagree"
    : `Clades of the ${DATA.titles[view]} tree`;
  showTree();
  byId("plot").replaceChildren(drawPlot(state, actions));
  drawTable(state, actions);
}

// Marks every match and goes to one of them: an exact match first, and the next on each Enter.
function search(turn) {
  const wanted = searchable(byId("search").value.trim());
  const found = wanted ? state.tree.leaves.filter((leaf) => SEARCHABLE[leaf.taxon].includes(wanted)) : [];
  found.sort((a, b) => (SEARCHABLE[b.taxon] === wanted) - (SEARCHABLE[a.taxon] === wanted));
  state.hits = new Set(found.map((leaf) => leaf.taxon));
  state.turn = turn % found.length;
  state.current = found[state.turn]?.taxon;
  byId("hits").textContent = found.length ? `${state.turn + 1} of ${number(found.length)}` : wanted && "no match";
  if (found.length) bringIntoView(found[state.turn], "#tree .current");
  else showTree();
}

function exportTree() {
  const { image } = drawTree({ ...state, selected: null, hits: new Set() }, byId("tree").clientWidth - 18, actions);
  for (const target of image.querySelectorAll(".target")) target.remove();
  const file = new Blob([new XMLSerializer().serializeToString(image)], { type: "image/svg+xml" });
  html("a", { href: URL.createObjectURL(file), download: `${DATA.name}.${state.view}.svg` }).click();
}

const relist = () => drawTable(state, actions);

fill(byId("views"), {}, VIEWS.map((view) => html("button", { value: view, click: () => showView(view) }, DATA.titles[view])));
for (const id of ["kept-by", "not-by"]) {
  const choices = DATA.run.map((method) => html("option", { value: method }, DATA.titles[method]));
  fill(byId(id), { change: () => relist() }, [html("option", { value: "" }, "–"), ...choices]);
  byId(id).parentElement.hidden = !DATA.run.length;
}
for (const id of ["scaled", "unfolded"]) {
  state[id] = byId(id).checked;
  byId(id).addEventListener("change", () => {
    state[id] = byId(id).checked;
    showTree();
  });
}
fill(byId("search"), { input: () => search(0), keydown: (event) => event.key === "Enter" && search(state.turn + 1 || 0) }, []);
byId("filter").addEventListener("input", () => relist());
byId("up").addEventListener("click", () => actions.zoom(state.top.parent));
byId("whole").addEventListener("click", () => actions.zoom(state.tree.root));
byId("export").addEventListener("click", exportTree);
showView(["reference", "frequency_difference"].find((view) => VIEWS.includes(view)) ?? VIEWS.at(-1));
