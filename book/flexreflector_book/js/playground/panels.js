// What the playground shows.

/** @type {Record<Combine, {title: string, colour: string}>} */
const WAYS = {
  expected: { title: "Without phases (expected)", colour: "ink" },
  coherent: { title: "With phases (coherent)", colour: "lobe" },
  assured: { title: "Any phases (assured)", colour: "plate" },
};
// With more plates than this, only the chosen one has a lever.
const MOST_LEVERS = 12;

/** @param {Figure} figure @param {State} state @param {Fault[]} faults @param {Point} levels */
function sitePanel(figure, state, faults, levels) {
  const { scene, plates, values } = state;
  const [combine, plate] = [COMBINES[values.combine], plates[values.chosen]];
  const plot = siteView(figure, [], { grow: 2, height: 380 });
  const places = [scene.tx, ...scene.corners, ...plates.map(pivot)];
  // A view must not shift under the pointer.
  const atEdge = places.some((place) => distance(place, plot.held(place, 12)) > 0);
  if (atEdge && !figure.held && JSON.stringify(figure.home) !== JSON.stringify(state)) {
    figure.home = structuredClone(state);
    figure.invalidate();
  }
  drawCoverage(plot, scene, plates, levels, combine);
  const reach = Math.min(farFieldDistance({ ...scene, plate: sizeOf(scene, plate) }), plot.far);
  const arc = linspace(-Math.PI / 2, Math.PI / 2, 60).map((angle) =>
    towards(pivot(plate), angle, reach),
  );
  plot.line(arc, "muted", { width: 1, dash: DASHED });
  drawRays(plot, scene, plate);
  drawSite(plot, scene);
  drawPlates(plot, scene, plates, faults);
  plot.text([plot.box[1], plot.box[2]], WAYS[combine].title, "ink", {
    dy: -12,
    dx: -6,
    align: "right",
  });
  dragTx(plot, scene);
  dragPlate(plot, plate, scene.rail, "Chosen plate");
  if (scene.corners.length === 1) return dragRx(plot, scene);
  drawWorst(plot, surveyed(figure, plates, combine, combine));
  dragCorners(plot, scene, (i) => (values.corner = i));
  const corner = scene.corners[values.corner];
  if (corner) plot.text(corner, "chosen corner", "rx", { dy: 24 });
  dragPlace(plot, "Area", middleOf(scene.corners), "rx", (to) => {
    const [dx, dy] = middleOf(scene.corners).map((from, i) => plot.rounded(to[i] - from));
    const moved = scene.corners.map(
      ([x, y]) => /** @type {Point} */ ([x + dx, y + dy].map(exact).map(Number)),
    );
    if (bounds(moved)[3] < -plot.span(4)) scene.corners = moved;
  });
}

/** The target, close up, in the way of combining that the site's map does not show. @param {Figure} figure @param {State} state @param {Point} levels */
function targetPanel(figure, { scene, plates, values }, levels) {
  const combine = COMBINES[values.combine] === "coherent" ? "expected" : "coherent";
  const [left, right, bottom, top] = bounds(scene.corners);
  const margin = 0.06 * Math.max(right - left, top - bottom) || -0.1 * top;
  const box = /** @type {Box} */ ([
    left - margin,
    right + margin,
    bottom - 6 * margin,
    top + 4 * margin,
  ]);
  const plot = view(figure, "The target, close up", box, { grow: 1.3, height: 380 });
  const isArea = scene.corners.length > 1;
  drawCoverage(plot, scene, plates, levels, combine, isArea ? scene.corners : rectangle(plot.box));
  drawTarget(plot, scene);
  if (isArea) drawWorst(plot, surveyed(figure, plates, combine, combine));
  plot.text([(left + right) / 2, plot.box[3]], WAYS[combine].title, "ink", { dy: 14 });
}

/** @param {Figure} figure @param {State} state @param {Fault[]} faults */
function platesPanel(figure, { scene, plates, values }, faults) {
  const [left, right] = bounds(plates.map(pivot));
  const widest = Math.max(...plates.map((plate) => sizeOf(scene, plate)[0]));
  const margin = Math.max(
    widest,
    2 * scene.plate[0],
    0.08 * (right - left),
    6 * scene.plate[0] - (right - left) / 2,
  );
  const stretch = whileHeld(figure, "stretch", [left - margin, right + margin]);
  const plot = closeUp(figure, stretch[0], stretch[1], 0.1, { grow: 2.2, height: 150 });
  drawInLight(plot, scene, plates);
  for (const m of new Set(
    faults.flatMap((fault) => (fault.kind === "shadow" ? fault.plates : [])),
  )) {
    for (const side of [-1, 1]) {
      drawShadow(plot, scene, plates[m], outermost(scene.corners, plates[m].x, side), 0.15);
    }
  }
  drawLobe(plot, scene, plates[values.chosen], 0.6, 0);
  plates.forEach((plate, m) => {
    const more = { choose: () => (values.chosen = m), isChosen: m === values.chosen };
    dragPlate(plot, plate, scene.rail, `Plate ${m + 1}`, more);
    if (plates.length > MOST_LEVERS && m !== values.chosen) return;
    dragTurn(plot, plate, -plot.box[2] / plot.span(1) - 16, `Plate ${m + 1}'s turn`, more);
    plot.text(pivot(plate), `${m + 1}`, "plate", {
      dx: -12,
      dy: 24,
      plain: true,
      bold: m === values.chosen,
    });
  });
  drawPlates(plot, scene, plates, faults);
}

/** @param {Figure} figure @param {State} state @param {Point} levels */
function cdfPanel(figure, { scene, plates }, levels) {
  const plot = chart(figure, "The CDF of the power over the target", {
    x: levels,
    y: [0, 100],
    xLabel: "Received power (dBm)",
    yLabel: "Share of the target with less (%)",
    grow: 1.3,
    height: 200,
  });
  const built = mountingsOf(figure).percentiles.down;
  const curves = COMBINES.slice(0, scene.bandwidth ? 3 : 2).map((name) => ({
    name: /** @type {string} */ (name),
    colour: WAYS[name].colour,
    curve: percentilesOf(surveyed(figure, plates, name, name).samples).map(toDbm),
  }));
  curves.push({ name: "effective", colour: "turn", curve: built });
  for (const { colour, curve } of curves) {
    plot.line(
      curve.map((dbm, share) => [clamp(dbm, ...levels), share]),
      colour,
      { width: 2 },
    );
  }
  legend(plot, Object.fromEntries(curves.map(({ name, colour }) => [name, colour])));
  plot.marker([clamp(built[5], ...levels), 5], "turn");
}
