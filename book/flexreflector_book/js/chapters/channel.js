// Chapter 13: each plate's path, and the frequency response that the paths make.

/** @typedef {{size: number, phase: number, delay: number}} Path its gain is size · exp(j phase) */

/** One path for each plate, as `channel.paths` gives it. @param {Scene} scene @param {Plate[]} plates @param {Point} rx @returns {Path[]} */
function pathsTo(scene, plates, rx) {
  const field = new Field(scene, plates);
  field.trace(...rx);
  return plates.map((_, m) => ({
    size: field.amplitudes[m] / Math.sqrt(toWatts(scene.tx_power_dbm)),
    phase: field.ownPhase(m) - field.wavenumber * field.paths[m] - Math.PI / 2,
    delay: field.paths[m] / SPEED_OF_LIGHT,
  }));
}

/** |H|² at an offset from the carrier. @param {Path[]} paths @param {number} offset */
function responseAt(paths, offset) {
  let [real, imaginary] = [0, 0];
  for (const { size, phase, delay } of paths) {
    real += size * Math.cos(phase - 2 * Math.PI * offset * delay);
    imaginary += size * Math.sin(phase - 2 * Math.PI * offset * delay);
  }
  return real * real + imaginary * imaginary;
}

/** The highest |H|² in a band of 20 MHz, over the lowest. @param {Path[]} paths */
function rippleOf(paths) {
  const ratios = linspace(-10e6, 10e6, 11).map((offset) => responseAt(paths, offset));
  return Math.max(...ratios) / Math.min(...ratios);
}

/** The rms delay spread, in seconds. @param {Path[]} paths */
function delaySpread(paths) {
  /** @param {(path: Path) => number} f */
  const weighted = (f) => paths.reduce((sum, path) => sum + path.size ** 2 * f(path), 0);
  const mean = weighted((path) => path.delay) / weighted(() => 1);
  return Math.sqrt(weighted((path) => (path.delay - mean) ** 2) / weighted(() => 1));
}

/**
 * A site whose plates stay aimed at Rx while they are dragged, or spaced evenly about their mean.
 * @param {Figure} figure @param {Plot} plot @param {Point} shown the stretch of the rail in view
 */
function rowKeptAimed(figure, plot, shown) {
  const { scene, plates } = figure.state;
  const [rx] = scene.corners;
  /** @type {Point} */
  const range = [Math.max(shown[0], scene.rail[0]), Math.min(shown[1], scene.rail[1])];
  /** @param {Plate} plate @param {number} x */
  const stand = (plate, x) => Object.assign(plate, aimed(scene, clamp(x, ...range), rx));
  for (const plate of plates) drawRays(plot, scene, plate, rx, { width: 1, alpha: 0.7 });
  drawRail(plot, scene);
  drawTx(plot, scene);
  const faults = violations(scene, plates);
  const faulty = new Set(faults.flatMap((fault) => fault.plates));
  plates.forEach((plate, m) => {
    const colour = faulty.has(m) ? "rx" : "plate";
    drawPlate(plot, scene, plate, colour, 12);
    const grip = railGrip(plot, plate.x, range, (x) => stand(plate, x));
    plot.handle(`Plate ${m + 1}`, { ...grip, colour, small: true });
  });

  const row = [...plates].sort((a, b) => a.x - b.x);
  const [first, last, gaps] = [row[0].x, row[row.length - 1].x, Math.max(row.length - 1, 1)];
  const closest = Math.ceil(3.2 * scene.plate[0]) / 2;
  /** @param {number} spacing */
  const spaced = (spacing) => {
    const length = spacing * gaps;
    const start = clamp((first + last - length) / 2, range[0], range[1] - length);
    return row.map((_, m) => aimed(scene, start + m * spacing, rx));
  };
  slider(figure, "Mean spacing", {
    value: (last - first) / gaps,
    range: [closest, Math.floor((range[1] - range[0]) / gaps)],
    step: 0.5,
    text: metresText((last - first) / gaps),
    colour: "plate",
    set(spacing) {
      // Paths so alike can cancel across the band. A few millimetres take the row out of that fade.
      const shifts = spacing === closest ? linspace(0, 0.06, 121) : [0];
      const trials = shifts.map((shift) => spaced(spacing + shift));
      const flattest = least(trials, (trial) => rippleOf(pathsTo(scene, trial, rx)));
      row.forEach((plate, m) => stand(plate, flattest[m].x));
    },
  });
  if (faults.length) note(figure, "The red plates overlap or shade each other.", "rx");
}

FIGURES.delays_and_response = (figure, { scene, plates }) => {
  const site = view(figure, "The rail and Tx, from above", [-78, 68, -66, 14], {
    grow: 0,
    height: 230,
  });
  rowKeptAimed(figure, site, [-70, 60]);
  site.text([68, -58], "on to Rx", "rx", { bold: true });
  const paths = pathsTo(scene, plates, scene.corners[0]);
  /** @param {number} ratio */
  const level = (ratio) => scene.tx_power_dbm + 10 * Math.log10(ratio);
  const range = mapRange(scene, 35, 12);
  const earliest = Math.min(...paths.map((path) => path.delay));
  const excess = paths.map((path) => (path.delay - earliest) * 1e9);

  const profile = chart(figure, "The power delay profile", {
    x: [-10, Math.max(350, ...excess)],
    y: range,
    xLabel: "Delay after the first path (ns)",
    yLabel: "Each path's power (dBm)",
    height: 220,
    minor: true,
  });
  paths.forEach(({ size }, m) => {
    const top = clamp(level(size ** 2), ...range);
    profile.line(
      [
        [excess[m], range[0]],
        [excess[m], top],
      ],
      "plate",
      { width: 2 },
    );
    profile.dot([excess[m], top], "plate", 3.5);
  });

  const response = chart(figure, "The frequency response", {
    x: [-40, 40],
    y: range,
    xLabel: "Offset from the carrier (MHz)",
    yLabel: "Coherent power (dBm)",
    height: 220,
  });
  const expected = level(paths.reduce((sum, path) => sum + path.size ** 2, 0));
  response.band(-10, 10, BEAM, 0.25);
  response.curve(() => expected, "muted", { width: 1, dash: DASHED });
  response.curve((megahertz) => level(responseAt(paths, megahertz * 1e6)), "rx");

  const inBand = linspace(-10e6, 10e6, 201).map((offset) => responseAt(paths, offset));
  const mean = level(inBand.reduce((sum, ratio) => sum + ratio) / inBand.length);
  readout(figure, "RMS delay spread", `${fixed(delaySpread(paths) * 1e9)} ns`, "plate");
  readout(figure, "Mean in the shaded band", dbmText(mean), "rx");
  readout(figure, "Expected power (dashed)", dbmText(expected));
  note(figure, "Drag a plate, or change the spacing. Every plate stays aimed at Rx.");
};
