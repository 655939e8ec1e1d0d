// A site from the side. Each end is drawn at its distance over the ground from one plate.

/**
 * One plate's beam in the upright plane through the target's middle, with handles for the three
 * heights and the tilt.
 * @param {Figure} figure @param {Scene} scene @param {Heights} heights @param {Plate} plate @param {Room} room
 */
function sideView(figure, scene, heights, plate, room = {}) {
  const middle = middleOf(scene.corners);
  const bearing = reflection(plate.x, middle);
  const toTx = distance(pivot(plate), scene.tx);
  const ranges = scene.corners.map((corner) => distance(pivot(plate), corner));
  const [nearest, farthest] = [Math.min(...ranges), Math.max(...ranges)];
  const reach = Math.max(toTx, farthest);
  const tallest = Math.max(0.2 * reach, ...Object.values(figure.home.scene.heights ?? heights));
  const box = /** @type {Box} */ ([-0.08 * reach, 1.08 * reach, -0.08 * reach, 1.3 * tallest]);
  const plot = view(figure, "The site from the side", box, { grow: 0, height: 260, ...room });
  const [centre, tx, rx] = /** @type {Point[]} */ ([
    [0, heights.plates],
    [toTx, heights.tx],
    [(nearest + farthest) / 2, heights.rx],
  ]);

  const [source, phasor] = [new Source(scene, plate), new Complex()];
  const [sin, cos] = [Math.sin(bearing), Math.cos(bearing)];
  // Only the factor in elevation, so that the beam shows even if the plate is turned away.
  glow(plot, { key: [scene, plate], work: 2 }, (range, z) => {
    if (range <= 0 || z <= 0) return 0;
    source.trace(plate.x + range * sin, -range * cos, z - heights.plates);
    const { size } = timesAperture(phasor.set(1, 0), source.up, source.upEdge);
    // Close to a plate its beam is as wide as it is, and no weaker for that.
    return size * Math.max(1, Math.sqrt(Math.abs(source.upEdge) / FAR_FIELD_PHASE));
  });
  plot.fill(rectangle([plot.box[0], plot.box[1], plot.box[2], 0]), "faint", 0.5);
  plot.line(
    [
      [plot.box[0], 0],
      [plot.box[1], 0],
    ],
    "muted",
  );
  for (const { value, text } of ticks(0, reach, plot.frame.width / 80)) {
    plot.text([value, 0], `${text} m`, "muted", { dy: 20, plain: true, size: 11.5 });
  }
  for (const top of [centre, tx, rx]) plot.line([[top[0], 0], top], "muted");
  if (farthest > nearest)
    plot.line(
      [
        [nearest, heights.rx],
        [farthest, heights.rx],
      ],
      "rx",
      { width: 3 },
    );
  plot.arrow(tx, centre, "tx", {}, 0.5);
  plot.arrow(centre, rx, "rx", {}, 0.6);
  const normal = Math.PI / 2 - plate.tilt;
  const face = [-1, 1].map((side) => towards(centre, normal + Math.PI / 2, side * plot.span(20)));
  plot.line(face, "plate", { width: 4.5 });

  for (const [key, name, at, colour] of /** @type {const} */ ([
    ["tx", "Transmitter", tx, "tx"],
    ["plates", "Plate", centre, "plate"],
    ["rx", "Receiver", rx, "rx"],
  ])) {
    plot.dot(at, colour);
    plot.text(at, metresText(heights[key]), colour, { dy: key === "plates" ? -31 : -24 });
    plot.handle(`${name}'s height`, {
      at,
      colour,
      axis: "y",
      text: metresText(heights[key]),
      move: (to) =>
        (heights[key] = Math.max(
          plot.rounded(plot.held(to, 14)[1]),
          key === "plates" ? sizeOf(scene, plate)[1] : 0.1,
        )),
    });
  }
  const lever = towards(centre, normal, Math.min(plot.span(110), 0.7 * Math.min(toTx, nearest)));
  /** @param {number} tilt */
  const set = (tilt) => (plate.tilt = clamp(tilt, -Math.PI / 4, Math.PI / 4));
  plot.line([centre, lever], "turn");
  plot.text(lever, "tilt", "turn", { dy: -20 });
  plot.handle("Plate's tilt", {
    at: lever,
    colour: "turn",
    lever: true,
    axis: "y",
    value: degrees(plate.tilt),
    range: [-45, 45],
    text: tiltText(plate.tilt),
    move: (to) => set(Math.atan2(centre[1] - to[1], to[0])),
    nudge: (steps) => set(plate.tilt - radians(0.1 * steps)),
  });
}
