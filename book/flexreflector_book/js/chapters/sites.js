// Chapters 12, 14 and 18, and the guide to maps: heights, the band, the bare wall, and finding one.

FIGURES.tilting_plate = (figure, { scene, plates: [plate] }) => {
  const [rx] = scene.corners;
  sideView(figure, scene, scene.heights ?? { ...LEVEL }, plate);
  const best = aimed(scene, plate.x, rx);
  const dbm = dbmAt(scene, [plate], rx);
  const curve = chart(figure, "Power against the plate's tilt", {
    x: [-25, 25],
    y: mapRange(scene, 40, 0),
    xLabel: "Tilt (°): negative is face up, positive face down",
    yLabel: "Received power (dBm)",
    grow: 0,
    height: 210,
  });
  curve.curve((tilt) => dbmAt(scene, [{ ...plate, tilt: radians(tilt) }], rx), "lobe");
  curve.marker([degrees(plate.tilt), dbm], "turn");
  readout(figure, "Received power", dbmText(dbm));
  readout(figure, "Against a perfect aim", changeText(dbm - dbmAt(scene, [best], rx)));
  readout(figure, "Tilt", tiltText(plate.tilt), "turn");
  button(figure, "Aim", () => Object.assign(plate, best));
  note(figure, "Drag the three heights, and tilt the plate by its lever.");
};

/** Up to `count` aimed plates at Lemma 3's spacing, round the best place. @param {Scene} scene @param {number} count */
function aimedRow(scene, count) {
  const [rx] = scene.corners;
  const best = flexibleForPoint(scene);
  const row = [best];
  for (const side of [-1, 1]) {
    for (let plate = best, n = 1; n < count; n++) {
      plate = aimed(scene, plate.x + side * spacing(scene, plate, rx), rx);
      if (plate.x !== clamp(plate.x, ...scene.rail)) break;
      row.push(plate);
    }
  }
  row.sort((a, b) => dbmAt(scene, [b], rx) - dbmAt(scene, [a], rx));
  return row.slice(0, count).sort((a, b) => a.x - b.x);
}

FIGURES.wall_or_plates = (figure, state) => {
  const { scene } = state;
  const [[rx], [start, end]] = [scene.corners, scene.rail];
  const plates = (state.plates = aimedRow(scene, 6));
  const mirror = specularPoint(scene, rx);
  const onWall = start <= mirror && mirror <= end;
  const plot = siteView(figure, [
    [start, 0],
    [130, 0],
  ]);
  const image = /** @type {Point} */ ([scene.tx[0], -scene.tx[1]]);
  const [first, last] = [start, end].map((x) =>
    towards([x, 0], bearingOf(image, [x, 0]), plot.far),
  );
  plot.fill([[start, 0], [end, 0], last, first], BEAM, 0.3);
  plot.fill(rectangle([start, end, 0, plot.span(9)]), "muted");
  drawRays(plot, scene, plateAt(mirror), rx, onWall ? { width: 2 } : { dash: DOTTED });
  for (const plate of plates) plot.line([pivot(plate), rx], "plate", { width: 1, alpha: 0.3 });
  drawSite(plot, scene);
  drawPlates(plot, scene, plates);
  plot.dot([mirror, 0], "lobe");
  plot.text([mirror, 0], "specular point", "lobe", { dx: 16, dy: 14, align: "left" });
  const reach = /** @type {Point} */ ([start + 10 * scene.plate[0], plot.box[1]]);
  const grip = railGrip(plot, end, reach, (to) => (scene.rail[1] = to));
  plot.handle("Wall's end", { ...grip, colour: "ink", small: true });
  dragRx(plot, scene);

  const [wall, row] = [toDbm(concreteWallPower(scene, ...rx)), dbmAt(scene, plates, rx)];
  const rows = [
    {
      name: onWall ? "The bare wall" : "A longer wall",
      dbm: wall,
      colour: onWall ? "lobe" : "faint",
    },
    { name: `${countText(plates.length, "plate")}, aimed`, dbm: row, colour: "plate" },
  ];
  powerBars(figure, rows, mapRange(figure.home.scene, 40, 22));
  readout(figure, "Specular point", onWall ? "on the wall" : "off the wall", "lobe");
  readout(
    figure,
    "Plates against the wall",
    onWall ? changeText(row - wall) : "plates needed",
    "plate",
  );
  readout(figure, "Specular point at", metresText(mirror), "lobe");
  readout(figure, "The wall ends at", metresText(end));
  note(
    figure,
    "Drag the wall's end and the receiver. The wall is smooth concrete; the waves that bend round its ends are left out.",
  );
};

