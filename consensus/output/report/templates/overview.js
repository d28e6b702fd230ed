// The table of datasets, and its controls.

class Dataset {
  constructor([name, trees, taxa, rooting, hasPage, warnings, figures, overall], place) {
    Object.assign(this, { name, trees, taxa, rooting, hasPage, warnings, figures, overall, place });
    this.text = searchable([name, ...warnings].join("\n"));
  }

  // Each figure is that of the tree at this index of DATA.kinds, or null.
  clades(kind) {
    return this.figures[kind]?.[0] ?? null;
  }

  resolution(kind) {
    return this.figures[kind]?.[1] ?? null;
  }

  support(kind) {
    const percentage = this.figures[kind]?.[2] ?? null;
    return percentage === null ? null : percentage / 100;
  }

  line(kind) {
    return this.figures[kind]?.[3] ?? null;
  }

  link(file, text) {
    return html("a", { href: `${encodeURIComponent(this.name.toWellFormed?.() ?? this.name)}/${file}` }, text);
  }
}

const DATASETS = DATA.rows.map((row, place) => new Dataset(row, place));
const FIGURES = { clades: "clades", resolution: "resolution", support: "mean support", line: "line in the file of all trees" };
const listing = new Listing(byId("rows"), "datasets", 100, "dataset");
let chosenBin = null;

const wholeOrRounded = (value) => (value === null ? "-" : number(value < 100 ? Number(value.toPrecision(3)) : Math.round(value)));

function treeColumn(kind, i) {
  const figure = byId("figure").value;
  const key = (dataset) => dataset[figure](i);
  const format = (value) => (value === null ? "-" : PANELS.some((panel) => panel.figure === figure) ? percent(value, 1) : number(value));
  const file = `${DATA.stems[kind] ?? kind}.nwk`;
  const text = (dataset) => (dataset.figures[i] ? dataset.link(file, format(key(dataset))) : "-");
  return { title: DATA.titles[kind], key, text, numeric: true };
}

function remarks({ warnings: [first, ...others] }) {
  if (!first) return null;
  const more = html("details", {}, html("summary", {}, `${others.length} more`), others.map((warning) => html("p", {}, warning)));
  return html("div", { class: "remark" }, first, others.length ? more : null);
}

function relist() {
  const [wanted, onlyWarned] = [searchable(byId("search").value.trim()), byId("only-warned").checked];
  const inBin = (share) => share !== null && binOf(share) === chosenBin.bin;
  const listed = DATASETS.filter(
    (dataset) =>
      dataset.text.includes(wanted) &&
      (!onlyWarned || dataset.warnings.length) &&
      (!chosenBin || inBin(dataset[chosenBin.figure](chosenBin.kind))),
  );
  const page = (dataset) => dataset.link(dataset.hasPage ? "report.html" : "summary.json", dataset.name);
  const columns = [
    { title: "dataset", key: (dataset) => dataset.place, text: page },
    figureColumn("trees", (dataset) => dataset.trees),
    figureColumn("taxa", (dataset) => dataset.taxa),
    { title: "rooting", key: (dataset) => dataset.rooting !== "rooted", text: (dataset) => dataset.rooting },
    ...DATA.kinds.map(treeColumn),
    ...DATA.overall.map((title, i) => figureColumn(title, (dataset) => dataset.overall[i], wholeOrRounded)),
  ];
  if (byId("warned")) columns.push({ title: "warnings", key: (dataset) => dataset.warnings.length, text: remarks, largestFirst: true });
  listing.show(columns, listed);
}

function chooseBin(choice) {
  chosenBin = choice;
  byId("any-bin").hidden = !choice;
  if (choice) {
    byId("any-bin").textContent = `${DATA.titles[DATA.kinds[choice.kind]]}: ${FIGURES[choice.figure]} ${binTitle(choice.bin)} ✕`;
    byId("figure").value = choice.figure;
  }
  relist();
  byId("any-bin").scrollIntoView({ block: "center" });
}

function listWarned() {
  byId("only-warned").checked = true;
  byId("search").value = "";
  chooseBin(null);
}

fill(byId("figure"), {}, Object.entries(FIGURES).map(([value, title]) => html("option", { value }, title)));
for (const id of ["search", "only-warned", "figure"]) byId(id).addEventListener("input", relist);
byId("any-bin").addEventListener("click", () => chooseBin(null));
byId("only-warned").parentElement.hidden = !byId("warned");
document.querySelector("#warned a")?.addEventListener("click", listWarned);
byId("spread").append(drawSpread(DATASETS, chooseBin));
relist();
