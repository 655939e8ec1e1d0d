// Chapters 2 to 4: plates that slide.

FIGURES.mirror_image = (figure, state) => {
  const { scene } = state;
  const [tx, rx] = [scene.tx, scene.corners[0]];
  const plate = plateAt(specularPoint(scene, rx));
  state.plates = [plate];
  const image = /** @type {Point} */ ([tx[0], -tx[1]]);
  const home = figure.home.scene;
  const box = boxAround([home.tx, ...home.corners]);
  box[3] -= 1.5 * home.tx[1];
  const plot = view(figure, "The image source", box, { height: 420 });
  plot.fill(rectangle([plot.box[0], plot.box[1], 0, plot.box[3]]), "sky", 0.12);
  for (const [end, colour] of /** @type {const} */ ([
    [image, "tx"],
    [tx, "tx"],
    [rx, "rx"],
  ])) {
    plot.fill([end, [end[0], 0], pivot(plate)], colour, end === image ? 0.08 : 0.16);
    if (end !== image) plot.line([end, [end[0], 0]], colour, { width: 1, dash: DOTTED });
  }
  drawSite(plot, scene);
  plot.line([image, pivot(plate)], "tx", { dash: DASHED });
  drawRays(plot, scene, plate, rx, { width: 2 });
  plot.dot(image, "tx", 5.5);
  plot.dot(image, "paper", 2);
  plot.text(image, "image source", "tx", { dy: -16, plain: true });
  const side = rx[0] >= tx[0] ? 1 : -1;
  plot.text([tx[0], tx[1] / 2], metresText(-tx[1], 0), "tx", { dx: -24 * side, plain: true });
  plot.text([rx[0], rx[1] / 2], metresText(-rx[1], 0), "rx", { dx: 26 * side, plain: true });
  drawPlate(plot, scene, plate);
  dragPlace(
    plot,
    "Transmitter",
    tx,
    "tx",
    ([x, y]) => (scene.tx = [x, Math.max(y, plot.span(24) - plot.box[3])]),
  );
  dragRx(plot, scene);

  /** @param {Point} end */
  const slope = (end) =>
    `${fixed(Math.abs(end[0] - plate.x))} / ${fixed(-end[1])} = ${fixed(Math.abs((end[0] - plate.x) / end[1]), 2)}`;
  readout(figure, "Specular point", `x = ${metresText(plate.x)}`, "plate");
  readout(figure, "Blue triangle: width / depth", slope(tx), "tx");
  readout(figure, "Red triangle: width / depth", slope(rx), "rx");
  note(figure, "Drag the transmitter and the receiver. The triangles keep one shape.");
};

FIGURES.sliding_plate = (figure, { scene, plates: [plate] }) => {
  const [rx] = scene.corners;
  const plot = siteView(
    figure,
    scene.rail.map((x) => [x, 0]),
  );
  drawBeam(plot, scene, plate);
  drawRays(plot, scene, plate, rx);
  drawSite(plot, scene);
  drawPlate(plot, scene, plate);
  dragPlate(plot, plate, scene.rail);

  const dbm = dbmAt(scene, [plate], rx);
  const curve = chart(figure, "Power against the plate's position", {
    x: scene.rail,
    y: mapRange(scene, 50, 0),
    xLabel: "Plate's position x (m)",
    yLabel: "Received power (dBm)",
  });
  curve.curve((x) => dbmAt(scene, [{ ...plate, x }], rx), "lobe");
  curve.marker([plate.x, dbm], "plate");
  readout(figure, "Received power", dbmText(dbm));
  readout(figure, "Position x", metresText(plate.x), "plate");
  readout(figure, "Deflection Δ", fixed(deflection(scene, plate, rx), 3), "lobe");
  note(figure, "Drag the plate along the rail.");
};

