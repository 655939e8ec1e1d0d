// Pictures computed pixel by pixel: coarse while something moves, and sharp once it rests.

/** @typedef {{key: unknown, work: number}} Job `key` holds all that the picture depends on */

// More work is sharper and slower. Work counts plates × pixels, as `workOf` does.
const RASTER_WORK = { moving: 5e4, resting: 3e6 };
const VIRIDIS_STOPS =
  "440154 48186a 472d7b 424086 3b528b 33638d 2c728e 26828e 21918c 1fa088 28ae80 3fbc73 5ec962 84d44b addc30 d8e219 fde725".split(
    " ",
  );

/** @param {string} hex */
const channels = (hex) => [0, 2, 4].map((i) => parseInt(hex.slice(i, i + 2), 16));

const VIRIDIS = linspace(0, VIRIDIS_STOPS.length - 1, 256).map((place) => {
  const [low, high] = [Math.floor(place), Math.ceil(place)].map((i) => channels(VIRIDIS_STOPS[i]));
  return low.map((level, i) => Math.round(level + (place % 1) * (high[i] - level)));
});

/** 256 pixels, one for each level. @param {(level: number) => number[]} rgba takes 0 to 1 */
function shades(rgba) {
  return new Uint32Array(Uint8ClampedArray.from(linspace(0, 1, 256).flatMap(rgba)).buffer);
}

const SOLID = shades((level) => [...VIRIDIS[Math.round(255 * level)], 255]);
const FADING = shades((level) => [...VIRIDIS[Math.round(255 * level)], 85 * level]);
const GLOWING = shades((level) => [...channels(BEAM.slice(1)), 215 * level]);

/**
 * The frame in each of some shadings. Returns a function that paints one of them, and keeps
 * a share of its opacity on dark paper, where pale lines must show against it.
 * @param {Plot} plot @param {Job} job @param {(x: number, y: number) => number} levelAt from 0 to 1
 * @param {Uint32Array[]} shadings
 */
function rasterise(plot, job, levelAt, shadings) {
  const { box, frame, figure } = plot;
  const key = JSON.stringify([job.key, box, frame]);
  if (plot.raster?.key !== key) {
    const allowed = figure.moving ? RASTER_WORK.moving : RASTER_WORK.resting;
    const cell = Math.max(1, Math.sqrt((frame.width * frame.height * job.work) / allowed));
    const [columns, rows] = [Math.ceil(frame.width / cell), Math.ceil(frame.height / cell)];
    const [dx, dy] = [(box[1] - box[0]) / columns, (box[3] - box[2]) / rows];
    const levels = new Uint8ClampedArray(columns * rows);
    for (let row = 0; row < rows; row++) {
      for (let column = 0; column < columns; column++) {
        const level = levelAt(box[0] + (column + 0.5) * dx, box[3] - (row + 0.5) * dy);
        levels[row * columns + column] = 255 * level;
      }
    }
    const layers = shadings.map((shading) => {
      const image = new ImageData(columns, rows);
      const pixels = new Uint32Array(image.data.buffer);
      for (let i = 0; i < levels.length; i++) pixels[i] = shading[levels[i]];
      const layer = element("canvas", { width: `${columns}`, height: `${rows}` });
      layer.getContext("2d")?.putImageData(image, 0, 0);
      return layer;
    });
    // A coarse picture is never worth keeping.
    plot.raster = { key: figure.moving ? "" : key, layers };
  }
  const { layers } = plot.raster;
  return (/** @type {number} */ layer, inTheDark = 1) => {
    plot.pen.globalAlpha = parseFloat(figure.colour("dark")) ? inTheDark : 1;
    plot.pen.drawImage(layers[layer], frame.left, frame.top, frame.width, frame.height);
  };
}

/** Light of a strength from 0 to 1. @param {Plot} plot @param {Job} job @param {(x: number, y: number) => number} strengthAt */
function glow(plot, job, strengthAt) {
  rasterise(plot, job, strengthAt, [GLOWING])(0, 0.45);
}

/**
 * A map of power: solid inside `outline`, and faint round it.
 * @param {Plot} plot @param {Job} job @param {(x: number, y: number) => number} wattsAt
 * @param {Point} range in dBm @param {Point[]} outline
 */
function powerMap(plot, job, wattsAt, range, outline) {
  const [low, high] = range;
  const paint = rasterise(
    plot,
    { ...job, key: [job.key, range] },
    (x, y) => (toDbm(wattsAt(x, y)) - low) / (high - low),
    [FADING, SOLID],
  );
  paint(0, 0.65);
  plot.within(outline, () => paint(1));
  colourBar(plot, range);
}

/** @param {Plot} plot @param {Point} range */
function colourBar(plot, [low, high]) {
  const { pen } = plot;
  const [left, top, width] = [8, plot.size.height - 16, 112];
  plot.ink("paper", 0.85);
  pen.beginPath();
  pen.roundRect(left - 5, top - 19, width + 10, 32, 4);
  pen.fill();
  const ramp = pen.createLinearGradient(left, 0, left + width, 0);
  VIRIDIS_STOPS.forEach((hex, i) => ramp.addColorStop(i / (VIRIDIS_STOPS.length - 1), `#${hex}`));
  Object.assign(pen, { fillStyle: ramp, globalAlpha: 1 });
  pen.fillRect(left, top, width, 8);
  const style = { plain: true, size: 11.5 };
  plot.text(plot.place([left, top - 8]), fixed(low, 0), "ink", { ...style, align: "left" });
  plot.text(plot.place([left + width, top - 8]), dbmText(high, 0), "ink", {
    ...style,
    align: "right",
  });
}