FIGURES.two_plates_apart = (figure, state) => {
  const { scene } = state;
  const [rx] = scene.corners;
  const plates = (state.plates = state.plates.map(({ x }) => aimed(scene, x, rx)));
  const field = new Field(scene, plates);
  /** The mean over the band, for amplitudes that are constant across it. @param {number} x @param {number} y */
  const overBand = (x, y) => {
    field.trace(x, y);
    const overlap = sinc(field.halfBandPhase * (field.paths[1] - field.paths[0]));
    return (
      field.expected() +
      2 *
        field.amplitudes[0] *
        field.amplitudes[1] *
        Math.cos(field.phase(1) - field.phase(0)) *
        overlap
    );
  };

  const [left, right] = bounds(figure.home.plates.map(pivot));
  const strip = closeUp(figure, left - 20 * scene.plate[0], right + 12 * scene.plate[0], 0.05, {
    height: 90,
  });
  const plot = siteView(figure, [], { grow: 1, height: 260, minor: true });
  strip.fill(rectangle(strip.box), "sky", 0.16);
  drawRail(strip, scene);
  caption(strip, "Close-up");
  for (const plate of plates) drawRays(plot, scene, plate, rx, { width: 1 });
  drawSite(plot, scene);
  plates.forEach((plate, m) => {
    const [other, room] = [plates[1 - m].x, 1.6 * scene.plate[0]];
    drawRays(strip, scene, plate, rx, { width: 1 });
    for (const panel of [plot, strip]) drawPlate(panel, scene, plate, "plate", 6);
    dragPlate(
      strip,
      plate,
      plate.x < other ? [scene.rail[0], other - room] : [other + room, scene.rail[1]],
      `Plate ${m + 1}`,
    );
  });

  const levels = mapRange(figure.home.scene, 30, 7);
  const near = view(
    figure,
    "The ground round the receiver",
    [rx[0] - 10, rx[0] + 10, rx[1] - 8, rx[1] + 8],
    { height: 260 },
  );
  powerMap(near, { key: [scene, plates], work: 4 }, overBand, levels, rectangle(near.box));
  near.line(
    [
      [rx[0] - 10, rx[1]],
      [rx[0] + 10, rx[1]],
    ],
    "#ffffff",
    { width: 1, dash: DASHED },
  );
  near.dot(rx, "rx");
  near.text([rx[0], near.box[3]], "Coherent power, mean over the band", "ink", { dy: 14 });

  const walk = chart(figure, "Power along the dashed line", {
    x: [-10, 10],
    y: [levels[0], levels[1] + 15],
    xLabel: "Walk along the dashed line (m)",
    yLabel: "Power (dBm)",
    grow: 0,
    height: 210,
  });
  walk.curve((dx) => toDbm(overBand(rx[0] + dx, rx[1])), "lobe", { width: 1.3 });
  walk.curve((dx) => toDbm(field.power(rx[0] + dx, rx[1], "assured")), "plate");
  legend(walk, { "mean coherent power": "lobe", "assured power": "plate" });

  const bandwidth = scene.bandwidth ?? 0;
  readout(figure, "Assured power", dbmText(toDbm(field.power(...rx, "assured"))), "plate");
  readout(figure, "Expected power", dbmText(toDbm(field.expected())));
  readout(figure, "The paths differ by", metresText(Math.abs(field.paths[1] - field.paths[0])));
  readout(figure, "c₀ / B", metresText(SPEED_OF_LIGHT / bandwidth));
  bandSlider(figure, scene);
  note(figure, "Pull the plates apart. Each stays aimed at the receiver.");
};

