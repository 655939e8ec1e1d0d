// Chapters 5, 8 and 10: the two sweeps step by step, and the reader's tries to beat them.

/** @param {Plot} plot @param {Plate[]} plates */
function numberPlates(plot, plates) {
  plates.forEach((plate, m) =>
    plot.text(pivot(plate), `${m + 1}`, "plate", { dy: 24, bold: true }),
  );
}

/** @param {Figure} figure @param {State} state @param {(scene: Scene) => Sweep} algorithm */
function stepThrough(figure, state, algorithm) {
  const { scene, values } = state;
  const { steps, failure } = figure.remember("sweep", scene, () => algorithm(scene));
  const shown = steps.slice(0, values.step);
  const plates = (state.plates = platesOf(shown));
  const latest = shown.at(-1);
  const done = shown.length === steps.length && !failure;
  const worst = surveyed(figure, plates);

  const home = figure.home.scene;
  const box = boxAround([home.tx, ...home.corners]);
  const plot = view(figure, "The site from above", box, { grow: 0, height: 440 });
  for (const plate of plates) drawLobe(plot, scene, plate, plate === plates.at(-1) ? 0.4 : 0.14, 0);
  const field = new Field(scene, plates);
  const job = { key: [scene, plates], work: workOf(scene, plates, "expected") / 2 };
  /** @type {(x: number, y: number) => number} */
  const inArea = (x, y) => (y < top && y > bottom && x > left && x < right ? field.power(x, y) : 0);
  const [left, right, bottom, top] = bounds(scene.corners).map(
    (edge, i) => edge + plot.span(i % 2 ? 6 : -6),
  );
  plot.within(scene.corners, () => powerMap(plot, job, inArea, mapRange(home), scene.corners));
  colourBar(plot, mapRange(home));
  for (const plate of plates) drawLobe(plot, scene, plate, 0, plate === plates.at(-1) ? 1 : 0.35);
  if (latest) drawRays(plot, scene, latest);
  drawSite(plot, scene);
  drawPlates(plot, scene, plates);
  if (done) drawWorst(plot, worst);
  else if (latest) {
    const side = sweepSide(scene);
    for (const [name, point, dx] of /** @type {const} */ ([
      ["start", latest.start, 24],
      ["end", latest.end, -22],
    ])) {
      if (!point) continue;
      plot.dot(point, "ink", 4);
      plot.text(point, name, "ink", { dx: side * dx, dy: -14 });
    }
  }
  dragCorners(plot, scene);

  readout(figure, "Worst expected power", dbmText(worst.dbm));
  readout(
    figure,
    "The algorithm uses",
    failure ? "no answer" : countText(steps.length, "plate"),
    "plate",
  );
  readout(figure, "Latest plate", latest ? `x = ${metresText(latest.x, 2)}` : "none", "plate");
  slider(figure, "Step", {
    value: shown.length,
    range: [1, Math.max(steps.length, 1)],
    step: 1,
    text: `plate ${shown.length} of ${steps.length}`,
    colour: "lobe",
    // At the last step, go on showing every plate while the area changes.
    set: (step) => (values.step = step < steps.length ? step : MAX_PLATES),
  });
  note(
    figure,
    failure || "Step through the plates, and drag the area's corners.",
    failure ? "rx" : "muted",
  );
  return { steps, latest };
}

FIGURES.algorithm_2 = (figure, state) => void stepThrough(figure, state, movableSweep);

FIGURES.algorithm_4 = (figure, state) => {
  const { scene } = state;
  const { steps, latest } = stepThrough(figure, state, flexibleSweep);
  const [left, right] = bounds(steps.length ? steps.map(pivot) : [scene.tx]);
  const plot = closeUp(figure, left - 3 * scene.plate[0], right + 3 * scene.plate[0], 0.1, {
    height: 130,
  });
  for (const plate of state.plates) {
    const bearing = bearingFor(scene, plate, 0);
    const [a, b] = plateEnds(plate, scene.plate[0]);
    const strip = [a, b, towards(b, bearing, plot.far), towards(a, bearing, plot.far)];
    plot.fill(strip, BEAM, plate.x === latest?.x ? 0.5 : 0.18);
  }
  drawRail(plot, scene);
  caption(plot, "Close-up");
  drawPlates(plot, scene, state.plates);
  numberPlates(plot, state.plates);
  readout(figure, "Its turn ω", latest ? angleText(latest.omega) : "none", "turn");
};

