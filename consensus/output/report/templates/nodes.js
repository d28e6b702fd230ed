// A view as a tree of nodes. Nothing recurses: a tree can be as deep as it is wide.

const sizeOf = (node) => node.stop - node.start;

// The nodes of a written tree, less the clusters that fail the test. Arrays "per node" hold the taxa, the clusters, the root.
function nodesOf(shape, wanted) {
  const n = shape.leaves.length;
  const at = (index, start, stop, length) => ({ index, start, stop, length: length ?? null, children: [] });
  const leaves = shape.leaves.map((taxon, start) => ({ ...at(taxon, start, start + 1, shape.leafLength?.[taxon]), taxon, least: taxon }));
  const highest = [...leaves];
  function join(node) {
    for (let position = node.start; position < node.stop; position = highest[position].stop) {
      highest[position].parent = node;
      node.children.push(highest[position]);
    }
    node.children.sort((a, b) => shape.rank[a.index] - shape.rank[b.index]);
    node.least = node.children.reduce((least, child) => Math.min(least, child.least), n);
    return (highest[node.start] = node);
  }
  const inner = shape.start.flatMap((start, i) => (wanted(i) ? join(at(n + i, start, shape.stop[i], shape.length?.[i])) : []));
  return { leaves, inner, root: join(at(n + shape.start.length, 0, n)) };
}

// A key per inner node: the size and the least taxon of its clade or, if unrooted, of its side without taxon 0.
// Among splits that fit on one tree no two share a key, wherever that tree is rooted.
function splitKeys({ leaves, inner }) {
  const [before, after] = [[Infinity], [Infinity]];
  for (const leaf of leaves) before.push(Math.min(before.at(-1), leaf.taxon));
  for (const leaf of [...leaves].reverse()) after.push(Math.min(after.at(-1), leaf.taxon));
  return inner.map((node) => {
    if (DATA.rooted || node.least > 0) return `${sizeOf(node)} ${node.least}`;
    return `${leaves.length - sizeOf(node)} ${Math.min(before[node.start], after[leaves.length - node.stop])}`;
  });
}

// The methods that nest share their branches, and also their shape unless each has its own root or heights.
function treeOf(view) {
  const source = DATA.trees[view] ?? DATA.trees.consensus;
  const shape = DATA.shapes[view] ?? source;
  const branchAt = (cluster) => source.branches[source.row[cluster]];
  const branchOf = (node) => branchAt(node.index - DATA.taxa.length);
  const tree = nodesOf(shape, (cluster) => shape !== DATA.trees.consensus || branchAt(cluster)?.keptBy(view));
  let branches = tree.inner.map(branchOf);
  if (shape !== source) {
    const all = nodesOf(source, () => true);
    const byKey = new Map(splitKeys(all).map((key, i) => [key, branchOf(all.inner[i])]));
    branches = splitKeys(tree).map((key) => byKey.get(key));
  }
  const nodes = new Map();
  tree.inner.forEach((node, i) => {
    if ((node.branch = branches[i])) nodes.set(node.branch, [...(nodes.get(node.branch) ?? []), node]);
  });
  return { ...tree, source, shape, nodes, hasLengths: Boolean(shape.length || shape.leafLength || shape.height) };
}
