// One panel's canvas. Places are in the panel's own units; widths, radii and offsets in pixels.
// A colour is a name from the palette, such as "tx", or any CSS colour.

/** @typedef {{width?: number, dash?: number[], alpha?: number, closed?: boolean}} Stroke */
/** @typedef {{dx?: number, dy?: number, align?: CanvasTextAlign, bold?: boolean, plain?: boolean, size?: number}} Lettering */

const DASHED = [5, 4];
const DOTTED = [1, 4];
// Light and darkness look the same in both themes.
const [BEAM, SHADOW] = ["#f5b92e", "#05050f"];

class Plot {
  /** @param {Figure} figure */
  constructor(figure) {
    this.figure = figure;
    this.canvas = element("canvas", { role: "img" });
    const layer = element("div");
    this.node = element("div", { class: "fr-panel" }, this.canvas, layer);
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
    /** @type {Parts<Handle>} */
    this.handles = new Parts(layer);
    /** @type {{key: string, layers: HTMLCanvasElement[]} | undefined} */
    this.raster = undefined;
    /** What the frame shows. @type {Box} */
    this.box = [0, 1, 0, 1];
    this.frame = { left: 0, top: 0, width: 1, height: 1 };
    this.size = { width: 1, height: 1 };
    this.minor = false;
  }

  /** Clear the canvas for a new frame. @param {number} width @param {number} height */
  begin(width, height) {
    const ratio = Math.min(devicePixelRatio, 2);
    const [columns, rows] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (this.canvas.width !== columns || this.canvas.height !== rows) {
      Object.assign(this.canvas, { width: columns, height: rows });
      this.canvas.style.height = `${height}px`;
    }
    this.size = { width, height };
    this.pen.restore();
    this.pen.save();
    this.pen.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.pen.clearRect(0, 0, width, height);
    this.pen.lineJoin = this.pen.lineCap = "round";
  }

  /** @param {Point} place @returns {Point} */
  pixel([x, y]) {
    const { box, frame } = this;
    return [
      frame.left + ((x - box[0]) / (box[1] - box[0])) * frame.width,
      frame.top + ((box[3] - y) / (box[3] - box[2])) * frame.height,
    ];
  }

  /** @param {Point} pixel @returns {Point} */
  place([column, row]) {
    const { box, frame } = this;
    return [
      box[0] + ((column - frame.left) / frame.width) * (box[1] - box[0]),
      box[3] - ((row - frame.top) / frame.height) * (box[3] - box[2]),
    ];
  }

  /** The length of some pixels, along x. @param {number} pixels */
  span(pixels) {
    return (pixels * (this.box[1] - this.box[0])) / this.frame.width;
  }

  /** A length to the decimal place that a pixel can tell. @param {number} length */
  rounded(length) {
    return Number(length.toFixed(clamp(-Math.floor(Math.log10(this.span(1))), 0, 9))) + 0;
  }

  /** A length that reaches out of the panel from anywhere in it. */
  get far() {
    return 3 * Math.hypot(this.box[1] - this.box[0], this.box[3] - this.box[2]);
  }

  /** @param {string} colour */
  ink(colour, alpha = 1) {
    this.pen.fillStyle = this.pen.strokeStyle = this.figure.colour(colour);
    this.pen.globalAlpha = alpha;
  }

  /** @param {Point[]} places */
  trace(places) {
    this.pen.beginPath();
    for (const place of places) this.pen.lineTo(...this.pixel(place));
  }

  /** @param {Point[]} places @param {string} colour @param {Stroke} style */
  line(places, colour, { width = 1.5, dash = [], alpha = 1, closed = false } = {}) {
    this.trace(places);
    if (closed) this.pen.closePath();
    this.ink(colour, alpha);
    this.pen.lineWidth = width;
    this.pen.setLineDash(dash);
    this.pen.stroke();
  }

  /** @param {Point[]} places @param {string} colour */
  fill(places, colour, alpha = 1) {
    this.trace(places);
    this.ink(colour, alpha);
    this.pen.fill();
  }

  /** Draw inside an outline only. @param {Point[]} outline @param {() => void} draw */
  within(outline, draw) {
    this.pen.save();
    this.trace(outline);
    this.pen.clip();
    draw();
    this.pen.restore();
  }