/**
 * The reader's own plates on the map, with their score beside some others.
 * @param {Figure} figure @param {State} state @param {Record<string, Plate[]>} rivals
 */
function contest(figure, { scene, plates }, rivals) {
  const faults = violations(scene, plates);
  const worst = surveyed(figure, plates);
  const plot = siteView(figure, [], { height: 320 });
  drawCoverage(plot, scene, plates, mapRange(scene));
  drawSite(plot, scene);
  drawPlates(plot, scene, plates, faults);
  drawWorst(plot, worst);
  plot.text([plot.box[1], 0], "Whole site", "muted", { dy: 16, align: "right" });

  const scores = Object.entries(rivals).map(([name, layout]) => {
    const { dbm } = figure.remember(name, [scene, layout], () => survey(scene, layout));
    return { name, dbm, colour: "muted" };
  });
  const yours = {
    name: faults.length ? "You, infeasible" : "You",
    dbm: worst.dbm,
    colour: faults.length ? "rx" : "plate",
  };
  // With one rival, the readouts say all that bars would.
  if (scores.length > 1) {
    powerBars(figure, [yours, ...scores], mapRange(scene, 25, -2), "Worst expected power (dBm)");
  }
  readout(figure, "Worst expected power", dbmText(worst.dbm), yours.colour);
  for (const { name, dbm } of scores) {
    const lead = worst.dbm - dbm;
    readout(figure, `Against ${name}`, Number.isFinite(lead) ? changeText(lead) : "no contest");
  }
  return faults;
}

FIGURES.beat_algorithm_2 = (figure, state) => {
  const { scene, plates } = state;
  const home = figure.home.scene;
  const [left, right] = bounds([
    ...figure.home.plates.map(pivot),
    ...home.corners.map((c) => pivot(plateAt(specularPoint(home, c)))),
  ]);
  const plot = closeUp(figure, left - 4 * scene.plate[0], right + 4 * scene.plate[0], 0.05, {
    height: 90,
  });
  const rival = figure.remember("sweep", scene, () => platesOf(movableSweep(scene).steps));
  const faults = contest(figure, state, { "Algorithm 2": rival });
  drawRail(plot, scene);
  caption(plot, "Close-up");
  drawPlates(plot, scene, plates, faults);
  numberPlates(plot, plates);
  plates.forEach((plate, m) => dragPlate(plot, plate, scene.rail, `Plate ${m + 1}`));
  note(
    figure,
    faults[0]?.text ?? "Drag the plates to lift the worst place.",
    faults.length ? "rx" : "muted",
  );
};

FIGURES.beat_algorithm_4 = (figure, state) => {
  const { scene, plates, rival } = state;
  const [left, right] = bounds(figure.home.plates.map(pivot));
  const plot = closeUp(figure, left - 3 * scene.plate[0], right + 4 * scene.plate[0], 0.17, {
    height: 170,
  });
  const paper = figure.remember("sweep", scene, () => platesOf(flexibleSweep(scene).steps));
  const faults = contest(figure, state, {
    "Algorithm 4": paper,
    ...(rival.length && { optimize: rival }),
  });
  drawInLight(plot, scene, plates);
  caption(plot, "Close-up");
  plates.forEach((plate, m) => {
    drawLobe(plot, scene, plate, 0.5, 0);
    dragPlate(plot, plate, scene.rail, `Plate ${m + 1}`);
    dragTurn(plot, plate, -plot.box[2] / plot.span(1) - 14, `Plate ${m + 1}'s turn`);
  });
  drawPlates(plot, scene, plates, faults);
  numberPlates(plot, plates);
  note(
    figure,
    faults[0]?.text ?? "Slide the plates, and turn them by their levers.",
    faults.length ? "rx" : "muted",
  );
};
