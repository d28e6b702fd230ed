// The input trees that disagree most with the result, and how many trees hold each taxon.

function listDiscordant({ rows, named, files }) {
  const share = (row) => (row.conflict ? row.conflict / (row.agree + row.conflict) : 0);
  const figure = (key) => ({ ...figureColumn(key, (row) => row[key]), largestFirst: true });
  const columns = [
    ...(named ? [{ title: "name", text: (row) => row.name }] : []),
    ...(files ? [{ title: "file", text: (row) => row.file }] : []),
    figureColumn("tree", (row) => row.number),
    ...["taxa", "agree", "conflict"].map(figure),
    { title: "in conflict", key: share, text: (row) => meter(percent(share(row), 1), share(row)), numeric: true, largestFirst: true },
  ];
  new Listing(byId("discordant"), "trees", 10, "in conflict", true).show(columns, rows);
}

function listHolders({ holders, trees }) {
  const text = (taxon) => meter(number(holders[taxon]), holders[taxon] / trees);
  const columns = [
    { title: "taxon", key: (taxon) => taxon, text: (taxon) => DATA.taxa[taxon] },
    { title: "trees", key: (taxon) => holders[taxon], text, numeric: true },
  ];
  new Listing(byId("holders"), "taxa", 10, "trees").show(columns, [...holders.keys()], (taxon) => actions.find(taxon));
  EXTRAS.hints.push("After a name stands how many trees hold the taxon.");
  EXTRAS.tipNotes.push((taxa) => taxa.length === 1 && { text: `(${number(holders[taxa[0]])})`, colour: "#667" });
}

listDiscordant(DATA.sections.trees);
if (DATA.sections.trees.holders) listHolders(DATA.sections.trees);