  /** A disc with a rim of paper, which sets it off from any ground. @param {Point} place @param {string} colour */
  dot(place, colour, radius = 4.5, rim = 1.5) {
    for (const [paint, size] of /** @type {const} */ ([
      ["paper", radius + rim],
      [colour, radius],
    ])) {
      this.pen.beginPath();
      this.pen.arc(...this.pixel(place), size, 0, 2 * Math.PI);
      this.ink(paint);
      this.pen.fill();
    }
  }

  /** A line with a head `share` of the way along. @param {Point} from @param {Point} to @param {string} colour @param {Stroke} style */
  arrow(from, to, colour, style = {}, share = 1) {
    this.line([from, to], colour, style);
    const [tail, tip] = [this.pixel(from), this.pixel(between(from, to, share))];
    const size = Math.min(6 + 2 * (style.width ?? 1.5), 0.6 * distance(tail, tip));
    const barbs = [-0.4, 0.4].map((flare) => towards(tip, bearingOf(tip, tail) + flare, size));
    this.fill(
      [tip, ...barbs].map((pixel) => this.place(pixel)),
      colour,
      style.alpha,
    );
  }

  /** The angle between two bearings, with its name. @param {Point} centre @param {number} from @param {number} to @param {number} radius @param {string} colour */
  angle(centre, from, to, radius, colour, name = "") {
    const arc = linspace(from, to, 24).map((bearing) =>
      towards(centre, bearing, this.span(radius)),
    );
    this.fill([centre, ...arc], colour, 0.16);
    this.line(arc, colour);
    const spot = towards(centre, (from + to) / 2, this.span(radius + 11));
    if (name) this.text(spot, name, colour, { bold: true, size: 14 });
  }

  /** A label, kept inside the panel. @param {Point} place @param {string} words @param {string} colour @param {Lettering} style */
  text(place, words, colour = "ink", style = {}) {
    const { dx = 0, dy = 0, align = "center", bold = false, plain = false, size = 12.5 } = style;
    const { pen } = this;
    pen.font = `${bold ? 600 : 400} ${size}px ${this.figure.font}`;
    pen.textBaseline = "middle";
    const [column, row] = this.pixel(place);
    const { width } = pen.measureText(words);
    const wanted = column + dx - width * (align === "left" ? 0 : align === "right" ? 1 : 0.5);
    const x = clamp(wanted, 2, this.size.width - width - 2);
    const y = clamp(row + dy, 8, this.size.height - 8);
    if (!plain) {
      this.ink("paper", 0.85);
      pen.beginPath();
      pen.roundRect(x - 3, y - 8.5, width + 6, 16, 4);
      pen.fill();
    }
    this.ink(colour);
    pen.fillText(words, x, y);
  }

  /** A chart's curve, held to its frame. @param {(x: number) => number} f @param {string} colour @param {Stroke} style */
  curve(f, colour, style = {}) {
    const [left, right, bottom, top] = this.box;
    const xs = linspace(left, right, Math.ceil(this.frame.width * 1.5));
    const [floor, ceiling] = [2 * bottom - top, 2 * top - bottom];
    this.within(rectangle([left, right, bottom, top + (top - bottom) / 50]), () =>
      this.line(
        xs.map((x) => [x, clamp(f(x), floor, ceiling)]),
        colour,
        { width: 2, ...style },
      ),
    );
  }

  /** Shade a chart between two values of x. @param {number} from @param {number} to @param {string} colour */
  band(from, to, colour, alpha = 0.2) {
    const [left, right, bottom, top] = this.box;
    this.fill(
      rectangle([clamp(from, left, right), clamp(to, left, right), bottom, top]),
      colour,
      alpha,
    );
  }

  /** The nearest place inside the frame. @param {Point} place @returns {Point} */
  held([x, y], margin = 0) {
    const [left, right, bottom, top] = this.box;
    const room = this.span(margin);
    return [clamp(x, left + room, right - room), clamp(y, bottom + room, top - room)];
  }

  /** A chart's present value: a dot on a stem. @param {Point} place @param {string} colour */
  marker(place, colour) {
    const [x, y] = this.held(place);
    this.line(
      [
        [x, this.box[2]],
        [x, y],
      ],
      colour,
      { dash: DOTTED },
    );
    this.dot([x, y], colour);
  }

  /** @param {string} name @param {Grip} grip */
  handle(name, grip) {
    this.handles.get(name, () => new Handle(this, name)).update(grip);
  }
}
