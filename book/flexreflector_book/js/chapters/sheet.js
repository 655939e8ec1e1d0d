// Chapter 15: one strip of metal, cut into plates or bent.

/**
 * The scene's plate cut into a row of equal pieces, each aimed at its share of the area's bearings.
 * @param {Scene} scene @param {number} count @param {number} curvature @returns {Plate[]}
 */
function piecesOf(scene, count, curvature) {
  const size = /** @type {Point} */ ([scene.plate[0] / count, scene.plate[1]]);
  const bearings = scene.corners.map((corner) => reflection(0, corner));
  const [first, last] = [Math.min(...bearings), Math.max(...bearings)];
  const range = distance([0, 0], middleOf(scene.corners));
  const spots = linspace(0.5, count - 0.5, count).map((share) =>
    towards([0, 0], first + (share / count) * (last - first), range),
  );
  // The last piece turns most, so Lemma 3's spacing for it, with some to spare, suits them all.
  const outer = aimed(scene, 0, spots[count - 1]);
  const gap =
    1.08 *
    Math.max(...scene.corners.map((corner) => spacing({ ...scene, plate: size }, outer, corner)));
  return spots.map((spot, m) => ({
    ...aimed(scene, (m - (count - 1) / 2) * gap, spot),
    size,
    curvature,
  }));
}

FIGURES.bent_sheet = (figure, state) => {
  const { scene, values } = state;
  const plates = (state.plates = piecesOf(scene, values.pieces, values.curvature));
  const [left, right, bottom, top] = bounds(scene.corners);
  const [y, levels] = [(bottom + top) / 2, /** @type {Point} */ ([-95, -65])];
  const field = new Field(scene, plates);
  /** @param {number} x */
  const levelAt = (x) => toDbm(field.power(x, y, "coherent"));

  const plot = siteView(figure, [], { grow: 1, height: 300 });
  drawCoverage(plot, scene, plates, levels, "coherent");
  drawSite(plot, scene);
  drawPlates(plot, scene, plates);
  plot.line(
    [
      [left, y],
      [right, y],
    ],
    SHADOW,
    { width: 1, dash: DASHED },
  );
  plot.dot([values.x, y], "rx", 4);
  plot.handle("Receiver", {
    at: [values.x, y],
    colour: "rx",
    axis: "x",
    range: [left, right],
    text: `x = ${metresText(values.x)}`,
    move: ([x]) => (values.x = clamp(x, left, right)),
  });

  const walk = chart(figure, "The power along the dashed line", {
    x: [left, right],
    y: levels,
    xLabel: "x along the dashed line (m)",
    yLabel: "Coherent power (dBm)",
  });
  walk.curve(levelAt, "lobe");
  walk.marker([values.x, levelAt(values.x)], "rx");
  const reach = scene.plate[0];
  const box = /** @type {Box} */ ([-reach, reach, -0.17 * reach, 0.23 * reach]);
  const metal = view(figure, "The metal, close up", box, { grow: 0, height: 130, minor: true });
  drawRail(metal, scene);
  drawPlates(metal, scene, plates, violations(scene, plates));
  caption(metal, "Close-up");

  levelReadout(figure, "95 % level of the yard", dbmText);
  settle(figure, [mountingsOf(figure)]);
  readout(figure, "Coherent power at Rx", dbmText(levelAt(values.x)), "rx");
  slider(figure, "Pieces", {
    value: values.pieces,
    range: [1, 6],
    step: 1,
    text: countText(values.pieces, "plate"),
    colour: "plate",
    set: (count) => (values.pieces = count),
  });
  const sag = sagOf(reach / values.pieces, values.curvature);
  slider(figure, "Bend", {
    value: values.curvature,
    range: [-0.02, 0.07],
    step: 0.001,
    text: values.curvature
      ? `radius ${metresText(1 / values.curvature, 0)}, sag ${metresText(sag, 3)}`
      : "flat, sag 0 m",
    colour: "turn",
    set: (curvature) => (values.curvature = curvature),
  });
  note(figure, "Join the pieces into one sheet, and then bend it until its beam fills the yard.");
};