FIGURES.row_in_lobe = (figure, state) => {
  const { scene } = state;
  const [[rx], [width]] = [scene.corners, scene.plate];
  const count = state.plates.length;
  const centre = middleOf(state.plates.map(pivot))[0];
  /** @param {number} x @param {number} n */
  const lay = (x, n) => {
    state.plates = linspace(-(n - 1) / 2, (n - 1) / 2, n).map((k) => plateAt(x + k * width));
  };
  const specular = specularPoint(scene, rx);
  const best = toWatts(dbmAt(scene, [plateAt(specular)], rx));
  /** @param {Plate} plate */
  const share = (plate) => toWatts(dbmAt(scene, [plate], rx)) / best;
  const [first, last] = [1, -1].map((side) => positionFor(scene, [rx], side * lobeEdge(scene)));
  const plot = chart(figure, "Each plate's power, under the lobe", {
    x: [specular - 11 * width, specular + 11 * width],
    y: [0, 1.1],
    xLabel: "Position on the rail x (m)",
    yLabel: "Power, as a share of the best plate's",
    height: 300,
  });
  plot.band(first, last, BEAM, 0.25);
  plot.text([first, 1.05], "x₋", "lobe", { dx: -11, plain: true, bold: true, size: 15 });
  plot.text([last, 1.05], "x₊", "lobe", { dx: 12, plain: true, bold: true, size: 15 });
  const inLobe = state.plates.filter(({ x }) => first <= x && x <= last);
  for (const plate of state.plates.filter(({ x }) => x > plot.box[0] && x < plot.box[1])) {
    const [left, right] = [plate.x - 0.44 * width, plate.x + 0.44 * width];
    plot.fill(
      rectangle([left, right, 0, share(plate)]),
      "plate",
      inLobe.includes(plate) ? 0.6 : 0.25,
    );
    plot.fill(rectangle([left, right, -0.012, 0.012]), "plate");
  }
  plot.curve((x) => share(plateAt(x)), "lobe");
  const reach = /** @type {Point} */ ([specular - 8 * width, specular + 8 * width]);
  plot.handle(
    "Row's centre",
    railGrip(plot, centre, reach, (x) => lay(x, count)),
  );

  const total = dbmAt(scene, state.plates, rx);
  readout(figure, "Expected power", dbmText(total));
  readout(figure, "Over the best single plate", changeText(total - toDbm(best)));
  readout(figure, "In the main lobe", `${inLobe.length} of ${count}`, "plate");
  readout(figure, "x₋ to x₊", `${fixed(first)} to ${metresText(last)}`, "lobe");
  slider(figure, "Plates in the row", {
    value: count,
    range: [1, 15],
    step: 1,
    text: countText(count, "plate"),
    colour: "plate",
    set: (n) => lay(centre, n),
  });
  note(figure, "Drag the row along the rail.");
};

/**
 * One plate's beam on an area, and the area's range of Δ on the lobe. Returns the view.
 * @param {Figure} figure @param {Scene} scene @param {Plate} plate
 */
function areaUnderBeam(figure, scene, plate) {
  const plot = siteView(figure, [
    [scene.rail[0], 0],
    [scene.rail[1] + 15, 0],
  ]);
  const deltas = scene.corners.map((corner) => deflection(scene, plate, corner));
  const [low, high] = [Math.min(...deltas), Math.max(...deltas)];
  drawBeam(plot, scene, plate);
  drawLobe(plot, scene, plate, 0);
  plot.fill(scene.corners, "rx", 0.25);
  for (const delta of [low, high]) {
    plot.line([pivot(plate), scene.corners[deltas.indexOf(delta)]], "rx", {
      width: 1,
      dash: DASHED,
    });
  }
  drawRays(plot, scene, plate);
  drawSite(plot, scene);
  drawPlate(plot, scene, plate);
  dragPlate(plot, plate, scene.rail);

  const curve = lobeChart(figure, scene);
  // Each name rides on its own band, so long as that is in view.
  const [from, to] = [low, high].map((delta) => curve.held([delta, 0.97]));
  if (to[0] > from[0]) {
    curve.line([[from[0], 0], from, to, [to[0], 0]], "rx");
    const [end, dx] = from[0] + to[0] > 0.2 ? [from, -32] : [to, 32];
    curve.text(end, "the area", "rx", { dx, bold: true });
  }
  curve.text([0, 1], "|Δ| ≤ h", "lobe", { dy: -12, bold: true, plain: true });
  for (const delta of [low, high]) curve.marker([delta, arrayFactor(scene, delta)], "rx");
  const [first, last] = [low, high].map((delta) => delta / (2 * lobeEdge(scene)));
  const hasNull =
    Math.floor(last) >= Math.max(Math.ceil(first), 1) ||
    Math.ceil(first) <= Math.min(Math.floor(last), -1);
  const gain = hasNull ? 0 : Math.min(arrayFactor(scene, low), arrayFactor(scene, high));
  readout(figure, "Worst expected power", dbmText(surveyed(figure, [plate]).dbm));
  readout(figure, "Least array factor", fixed(gain, 2), "lobe");
  readout(figure, "The area's Δ", `${fixed(low, 3)} to ${fixed(high, 3)}`, "rx");
  readout(figure, "Position x", metresText(plate.x), "plate");
  return plot;
}

FIGURES.area_on_lobe = (figure, { scene, plates: [plate] }) => {
  const plot = areaUnderBeam(figure, scene, plate);
  const [left, right, bottom, top] = bounds(scene.corners);
  const [x, y] = middleOf(scene.corners);
  const size = `${metresText(right - left)} by ${metresText(top - bottom)}`;
  // Two opposite corners are enough, and leave the small area in sight.
  for (const [name, side] of /** @type {const} */ ([
    ["Near corner", 1],
    ["Far corner", -1],
  ])) {
    plot.handle(name, {
      at: side > 0 ? [right, top] : [left, bottom],
      colour: "rx",
      small: true,
      text: `area ${size}`,
      move(to) {
        const dx = clamp(side * (to[0] - x), 1, 17.5);
        const dy = Math.min(clamp(side * (to[1] - y), 1, 17.5), -0.9 * y);
        scene.corners = rectangle([x - dx, x + dx, y - dy, y + dy]);
      },
    });
  }
  note(figure, `Drag the plate, or a corner of the area. It is now ${size}.`);
};
