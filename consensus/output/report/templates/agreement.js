// The frequencies of clades in one run against those in another.

const ALL_PAIRS = 4; // more runs than these are set against one chosen run

function runPanel(a, b, side) {
  const frequencies = DATA.sections.agreement;
  const { x, y, parts } = squareAxes(62, 12, side, `run ${a + 1}`, `run ${b + 1}`);
  const spots = new Set(frequencies[a].map((share, i) => `M${x(share).toFixed(1)},${y(frequencies[b][i]).toFixed(1)}`));
  const look = { fill: "#0072b2", "fill-opacity": 0.45, stroke: "#0072b2", "stroke-width": 0.7 };
  const points = svg("path", { class: "clades", d: [...spots].map((spot) => `${spot}m-3,0a3,3 0 1 0 6,0a3,3 0 1 0 -6,0`).join(""), ...look });
  return picture(side + 84, side + 58, `Clade frequencies: run ${b + 1} against run ${a + 1}`, parts, points);
}

function drawRuns() {
  const runs = [...DATA.sections.agreement.keys()];
  const chosen = Number(byId("base-run").value);
  const pairs =
    runs.length <= ALL_PAIRS
      ? runs.flatMap((a) => runs.slice(a + 1).map((b) => [a, b]))
      : runs.filter((run) => run !== chosen).map((b) => [chosen, b]);
  byId("base-run").parentElement.hidden = runs.length <= ALL_PAIRS;
  byId("runs").replaceChildren(...pairs.map(([a, b]) => runPanel(a, b, pairs.length > 1 ? 250 : 340)));
}

fill(byId("base-run"), { change: drawRuns }, DATA.sections.agreement.map((_, run) => html("option", { value: run }, `run ${run + 1}`)));
drawRuns();
