// The chosen plate's width, height and bend.

// In radians: the widest arc for which the aperture's formula holds.
const WIDEST_ARC = 1;

/** @param {Plate[]} plates */
const hasOwnSizes = (plates) => plates.some(({ size }) => size);

/** What a plate's side may be, in metres. @param {Scene} scene @returns {Point} */
const sideRange = ({ wavelength }) => [
  SHORTEST,
  plainLimit(Math.min(LARGEST_PLATE, MOST_WAVELENGTHS * wavelength), Math.floor),
];

/** @param {Plate} plate @param {number} width @param {number} curvature */
function bend(plate, width, curvature) {
  if (curvature) plate.curvature = clamp(curvature, -WIDEST_ARC / width, WIDEST_ARC / width);
  else delete plate.curvature;
}

/** @param {Scene} scene @param {Plate} plate @param {number} side 0 for the width @param {number} length */
function resize(scene, plate, side, length) {
  plate.size = [...sizeOf(scene, plate)];
  plate.size[side] = clamp(length, ...sideRange(scene));
  bend(plate, plate.size[0], plate.curvature ?? 0);
}

/** The curvature that stands a plate's middle `sag` metres before its edges. @param {number} width @param {number} sag */
function curvatureOf(width, sag) {
  return sag && bisect((trial) => sagOf(width, trial) - sag, -2 / width, 2 / width);
}

/** The plate's face to scale, and below it the plate from above, with its bend enlarged. @param {Figure} figure @param {State} state */
function shapePanel(figure, { scene, plates, values }) {
  const plate = plates[values.chosen];
  const [[width, height], curvature] = [sizeOf(scene, plate), plate.curvature ?? 0];
  const plot = figure.panel("The chosen plate's shape", 1);
  const [columns, rows] = [plot.node.clientWidth || 240, 170];
  const fit = Math.min((0.45 * columns) / width, 44 / height);
  // Pixels to the metre.
  const scale = whileHeld(figure, "shape", fit);
  plot.begin(columns, rows);
  plot.frame = { left: 0, top: 0, width: columns, height: rows };
  plot.box = [-columns / 2 / scale, columns / 2 / scale, -115 / scale, 55 / scale];
  const face = rectangle([-width / 2, width / 2, -height / 2, height / 2]);
  plot.fill(face, "plate", 0.25);
  plot.line(face, "plate", { closed: true });
  const size = `${roughly(width)} × ${roughly(height)} m`;
  plot.text([plot.box[0], plot.box[3]], `Plate ${values.chosen + 1}: ${size}`, "ink", {
    dx: 4,
    dy: 9,
    align: "left",
    plain: true,
  });
  /** @type {const} */ (["x", "y"]).forEach((axis, side) => {
    const length = [width, height][side];
    plot.handle(`Plate's ${side ? "height" : "width"}`, {
      // Below its middle, a narrow plate's handle still stands clear of the other.
      at: side ? [0, height / 2] : [width / 2, -height / 4],
      axis,
      colour: "plate",
      small: true,
      value: length,
      range: sideRange(scene),
      text: metresText(length, 2),
      move: (to) => resize(scene, plate, side, Math.max(plot.rounded(2 * to[side]), plot.span(2))),
      nudge: (steps) => resize(scene, plate, side, Number((length * 1.02 ** steps).toPrecision(3))),
    });
  });

  const [level, depth] = [plot.span(-72), plot.span(26)];
  // The depth goes as the root of the arc, since the bends that matter most are slight.
  const middle =
    -Math.sign(curvature) * Math.sqrt(Math.abs(curvature * width) / WIDEST_ARC) * depth;
  /** @param {number} drop */
  const bendTo = (drop) => {
    const arc = Math.abs(drop) < plot.span(1) ? 0 : -(drop / depth) * Math.abs(drop / depth);
    const sag = sagOf(width, (clamp(arc, -1, 1) * WIDEST_ARC) / width);
    bend(plate, width, curvatureOf(width, Number(sag.toPrecision(2))));
  };
  const arc = linspace(-1, 1, 25).map(
    (t) => /** @type {Point} */ ([t * plot.span(60), level + middle * (1 - t * t)]),
  );
  plot.line([arc[0], arc[24]], "muted", { width: 1, dash: DASHED });
  plot.line(arc, "plate", { width: 4 });
  const sag = Math.abs(sagOf(width, curvature));
  const text = sag ? `${curvature > 0 ? "convex" : "concave"}, sag ${roughly(sag)} m` : "flat";
  caption(plot, `From above: ${text}`);
  plot.handle("Plate's bend", {
    at: [0, level + middle],
    axis: "y",
    colour: "turn",
    small: true,
    value: -degrees(curvature * width),
    range: [-degrees(WIDEST_ARC), degrees(WIDEST_ARC)],
    text,
    move: (to) => bendTo(to[1] - level),
  });
}

/** `value`, or what it was when the reader took hold of a handle. @template T @param {Figure} figure @param {string} name @param {T} value */
function whileHeld(figure, name, value) {
  if (!figure.held) figure.memory.delete(name);
  return figure.remember(name, null, () => value);
}
