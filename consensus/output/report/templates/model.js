// The embedded arrays as branches.

// A taxon that goes by a label is found by its name in the trees too.
const SEARCHABLE = DATA.taxa.map((label, taxon) => [label, DATA.names[taxon] ?? label].map(searchable));
const isFound = (taxon, wanted) => SEARCHABLE[taxon].some((text) => text.includes(wanted));
// What a feature's script may add: parts of a branch's details, a note after the name of a tip, and a hint.
const EXTRAS = { details: [], tipNotes: [], hints: [] };

class Branch {
  constructor(source, row, node, firstStep) {
    Object.assign(this, { source, row, firstStep, start: source.start[node], stop: source.stop[node] });
    this.count = source.count[row];
    this.conflict = source.conflict[row];
    this.informative = source.informative?.[row] ?? DATA.total;
    const rest = this.informative - this.count - this.conflict;
    this.neutral = rest > 1e-12 * this.informative ? rest : 0;
    this.rivalCount = source.rivalCount?.[row] ?? null;
    this.kind = DATA.looks[source.kind[row]].name;
    // An unrooted branch is named by its smaller side.
    this.flipped = !DATA.rooted && 2 * (this.stop - this.start) > DATA.taxa.length;
    this.size = this.flipped ? DATA.taxa.length - (this.stop - this.start) : this.stop - this.start;
  }

  keptBy(method) {
    return Boolean((this.source.kept[this.row] >> DATA.methods.indexOf(method)) & 1);
  }

  // A measure's value, or null.
  figure(column) {
    return this.source.columns[column]?.[this.row] ?? null;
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

function nameList(taxa, most, size = taxa.length) {
  const shown = [...taxa].sort((a, b) => a - b).slice(0, most).map((taxon) => DATA.taxa[taxon]).join(", ");
  return size > most ? `${shown} and ${number(size - most)} more` : shown;
}

function kindsOf(branches) {
  const present = new Set(branches.map((branch) => branch.kind));
  return Object.keys(LOOKS).filter((kind) => present.has(kind));
}
