// The things on a site, seen from above, each drawn one way in every figure.

// At a site's scale a plate would be a speck, so it is drawn at least this many pixels wide.
const PLATE_PIXELS = 22;

/** A box round the rail's line and some places, with room for labels. @param {Point[]} places @returns {Box} */
function boxAround(places) {
  const [left, right, bottom] = bounds(places);
  const margin = 0.13 * Math.max(right - left, -bottom);
  return [left - margin, right + margin, bottom - margin, margin];
}

/** The site as it was given, and any further places. @param {Figure} figure @param {Point[]} more @param {Room} room */
function siteView(figure, more = [], room = {}) {
  const { scene, plates } = figure.home;
  const box = boxAround([scene.tx, ...scene.corners, ...plates.map(pivot), ...more]);
  return view(figure, "The site from above", box, { grow: 1.4, ...room });
}

/** A stretch of the rail, with plates to scale. @param {Figure} figure @param {number} left @param {number} right @param {Room} room */
function closeUp(figure, left, right, depth = 0.16, room = {}) {
  const span = right - left;
  const box = /** @type {Box} */ ([left, right, -depth * span, 0.06 * span]);
  return view(figure, "The plates, close up", box, { grow: 0, ...room });
}

/** The rail, as a ruler. @param {Plot} plot @param {Scene} scene */
function drawRail(plot, { rail }) {
  const [left, right] = plot.box;
  plot.line(
    [
      [left, 0],
      [right, 0],
    ],
    "faint",
    { width: 1 },
  );
  plot.line(
    [
      [Math.max(left, rail[0]), 0],
      [Math.min(right, rail[1]), 0],
    ],
    "muted",
    { width: 2 },
  );
  const inset = plot.span(22);
  for (const { value, text } of ticks(left + inset, right - inset, plot.frame.width / 62)) {
    plot.line(
      [
        [value, 0],
        [value, plot.span(4)],
      ],
      "muted",
      { width: 1 },
    );
    plot.text([value, 0], `${text} m`, "muted", { dy: -21, plain: true, size: 11.5 });
  }
}

/** @param {Plot} plot @param {Scene} scene */
function drawTx(plot, { tx }) {
  plot.dot(tx, "tx", 5.5);
  plot.text(tx, "Tx", "tx", { dy: 22, bold: true });
}

/** The receiver, or the area's outline. @param {Plot} plot @param {Scene} scene */
function drawTarget(plot, { corners }) {
  if (corners.length > 1) return plot.line(corners, "rx", { closed: true });
  plot.dot(corners[0], "rx", 5.5);
  plot.text(corners[0], "Rx", "rx", { dy: 22, bold: true });
}

/** @param {Plot} plot @param {Scene} scene */
function drawSite(plot, scene) {
  drawRail(plot, scene);
  drawTx(plot, scene);
  drawTarget(plot, scene);
}

/** @param {Plot} plot @param {Scene} scene @param {Plate} plate */
function drawPlate(plot, scene, plate, colour = "plate", pixels = PLATE_PIXELS) {
  const [width] = sizeOf(scene, plate);
  const ends =
    width > plot.span(pixels) ? plateArc(plate, width) : plateEnds(plate, plot.span(pixels));
  plot.pen.lineCap = "butt";
  plot.line(ends, "paper", { width: 7 });
  plot.line(ends, colour, { width: 4.5 });
  plot.pen.lineCap = "round";
}

/** Plates that break a rule are red. @param {Plot} plot @param {Scene} scene @param {Plate[]} plates @param {Fault[]} faults */
function drawPlates(plot, scene, plates, faults = []) {
  const faulty = new Set(faults.flatMap((fault) => fault.plates));
  plates.forEach((plate, m) => drawPlate(plot, scene, plate, faulty.has(m) ? "rx" : "plate", 5));
}

/** From the transmitter to a plate, and on to a place. @param {Plot} plot @param {Scene} scene @param {Plate} plate @param {Point} [to] @param {Stroke} style */
function drawRays(plot, scene, plate, to, style = {}) {
  plot.arrow(scene.tx, pivot(plate), "tx", style, 0.55);
  if (to) plot.arrow(pivot(plate), to, "rx", style, 0.6);
}

/** A plate's array factor, as light. @param {Plot} plot @param {Scene} scene @param {Plate} plate */
function drawBeam(plot, scene, plate) {
  const [cos, sin] = [Math.cos(plate.omega), Math.sin(plate.omega)];
  const alpha = incidence(scene, plate.x) + plate.omega;
  const [sinIn, lit] = [Math.sin(alpha), Math.cos(alpha)];
  const sharpness = Math.PI / (2 * lobeEdge(scene));
  glow(plot, { key: [scene.tx, sharpness, plate], work: 1 }, (x, y) => {
    const dx = x - plate.x;
    if (y > 0 || (dx * sin - y * cos) * lit < 0) return 0;
    // The amplitude, since the side lobes' power is too faint to see.
    return Math.abs(sinc(sharpness * ((dx * cos + y * sin) / Math.sqrt(dx * dx + y * y) - sinIn)));
  });
}

