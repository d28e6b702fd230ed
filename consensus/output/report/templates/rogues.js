// The rogue taxa: their gains, and their marks on the tree.

function listRogues(rogues) {
  const most = rogues.reduce((most, rogue) => Math.max(most, rogue.gain), 0);
  const gain = (rogue) => meter(`+${rogue.gain.toFixed(2)}`, rogue.gain / most);
  const columns = [
    figureColumn("cut", (rogue) => rogue.cut),
    { title: "taxon", text: (rogue) => DATA.taxa[rogue.taxon] ?? rogue.name },
    { title: "gain", key: (rogue) => rogue.gain, text: gain, numeric: true, largestFirst: true },
    figureColumn("support sum after it", (rogue) => rogue.sum, (sum) => sum.toFixed(2)),
  ];
  const gains = new Map(rogues.filter((rogue) => rogue.taxon !== null).map((rogue) => [rogue.taxon, rogue.gain]));
  new Listing(byId("rogue-list"), "rogues", 10, "cut").show(columns, rogues, gains.size ? (rogue) => actions.find(rogue.taxon) : null);
  EXTRAS.tipNotes.push((taxa) => {
    const count = taxa.filter((taxon) => gains.has(taxon)).length;
    if (!count) return null;
    const text = taxa.length === 1 ? `◆ rogue +${gains.get(taxa[0]).toFixed(2)}` : `◆ ${number(count)} rogue${count > 1 ? "s" : ""}`;
    return { text, colour: "#c04a00" };
  });
}

if (DATA.sections.rogues.length) listRogues(DATA.sections.rogues);
