// The embedded arrays as branches and as trees of nodes.

const KIND_TITLES = {
  ...DATA.titles,
  none: "no method",
  backed: "more support than conflict",
  contested: "no more support than conflict",
  silent: "no informative tree",
};
const SEARCHABLE = DATA.taxa.map(searchable);

class Branch {
  constructor(source, row, node, firstStep) {
    Object.assign(this, { source, row, firstStep, start: source.start[node], stop: source.stop[node] });
    this.length = source.length?.[node] ?? null;
    this.count = source.count[row];
    this.conflict = source.conflict[row];
    this.informative = source.informative?.[row] ?? DATA.total;
    const rest = this.informative - this.count - this.conflict;
    this.neutral = rest > 1e-12 * this.informative ? rest : 0;
    this.rivalCount = source.rivalCount?.[row] ?? null;
    if (source.kept) this.kind = DATA.run.find((method) => this.keptBy(method)) ?? "none";
    else this.kind = this.count > this.conflict ? "backed" : this.informative ? "contested" : "silent";
    // An unrooted branch is named by its smaller side.
    this.flipped = !DATA.rooted && 2 * (this.stop - this.start) > DATA.taxa.length;
    this.size = this.flipped ? DATA.taxa.length - (this.stop - this.start) : this.stop - this.start;
  }

  keptBy(method) {
    return Boolean((this.source.kept[this.row] >> DATA.methods.indexOf(method)) & 1);
  }

  holds(position) {
    return (position >= this.start && position < this.stop) !== this.flipped;
  }

  taxa() {
    return this.source.leaves.filter((_, position) => this.holds(position));
  }

  // The rival's taxa and how they differ from this branch's, or null if they are not listed.
  rival() {
    const { leaves, rivalRuns, rivalSteps } = this.source;
    if (!rivalRuns[this.row]) return null;
    const inside = new Uint8Array(leaves.length);
    for (let run = 0, position = 0; run < rivalRuns[this.row]; run++) {
      position += rivalSteps[this.firstStep + 2 * run];
      inside.fill(1, position, (position += rivalSteps[this.firstStep + 2 * run + 1]));
    }
    const differing = inside.reduce((sum, flag, position) => sum + (Boolean(flag) !== this.holds(position)), 0);
    const wanted = !DATA.rooted && 2 * differing > leaves.length ? 0 : 1;
    const where = (test) => leaves.filter((_, position) => test(inside[position] === wanted, this.holds(position)));
    return {
      taxa: where((there) => there),
      gained: where((there, here) => there && !here),
      lost: where((there, here) => here && !there),
    };
  }
}

for (const source of Object.values(DATA.trees)) {
  let step = 0;
  source.branches = [];
  source.row.forEach((row, node) => {
    if (row < 0 || source.branches[row]) return;
    source.branches[row] = new Branch(source, row, node, step);
    step += 2 * (source.rivalRuns?.[row] ?? 0);
  });
}

const sourceOf = (view) => DATA.trees[view === "reference" ? "reference" : "consensus"];

// The nodes of one method's tree, or of the reference. Nothing recurses: a tree can be as deep as it is wide.
function treeOf(view) {
  const source = sourceOf(view);
  const leaves = source.leaves.map((taxon, start) => {
    return { taxon, start, stop: start + 1, length: source.leafLength?.[taxon] ?? 0, children: [] };
  });
  const highest = [...leaves];
  const nodes = new Map();
  function join(start, stop, length, branch) {
    const node = { start, stop, length, branch, children: [] };
    for (let position = start; position < stop; position = highest[position].stop) {
      highest[position].parent = node;
      node.children.push(highest[position]);
    }
    return (highest[start] = node);
  }
  source.row.forEach((row, i) => {
    const branch = source.branches[row];
    if (view !== "reference" && !branch.keptBy(view)) return;
    nodes.set(branch, join(source.start[i], source.stop[i], source.length?.[i] ?? 0, branch));
  });
  return { source, leaves, nodes, root: join(0, leaves.length, 0), hasLengths: Boolean(source.length || source.leafLength) };
}

function nameList(taxa, most) {
  const shown = [...taxa].sort((a, b) => a - b).slice(0, most).map((taxon) => DATA.taxa[taxon]).join(", ");
  return taxa.length > most ? `${shown} and ${number(taxa.length - most)} more` : shown;
}