/** The |Δ| at which a plate's beam ends: its main lobe's, or wider if the mirror spreads it. @param {Scene} scene @param {Plate} plate */
function beamEdge(scene, plate) {
  const size = sizeOf(scene, plate);
  const { cosIn, dt, curvature } = new Source(scene, plate);
  const spread = scene.far_field ? 0 : (cosIn * (cosIn / dt + 2 * curvature) * size[0]) / 2;
  return Math.max(lobeEdge({ ...scene, plate: size }), Math.abs(spread));
}

/** The main lobe, as a wedge. @param {Plot} plot @param {Scene} scene @param {Plate} plate */
function drawLobe(plot, scene, plate, alpha = 0.3, edge = 1) {
  const [first, last] = [-1, 1].map((side) =>
    towards(pivot(plate), bearingFor(scene, plate, side * beamEdge(scene, plate)), plot.far),
  );
  if (alpha) plot.fill([first, pivot(plate), last], BEAM, alpha);
  if (edge) plot.line([first, pivot(plate), last], "lobe", { width: 1, alpha: edge });
}

/** The darkness behind a plate, as a viewpoint sees it. @param {Plot} plot @param {Scene} scene @param {Plate} plate @param {Point} eye */
function drawShadow(plot, scene, plate, eye, alpha = 0.55) {
  const arc = plateArc(plate, sizeOf(scene, plate)[0]);
  const [a, b] = [arc[0], arc[arc.length - 1]];
  const [farA, farB] = [a, b].map((end) => towards(end, bearingOf(eye, end), plot.far));
  plot.fill([...arc, farB, farA], SHADOW, alpha);
}

/** The map of the plates' power. @param {Plot} plot @param {Scene} scene @param {Plate[]} plates @param {Point} range @param {Combine} combine */
function drawCoverage(plot, scene, plates, range, combine = "expected", outline = scene.corners) {
  const field = new Field(scene, plates);
  const job = {
    key: [{ ...scene, corners: [] }, plates, combine],
    work: workOf(scene, plates, combine),
  };
  powerMap(plot, job, (x, y) => (y < 0 ? field.power(x, y, combine) : 0), range, outline);
}

/** A range for maps that ends near what one plate, aimed, gives the target's middle. @param {Scene} scene */
function mapRange(scene, depth = 20, gain = 2) {
  const middle = middleOf(scene.corners);
  const plate = aimed(scene, clamp(specularPoint(scene, middle), ...scene.rail), middle);
  return rangeBelow(dbmAt(scene, [plate], middle) + gain, depth);
}

/** The survey of the figure's own target. @param {Figure} figure @param {Plate[]} plates @param {Combine} combine */
function surveyed(figure, plates, combine = "expected", name = "reader") {
  const { scene } = figure.state;
  const inputs = [scene, plates, combine];
  // A moving figure may use a resting survey, but never the other way round.
  const rough = figure.moving && figure.memory.get(name)?.key !== JSON.stringify(inputs);
  return figure.remember(rough ? `${name}, roughly` : name, inputs, () =>
    survey(scene, plates, combine, rough),
  );
}

/** @param {Plot} plot @param {Survey} worst */
function drawWorst(plot, { at }) {
  // A corner may have a handle, which would hide a small cross.
  const { corners } = plot.figure.state.scene;
  const pixels = corners.some((corner) => distance(corner, at) < plot.span(12)) ? 17 : 7;
  const arm = plot.span(pixels);
  for (const [colour, width] of /** @type {const} */ ([
    ["paper", 5.5],
    ["ink", 2.2],
  ])) {
    for (const slant of [Math.PI / 4, -Math.PI / 4]) {
      plot.line([towards(at, slant, -arm), towards(at, slant, arm)], colour, { width });
    }
  }
  plot.text(at, "worst", "ink", { dy: -13 - pixels * 0.7 });
}

/** The array factor against Δ, with the main lobe shaded. @param {Figure} figure @param {Scene} scene */
function lobeChart(figure, scene, reach = 6 * lobeEdge(scene)) {
  const plot = chart(figure, "The array factor against the deflection", {
    x: [-reach, reach],
    y: [0, 1],
    xLabel: "Deflection Δ",
    yLabel: "Array factor",
  });
  plot.band(-lobeEdge(scene), lobeEdge(scene), BEAM, 0.25);
  plot.curve((delta) => arrayFactor(scene, delta), "lobe");
  return plot;
}

/** The transmitter's light on the rail, and the plates' shadows. @param {Plot} plot @param {Scene} scene @param {Plate[]} plates */
function drawInLight(plot, scene, plates) {
  plot.fill(rectangle(plot.box), "sky", 0.16);
  for (const plate of plates) drawShadow(plot, scene, plate, scene.tx, 0.2);
  drawRail(plot, scene);
}
