// Drawing a tree so that all of it is within a given width.

const BAR = 26;
const EXPORTED_EDGE = 24;
const BOLD = 1.12; // how much wider a name gets when it is found
const HALO = { stroke: "#fff", "stroke-width": 2.5, "stroke-linejoin": "round", "paint-order": "stroke" };

function legend(state, scale, width) {
  const { bar } = state.gauge;
  const kinds = kindsOf([...state.tree.nodes.keys()]);
  const lines = kinds.map((kind) => [LOOKS[kind].title, (x, y) => line(kind, `M${x},${y}h${BAR}`)]);
  const shares = bar.parts.map(([text], i) => [text, (x, y) => shareBar(x, y - 3, BAR, bar, bar.parts.map((_, j) => Number(i === j)))]);
  const groups = kinds.length ? [[DATA.run.length ? "Strictest method:" : "Branch:", lines], ["Bar:", shares]] : [];
  const signs = MARKS.map((column, i) => [column.mark, (x, y) => sign(x + BAR - 6, y, i)]);
  if (kinds.length && signs.length) groups.push(["Sign:", signs]);
  const parts = [];
  let y = -2;
  for (const [title, entries] of [...groups, ...(scale.legend ?? [])]) {
    let x = 16 + textWidth(title) * 1.15;
    parts.push(words(10, (y += 20) + 4, title, "start", { "font-weight": "bold" }));
    for (const [text, sample] of entries) {
      if (x + BAR + textWidth(text) + 10 > width) [x, y] = [10, y + 18];
      parts.push([sample(x, y), words(x + BAR + 5, y + 4, text, "start")].flat());
      x += BAR + textWidth(text) + 19;
    }
  }
  return { parts: parts.flat(), bottom: y + 18 };
}

function branchMark({ node: { branch }, above, row, x, y }, state, actions) {
  const { gauge } = state;
  const [from, text, chosen] = [above?.x ?? 10, gauge.label(branch), branch === state.selected];
  const room = x - from - 4;
  // A number that is longer than its edge goes to the side on which the parent's line has ended, and the bar yields.
  const cramped = room < 0.8 * textWidth(text) - 1;
  const below = cramped && row === above?.last;
  const width = Math.min(BAR, room);
  const left = Math.min(from, x - 16);
  const title = `${number(branch.size)} taxa, support ${percent(branch.count, branch.informative)}, ${LOOKS[branch.kind].title}`;
  return svg(
    "g",
    { class: chosen ? "branch selected" : "branch", role: "button", ...pressing(() => actions.select(branch)) },
    svg("title", {}, title),
    svg("rect", {
      class: "target", x: left, y: y - 13, width: x - left, height: 25,
      fill: chosen ? "#f0e442" : "transparent", stroke: chosen ? "#000" : null, "fill-opacity": chosen ? 0.6 : 0,
    }),
    line(branch.kind, `M${x},${y}H${from}`),
    room < 4 ? svg("circle", { cx: x, cy: y, r: 2.5, fill: LOOKS[branch.kind].colour }) : null,
    width >= 8 && !below ? shareBar(x - width - 2, y + 3.5, width, gauge.bar, gauge.bar.counts(branch)) : null,
    words(x - 2.5, below ? y + 11 : y - 4, text, "end", { "font-size": 9.5, ...(cramped && HALO) }),
    MARKS.map((column, i) => (branch.figure(column.name) ? sign(x + 9 * i + 4, y, i) : null)),
  );
}

// A tip's name, cut to the width, and the notes of features on its taxa.
function tipLabel(node, leaves, width) {
  const taxa = leaves.slice(node.start, node.stop);
  const notes = EXTRAS.tipNotes.map((note) => note(taxa)).filter(Boolean);
  const noted = notes.reduce((sum, note) => sum + textWidth(note.text) + 6, 0);
  const full = taxa.length > 1 ? `${number(taxa.length)} taxa: ${DATA.taxa[taxa[0]]} … ${DATA.taxa[taxa.at(-1)]}` : DATA.taxa[taxa[0]];
  const text = clipped(full, width - noted);
  return { taxa, full, text, notes, width: textWidth(text) + noted };
}

function tipMark({ node, label, x, y }, end, state, actions) {
  const found = label.taxa.some((taxon) => state.hits.has(taxon));
  const classes = ["tip", found && "hit", found && node.taxon === state.current && "current"].filter(Boolean).join(" ");
  const name = svg("tspan", { class: classes, "font-weight": found ? "bold" : null }, label.text);
  const notes = label.notes.map(({ text, colour }) => svg("tspan", { class: "note", dx: 6, fill: colour }, text));
  const text = svg("text", { x: end + 5, y: y + 4 }, name, notes);
  const glow = found ? svg("rect", { x: end + 2, y: y - 8, width: label.width * BOLD + 6, height: 16, fill: "#f0e442" }) : null;
  if (!node.children.length) return label.text === label.full ? [glow, text] : svg("g", {}, svg("title", {}, label.full), glow, text);
  const wedge = svg("path", { d: `M${x},${y}L${end},${y - 7}v14z`, fill: "#d5dbe1", stroke: "#555" });
  const zoom = pressing(() => actions.zoom(node));
  return svg("g", { class: "fold", role: "button", ...zoom }, svg("title", {}, "Open this clade"), glow, wedge, text);
}

// An exported picture is as wide as whole names and legible edges need.
function drawTree(state, room, actions, exported = false) {
  const { top, tree } = state;
  const { places, rows } = layOut(top, openNodes(top, state.unfolded));
  const scale = scaleOf(places, tree, state.scaled);
  const tips = places.filter((place) => place.tip);
  for (const tip of tips) tip.label = tipLabel(tip.node, tree.shape.leaves, exported ? Infinity : 0.45 * room);
  const labelRoom = tips.reduce((widest, tip) => Math.max(widest, tip.label.width), 0) * BOLD + 16;
  const [margin, range] = [top.branch ? 50 : 24, rightEdge(places) - scale.left];
  const least = exported ? Math.max(room / 2, Math.min(EXPORTED_EDGE * places[0].level, 3000)) : 40;
  const unit = Math.min(Math.max(room - margin - labelRoom, least) / range, scale.widestUnit ?? Infinity);
  const width = Math.max(Math.round(margin + unit * range + labelRoom), Math.min(room, 700));
  const key = legend(state, scale, width);
  const step = rows <= 12 ? 32 : rows <= 60 ? 22 : 19;
  const xOf = (depth) => margin + unit * (depth - scale.left);
  const yOf = (row) => key.bottom + 16 + (scale.above ?? 0) + row * step;

  let plain = "";
  const marks = [];
  for (const place of places) {
    const { node, above, x, y } = Object.assign(place, { x: xOf(place.depth), y: yOf(place.row) });
    if (node.branch) marks.push(branchMark(place, state, actions));
    else if (above) plain += `M${above.x},${y}H${x}`;
    if (place.tip) marks.push(tipMark(place, xOf(place.end), state, actions));
    else plain += `M${x},${yOf(place.first)}V${yOf(place.last)}`;
  }
  const parts = [hatching(), key.parts, scale.marks(xOf, yOf, rows), rule(plain, "#667"), marks.flat()];
  const image = picture(width, yOf(rows) + (scale.below ?? 0), treeTitle(state.view), ...parts);
  image.classList.toggle("one-page", rows <= 130);
  return { image, folded: rows < sizeOf(top) };
}
