// Each branch's support against its strongest rival's or, where trees lack taxa, against its conflict.

function drawPlot(state, actions) {
  const { branches, kept } = state.tree.source;
  const [left, top, side] = [62, 14, 400];
  const x = (share) => left + side * share;
  const y = (share) => top + side * (1 - share);
  const text = (atX, atY, content, more = {}) => words(atX, atY, content, "middle", more);
  const parts = [];
  for (const share of [0, 0.25, 0.5, 0.75, 1]) {
    const tick = kept ? number(Number((share * DATA.total).toPrecision(6))) : `${100 * share}%`;
    parts.push(rule(`M${x(share)},${y(0)}V${y(1)}M${x(0)},${y(share)}H${x(1)}`, GRID));
    parts.push(text(x(share), y(0) + 18, tick), text(left - 8, y(share) + 4, tick, { "text-anchor": "end" }));
  }
  const note = { "font-size": 11, fill: "#555" };
  parts.push(
    rule(`M${x(0)},${y(0)}L${x(1)},${y(1)}`),
    text(x(0.76), y(0.78), kept ? "frequency difference keeps all above" : "more support than conflict above", {
      ...note,
      transform: `rotate(-45 ${x(0.76)} ${y(0.78)})`,
    }),
    text(x(0.5), y(0) + 38, kept ? "R, the count of the strongest rival" : "conflict, of the informative trees"),
    text(12, y(0.5), kept ? "K, the count of the clade" : "support, of the informative trees", { transform: `rotate(-90 12 ${y(0.5)})` }),
  );
  if (kept) {
    parts.push(rule(`M${x(0)},${y(DATA.threshold)}H${x(1)}`, "#555", "4 3"));
    parts.push(text(x(1) - 3, y(DATA.threshold) + 14, "majority keeps all above", { ...note, "text-anchor": "end" }));
  }
  state.kinds.forEach((kind, i) => {
    parts.push(marker(kind, x(1) + 30, top + 10 + 20 * i));
    parts.push(text(x(1) + 42, top + 14 + 20 * i, KIND_TITLES[kind], { "text-anchor": "start" }));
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
