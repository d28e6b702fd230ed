// Each branch's support against its strongest rival's or, where trees lack taxa, against its conflict.

function drawPlot(state, actions) {
  const { branches, kept } = state.tree.source;
  const [left, top, side] = [62, 14, 400];
  const titles = kept
    ? ["R, the trees that hold the strongest rival", "K, the trees that hold the clade"]
    : ["conflict, of the informative trees", "support, of the informative trees"];
  const { x, y, parts } = squareAxes(left, top, side, ...titles);
  const note = { "font-size": 11, fill: "#555" };
  const above = kept ? "frequency difference keeps all above" : "more support than conflict above";
  parts.push(words(x(0.76), y(0.78), above, "middle", { ...note, transform: `rotate(-45 ${x(0.76)} ${y(0.78)})` }));
  if (kept) {
    parts.push(rule(`M${x(0)},${y(DATA.threshold)}H${x(1)}`, "#555", "4 3"));
    parts.push(words(x(1) - 3, y(DATA.threshold) + 14, "majority keeps all above", "end", note));
  }
  kindsOf(branches).forEach((kind, i) => {
    parts.push(marker(kind, x(1) + 30, top + 10 + 20 * i), words(x(1) + 42, top + 14 + 20 * i, LOOKS[kind].title, "start"));
  });
  const drawn = new Set(); // one marker per spot keeps a large plot light
  for (const branch of branches.filter((branch) => branch.informative)) {
    const against = kept ? branch.rivalCount : branch.conflict;
    const spot = [x(against / branch.informative), y(branch.count / branch.informative)].map(Math.round);
    if (drawn.has(`${spot}${branch.kind}`)) continue;
    drawn.add(`${spot}${branch.kind}`);
    const title = svg("title", {}, `${number(branch.size)} taxa: ${number(branch.count)} against ${number(against)}`);
    parts.push(marker(branch.kind, ...spot, { class: "point", click: () => actions.reveal(branch) }, title));
  }
  return picture(left + side + 240, top + side + 48, "Support against opposition, a marker per clade", parts);
}