/** @param {Figure} figure @param {Scene} scene */
function bandSlider(figure, scene) {
  const megahertz = (scene.bandwidth ?? 0) / 1e6;
  slider(figure, "Bandwidth B", {
    value: megahertz,
    range: [1, 160],
    step: 1,
    text: `${Number(megahertz.toPrecision(3))} MHz`,
    set: (value) => (scene.bandwidth = value * 1e6),
  });
}

/** A made-up town, in metres. @type {Point[][]} */
const TOWN = [
  rectangle([2, 40, -30, -8]),
  [
    [54, -26],
    [104, -22],
    [103, -6],
    [53, -10],
  ],
  [
    [120, -44],
    [156, -58],
    [166, -32],
    [130, -18],
  ],
  [
    [44, -96],
    [84, -96],
    [84, -54],
    [62, -54],
    [62, -68],
    [44, -68],
  ],
  rectangle([0, 26, -112, -74]),
  rectangle([140, 166, -112, -72]),
  rectangle([52, 122, -128, -114]),
];

FIGURES.find_a_wall = (figure, { scene }) => {
  const plot = view(figure, "A town from above", [-8, 174, -134, 0], { height: 440 });
  const walls = TOWN.flatMap(edges);
  const middle = middleOf(scene.corners);
  plot.fill(rectangle(plot.box), "sky", 0.14);
  // One path for every shadow, so that they do not darken each other.
  plot.pen.beginPath();
  for (const [a, b] of walls.filter((wall) => turning(...wall, scene.tx) > 0)) {
    const far = [b, between(a, b, 0.5), a].map((end) =>
      towards(end, bearingOf(scene.tx, end), plot.far),
    );
    plot.pen.moveTo(...plot.pixel(a));
    for (const place of [b, ...far]) plot.pen.lineTo(...plot.pixel(place));
  }
  plot.ink(SHADOW, 0.35);
  plot.pen.fill();
  for (const building of TOWN) drawBuilding(plot, building);
  const both = stretchesInSight(TOWN, [scene.tx, ...scene.corners]);
  for (const stretch of stretchesInSight(TOWN, [scene.tx]))
    plot.line(stretch, "tx", { width: 2.5 });
  for (const stretch of stretchesInSight(TOWN, scene.corners))
    plot.line(stretch, "rx", { width: 2.5 });
  for (const stretch of both) {
    plot.line([scene.tx, between(...stretch, 0.5), middle], "plate", { width: 1, dash: DASHED });
    plot.line(stretch, "paper", { width: 9 });
    plot.line(stretch, "plate", { width: 6 });
  }
  plot.fill(scene.corners, "rx", 0.3);
  drawTarget(plot, scene);
  drawTx(plot, scene);
  plot.text(middle, "target", "rx", { dy: 28, bold: true });
  const bar = /** @type {Point[]} */ ([
    [plot.box[0] + 6, -129],
    [plot.box[0] + 26, -129],
  ]);
  plot.line(bar, "ink");
  plot.text(between(bar[0], bar[1], 0.5), "20 m", "ink", { dy: -11, plain: true });

  /** @param {Point} place */
  const outdoors = (place) => !TOWN.some((building) => contains(building, ...place));
  dragPlace(plot, "Transmitter", scene.tx, "tx", (to) => outdoors(to) && (scene.tx = to));
  dragPlace(plot, "Target", middle, "rx", (to) => {
    const moved = shifted(scene.corners, to);
    if (moved.every((corner) => corner[1] < 0 && outdoors(corner))) scene.corners = moved;
  });
  const lengths = both.map((stretch) => distance(...stretch));
  const hidden = scene.corners.filter((corner) => blocked(walls, scene.tx, corner)).length;
  readout(
    figure,
    "Facade that sees both",
    metresText(
      lengths.reduce((a, b) => a + b, 0),
      0,
    ),
    "plate",
  );
  readout(figure, "Longest stretch", metresText(Math.max(0, ...lengths), 0), "plate");
  readout(
    figure,
    "Direct path",
    hidden === scene.corners.length ? "blocked" : hidden ? "partly blocked" : "clear",
  );
  note(
    figure,
    "Drag either end. A blue facade sees the transmitter, a red one the target's corners, a green one both.",
  );
};
