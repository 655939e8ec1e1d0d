// Chapters 11 and 13, and the installation guide: the near field, phases, and a misaimed plate.

FIGURES.phasors = (figure, { scene, plates, values }) => {
  const rx = /** @type {Point} */ ([values.x, values.y]);
  const [left, right, bottom, top] = bounds(scene.corners);
  const margin = 0.06 * (right - left);
  const box = /** @type {Box} */ ([
    left - margin,
    right + margin,
    bottom - 4 * margin,
    top + margin,
  ]);
  const plot = view(figure, "The area, with phases", box, { grow: 1.5 });
  const levels = mapRange(scene, 30, 7);
  plot.within(scene.corners, () => drawCoverage(plot, scene, plates, levels, "coherent"));
  colourBar(plot, levels);
  drawTarget(plot, scene);
  plot.dot(rx, "rx", 4);
  plot.handle("Receiver", {
    at: rx,
    colour: "rx",
    text: placeText(rx),
    move: (to) => ([values.x, values.y] = [clamp(to[0], left, right), clamp(to[1], bottom, top)]),
  });

  const field = new Field(scene, plates);
  field.trace(...rx);
  const unit = Math.sqrt(field.expected());
  const dial = view(figure, "The plates' phasors, head to tail", [-1.5, 1.5, -1.35, 1.9], {
    height: 300,
  });
  dial.line(
    linspace(0, 2 * Math.PI, 73).map((angle) => towards([0, 0], angle, 1)),
    "muted",
    { width: 1, dash: DASHED },
  );
  dial.text([0, -1], "expected", "muted", { dy: 12, plain: true });
  // Only differences of phase matter. Measured from their mean, the phasors rotate least.
  const middle = field.paths.reduce((sum, path) => sum + path) / plates.length;
  const phasors = plates.map((_, m) => {
    const phase = -field.wavenumber * (field.paths[m] - middle);
    return towards([0, 0], phase + Math.PI / 2, field.amplitudes[m] / unit);
  });
  headToTail(dial, phasors, "plate");
  dial.text([0, 1.8], "One phasor for each plate", "plate", { plain: true });
  dial.text([0, 1.8], "and their sum", "rx", { plain: true, dy: 16 });

  const [coherent, expected] = [toDbm(field.coherent()), toDbm(field.expected())];
  readout(figure, "Coherent power", dbmText(coherent), "rx");
  readout(figure, "Expected power", dbmText(expected));
  readout(figure, "Difference", changeText(coherent - expected));
  note(figure, "Walk the receiver across the fades. The arrow keys take small steps.");
};

