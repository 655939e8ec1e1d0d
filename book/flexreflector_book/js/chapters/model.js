// Chapter 1: what one plate does.

FIGURES.little_sources = (figure, { scene, values }) => {
  const count = values.sources;
  const width = scene.plate[0] / scene.wavelength;
  const beta = reflection(0, scene.corners[0]);
  /** Each source's place on the strip, in wavelengths. */
  const places = linspace(-0.5, 0.5, count).map((share) => (share * width * (count - 1)) / count);
  /** The phasors' sum, for a deflection; a geometric series. @param {number} delta */
  const sum = (delta) => sinc(Math.PI * width * delta) / sinc((Math.PI * width * delta) / count);

  const reach = 12;
  const plot = view(figure, "Sources on a strip, and their beam", [-13.5, 13.5, -13.5, 2.5], {
    grow: 1.5,
  });
  const bearings = linspace(-Math.PI / 2, Math.PI / 2, 721);
  const pattern = bearings.map((angle) =>
    towards([0, 0], angle, reach * Math.abs(sum(Math.sin(angle)))),
  );
  plot.line(
    bearings.map((angle) => towards([0, 0], angle, reach)),
    "faint",
  );
  plot.fill(pattern, "beam", 0.45);
  plot.line(pattern, "lobe", { width: 1 });
  const rx = towards([0, 0], beta, reach);
  for (const x of places) {
    const length = 0.85 * reach - x * Math.sin(beta);
    plot.line([[x, 0], towards([x, 0], beta, length)], "rx", { width: 1, alpha: 0.12 + 1 / count });
  }
  plot.line(
    [
      [0, 0],
      [0, -reach],
    ],
    "muted",
    { width: 1, dash: DASHED },
  );
  plot.line(
    [
      [-width / 2, 0],
      [width / 2, 0],
    ],
    "plate",
    { width: 9, alpha: 0.25 },
  );
  for (const x of places)
    plot.dot([x, 0], "plate", clamp((0.4 * width) / count / plot.span(1), 1, 3.5), 0);
  plot.text([0, 0], `${fixed(width)} wavelengths`, "plate", { dy: -18, plain: true });
  plot.dot(rx, "rx", 5.5);
  /** @param {number} angle */
  const look = (angle) => {
    scene.corners = [towards([0, 0], clamp(angle, -1.5, 1.5), distance([0, 0], scene.corners[0]))];
  };
  plot.handle("Receiver's direction", {
    at: rx,
    colour: "rx",
    value: degrees(beta),
    range: [-86, 86],
    text: `β = ${angleText(beta)}`,
    move: (to) => look(bearingOf([0, 0], to)),
    nudge: (steps) => look(beta + radians(steps / 2)),
  });

  const chain = view(figure, "The sources' phasors, head to tail", [-0.35, 1.1, -0.6, 0.6], {
    height: 230,
  });
  const phases = places.map((x) => 2 * Math.PI * x * Math.sin(beta));
  chain.line(
    [
      [0, 0],
      [1, 0],
    ],
    "faint",
    { dash: DASHED },
  );
  headToTail(
    chain,
    phases.map((phase) => [Math.cos(phase) / count, Math.sin(phase) / count]),
    "plate",
  );
  chain.text([0.4, 0.55], "One phasor for each source", "plate", { plain: true });
  chain.text([0.4, 0.55], "and their sum", "rx", { plain: true, dy: 16 });

  const curve = chart(figure, "The beam against direction", {
    x: [-90, 90],
    y: [0, 1],
    xLabel: "Receiver's direction β (°)",
    yLabel: "Array factor (dashed: a solid plate's)",
    grow: 0,
    height: 170,
  });
  curve.curve((angle) => sum(Math.sin(radians(angle))) ** 2, "lobe");
  curve.curve((angle) => arrayFactor(scene, Math.sin(radians(angle))), "ink", {
    width: 1,
    dash: DASHED,
  });
  curve.marker([degrees(beta), sum(Math.sin(beta)) ** 2], "rx");

  readout(figure, "Direction β", angleText(beta), "rx");
  readout(figure, "Array factor", percentText(sum(Math.sin(beta)) ** 2), "lobe");
  readout(figure, "A solid plate's", percentText(arrayFactor(scene, Math.sin(beta))));
  slider(figure, "Sources", {
    value: count,
    range: [2, 50],
    step: 1,
    text: countText(count, "source"),
    colour: "plate",
    set: (value) => (values.sources = value),
  });
  widthSlider(figure, scene, 12);
  note(figure, "Drag the receiver along the arc.");
};

/** @param {Figure} figure @param {Scene} scene @param {number} most in wavelengths */
function widthSlider(figure, scene, most) {
  const width = scene.plate[0] / scene.wavelength;
  slider(figure, "Width L₁", {
    value: width,
    range: [1, most],
    step: 0.1,
    text: `${metresText(scene.plate[0], 2)}, ${fixed(width)} wavelengths`,
    colour: "plate",
    set: (value) => (scene.plate[0] = value * scene.wavelength),
  });
}

/** The normal, and α and β on either side of it. @param {Plot} plot @param {Scene} scene @param {Plate} plate @param {Point} rx */
function drawFaceAngles(plot, scene, plate, rx) {
  const centre = pivot(plate);
  plot.line([centre, towards(centre, plate.omega, plot.span(100))], "muted", {
    width: 1,
    dash: DASHED,
  });
  plot.angle(centre, plate.omega, bearingOf(centre, scene.tx), 44, "tx", "α");
  plot.angle(centre, plate.omega, bearingOf(centre, rx), 56, "rx", "β");
}

FIGURES.one_plate = (figure, { scene, plates: [plate] }) => {
  const [rx] = scene.corners;
  const plot = siteView(figure, [
    [-20, 0],
    [130, 0],
  ]);
  drawBeam(plot, scene, plate);
  drawFaceAngles(plot, scene, plate, rx);
  drawRays(plot, scene, plate, rx);
  drawSite(plot, scene);
  drawPlate(plot, scene, plate, "plate", (4 * scene.plate[0]) / scene.wavelength);
  dragRx(plot, scene);

  const [alpha, beta] = faceAngles(scene, plate, rx);
  const delta = deflection(scene, plate, rx);
  lobeChart(figure, scene, 0.6).marker([delta, arrayFactor(scene, delta)], "rx");
  readout(figure, "Received power", dbmText(dbmAt(scene, [plate], rx)));
  readout(figure, "Angle of incidence α", angleText(alpha), "tx");
  readout(figure, "Scattering angle β", angleText(beta), "rx");
  readout(figure, "Δ = sin β − sin α", fixed(delta, 3), "lobe");
  widthSlider(figure, scene, 20);
  note(figure, "Drag the receiver through the beam. The plate is drawn larger than life.");
};
