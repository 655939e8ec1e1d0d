// The two kinds of panel: a view, drawn to one scale, and a chart with axes.

/**
 * @typedef {object} Room
 * @property {number} [grow] a share of the row; 0 takes a whole row
 * @property {number} [height]
 * @property {boolean} [minor] on a phone, the first panel to make way for the others
 */
/** @typedef {Room & {x: Point, y: Point, xLabel: string, yLabel: string}} Axes */

/** The least of 1, 2 and 5 times a power of ten that is `rough` or more. @param {number} rough */
function roundStep(rough) {
  const decade = 10 ** Math.floor(Math.log10(rough));
  return decade * ([1, 2, 5].find((factor) => factor * decade >= rough) ?? 10);
}

/** Round values in a range, about `count` of them. @param {number} low @param {number} high @param {number} count */
function ticks(low, high, count) {
  const step = roundStep((high - low) / count);
  const [first, last] = [Math.ceil(low / step - 1e-9), Math.floor(high / step + 1e-9)];
  const decimals = clamp(-Math.floor(Math.log10(step)), 0, 9);
  return linspace(first * step, last * step, last - first + 1).map((value) => ({
    value,
    text: fixed(value, decimals),
  }));
}

/** A panel that shows at least `box`, at one scale. @param {Figure} figure @param {string} name @param {Box} box @param {Room} room */
function view(figure, name, box, { grow = 1, height = 360, minor = false } = {}) {
  const plot = figure.panel(name, grow, minor);
  const width = plot.node.clientWidth || 300;
  const tallest = Math.min(height, (width * (box[3] - box[2])) / (box[1] - box[0]));
  const rows = Math.round(Math.max(figure.squeeze * tallest, Math.min(height, 150)));
  const scale = Math.min(width / (box[1] - box[0]), rows / (box[3] - box[2]));
  const [x, y] = middleOf(rectangle(box));
  const [reachX, reachY] = [width / scale / 2, rows / scale / 2];
  plot.begin(width, rows);
  plot.frame = { left: 0, top: 0, width, height: rows };
  plot.box = [x - reachX, x + reachX, y - reachY, y + reachY];
  return plot;
}

/** @param {Figure} figure @param {string} name @param {Axes} axes */
function chart(figure, name, { x, y, xLabel, yLabel, grow = 1, height = 250, minor = false }) {
  const plot = figure.panel(name, grow, minor);
  const width = plot.node.clientWidth || 300;
  // A chart with no scale up its side holds rows of text, which cannot close up.
  const rows = yLabel
    ? Math.round(Math.max(figure.squeeze * height, Math.min(height, 160)))
    : height;
  plot.begin(width, rows);
  plot.frame = { left: 42, top: 28, width: width - 56, height: rows - 70 };
  plot.box = [...x, ...y];
  const plain = true;
  for (const { value, text } of yLabel ? ticks(...y, plot.frame.height / 30) : []) {
    plot.line(
      [
        [x[0], value],
        [x[1], value],
      ],
      "faint",
      { width: 1, alpha: 0.7 },
    );
    plot.text([x[0], value], text, "muted", { dx: -6, align: "right", plain });
  }
  plot.line(
    [
      [x[0], y[0]],
      [x[1], y[0]],
    ],
    "muted",
    { width: 1 },
  );
  for (const { value, text } of ticks(...x, plot.frame.width / 42)) {
    const [column, row] = plot.pixel([value, y[0]]);
    plot.line([[value, y[0]], plot.place([column, row + 4])], "muted", { width: 1 });
    plot.text([value, y[0]], text, "muted", { dy: 14, plain });
  }
  plot.text([(x[0] + x[1]) / 2, y[0]], xLabel, "ink", { dy: 32, plain });
  plot.text([x[0], y[1]], yLabel, "ink", { dx: -38, dy: -18, align: "left", plain });
  return plot;
}

/** A range of `depth` dB that ends on the first multiple of 5 above a level. @param {number} dbm @returns {Point} */
function rangeBelow(dbm, depth = 40) {
  const top = Number.isFinite(dbm) ? 5 * Math.ceil(dbm / 5 + 0.1) : -60;
  return [top - depth, top];
}

/** A panel of powers as bars. @param {Figure} figure @param {{name: string, dbm: number, colour: string}[]} rows @param {Point} range */
function powerBars(figure, rows, range, xLabel = "Received power (dBm)") {
  const plot = chart(figure, `${xLabel}, as bars`, {
    x: range,
    y: [-rows.length, 0],
    xLabel,
    yLabel: "",
    height: 70 + 44 * rows.length,
  });
  rows.forEach(({ name, dbm, colour }, i) => {
    plot.fill(rectangle([range[0], clamp(dbm, ...range), -i - 0.8, -i - 0.42]), colour);
    plot.text([range[0], -i - 0.18], name, colour === "faint" ? "muted" : colour, {
      align: "left",
      plain: true,
      bold: true,
    });
    plot.text([range[1], -i - 0.18], dbmText(dbm), "ink", { align: "right", plain: true });
  });
}

/** Arrows laid head to tail, and their sum. @param {Plot} plot @param {Point[]} arrows @param {string} colour */
function headToTail(plot, arrows, colour) {
  /** @type {Point} */
  let tail = [0, 0];
  for (const [dx, dy] of arrows) {
    /** @type {Point} */
    const head = [tail[0] + dx, tail[1] + dy];
    plot.arrow(tail, head, colour, { width: 2 });
    tail = head;
  }
  plot.arrow([0, 0], tail, "rx", { width: 2.5, alpha: 0.85 });
  plot.dot([0, 0], "ink", 2.5);
}

/** The curves' names, each in its colour, down from a chart's top left corner. @param {Plot} plot @param {Record<string, string>} colours by name */
function legend(plot, colours) {
  Object.entries(colours).forEach(([name, colour], i) => {
    const style = { dx: 6, dy: 10 + 17 * i, align: /** @type {const} */ ("left"), bold: true };
    plot.text([plot.box[0], plot.box[3]], name, colour, style);
  });
}

/** A panel's name, in its lower left corner. @param {Plot} plot @param {string} words */
function caption(plot, words) {
  plot.text([plot.box[0], plot.box[2]], words, "muted", {
    dx: 5,
    dy: -10,
    align: "left",
    plain: true,
  });
}