FIGURES.near_field = (figure, { scene, plates: [plate] }) => {
  const [rx] = scene.corners;
  const [range, bearing] = [distance(pivot(plate), rx), reflection(plate.x, rx)];
  const mirror = bearingFor(scene, plate, 0);
  const [integral, field] = [integralPower(scene, plate), new Field(scene, [plate])];
  /** @param {number} length @param {number} angle */
  const place = (length, angle) => {
    scene.corners = [
      towards(pivot(plate), clamp(angle, mirror - 0.52, mirror + 0.52), clamp(length, 2, 100)),
    ];
  };

  // The view closes in with the receiver, so that the plate grows to its true size.
  const plot = view(
    figure,
    "The beam, by the integral",
    [plate.x - 0.4 * range, plate.x + range, -1.15 * range, 0.14 * range],
    { height: 300 },
  );
  const strongest = Math.max(
    ...linspace(-0.3, 0.3, 31).map((off) =>
      integral(...towards(pivot(plate), mirror + off, range)),
    ),
  );
  glow(plot, { key: [scene.tx, scene.plate, scene.wavelength, plate], work: 30 }, (x, y) =>
    y < 0
      ? Math.sqrt((integral(x, y) * Math.hypot(x - plate.x, y)) / (strongest * range)) * 0.8
      : 0,
  );
  plot.line(
    linspace(mirror - 0.52, mirror + 0.52, 40).map((angle) => towards(pivot(plate), angle, range)),
    "muted",
    { width: 1, dash: DASHED },
  );
  drawRail(plot, scene);
  drawTarget(plot, scene);
  drawPlate(plot, scene, plate, "plate", 4);
  plot.handle("Receiver's direction", {
    at: rx,
    colour: "rx",
    value: degrees(bearing - mirror),
    range: [-30, 30],
    text: `${angleText(bearing - mirror)} off the specular ray`,
    move: (to) => place(range, bearingOf(pivot(plate), to)),
    nudge: (steps) => place(range, bearing + radians(steps / 4)),
  });

  /** @param {number} off in degrees */
  const onArc = (off) => towards(pivot(plate), mirror + radians(off), range);
  const peak = toDbm(field.power(...onArc(0)));
  const curve = chart(figure, "The formula's beam beside the integral's", {
    x: [-30, 30],
    y: [peak - 38, peak + 2],
    xLabel: "Angle from the specular ray (°)",
    yLabel: "Received power (dBm)",
    height: 280,
  });
  const [exact, formula] = [toDbm(integral(...rx)), toDbm(field.power(...rx))];
  curve.curve((off) => toDbm(field.power(...onArc(off))), "ink", { width: 1.2, dash: DASHED });
  curve.curve((off) => toDbm(integral(...onArc(off))), "lobe");
  curve.marker([degrees(bearing - mirror), exact], "rx");
  readout(figure, "The formula's error", changeText(formula - exact));
  readout(figure, "Integral (solid)", dbmText(exact), "lobe");
  readout(figure, "Formula (dashed)", dbmText(formula));
  readout(figure, "Fraunhofer distance", metresText(farFieldDistance(scene), 0), "plate");
  slider(figure, "Receiver's distance", {
    value: range,
    range: [2, 100],
    step: Math.log10(50) / 200.001,
    log: true,
    text: metresText(range),
    colour: "rx",
    set: (length) => place(length, bearing),
  });
  note(figure, "Change the distance, and drag the receiver along the arc.");
};

FIGURES.misaimed_plate = (figure, { scene, plates, rival, values }) => {
  const combine = COMBINES[values.combine];
  const promise = figure.remember("promise", [scene, rival], () =>
    survey(scene, rival, combine),
  ).dbm;
  const worst = surveyed(figure, plates, combine);
  const chosen = Math.min(values.chosen, plates.length - 1);
  const plate = plates[chosen];
  const plot = siteView(figure);
  drawCoverage(
    plot,
    scene,
    plates,
    rangeBelow((Number.isFinite(promise) ? promise : worst.dbm) + 5, 20),
    combine,
  );
  drawLobe(plot, scene, plate, 0);
  drawRays(plot, scene, plate);
  drawSite(plot, scene);
  drawPlates(plot, scene, plates, violations(scene, plates));
  drawWorst(plot, worst);
  dragTurn(plot, plate, 110);

  // The mounting table counts turns anticlockwise on the site, which the rail's view may mirror.
  const error = values.handed * (plate.omega - rival[chosen].omega);
  const loss = worst.dbm - promise;
  readout(figure, `Worst ${combine} power`, dbmText(worst.dbm));
  const [x, y] = middleOf(scene.corners);
  readout(figure, "Beam moved by", metresText(Math.abs(2 * error) * Math.hypot(x - plate.x, y)));
  readout(
    figure,
    "Against the plan",
    Number.isFinite(loss) ? changeText(loss) : "a null",
    loss < -1 ? "rx" : "ink",
  );
  slider(figure, "Which plate", {
    value: chosen + 1,
    range: [1, plates.length],
    step: 1,
    text: `plate ${chosen + 1} of ${plates.length}`,
    colour: "plate",
    set: (number) => (values.chosen = number - 1),
  });
  slider(figure, "Its error in turn", {
    value: degrees(error),
    range: [-5, 5],
    step: 0.05,
    text: angleText(error, 2),
    colour: "turn",
    set: (angle) => (plate.omega = rival[chosen].omega + values.handed * radians(angle)),
  });
  note(figure, "Turn any of the plates off its aim. The wall runs along the top, from its start.");
};
