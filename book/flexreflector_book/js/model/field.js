// The model: the power that a row of plates sends to a place. It mirrors coverage/field.py.
// Metres, radians, hertz and watts, unless a name says otherwise.

/** @typedef {[number, number]} Point */
/**
 * @typedef {object} Plate
 * @property {number} x @property {number} omega @property {number} tilt
 * @property {Point} [size] if it is not the scene's
 * @property {number} [curvature] across its width, in 1/m; positive is convex
 */
/** @typedef {{tx: number, plates: number, rx: number}} Heights */
/** @typedef {"expected" | "coherent" | "assured"} Combine */
/**
 * @typedef {object} Scene
 * @property {Point} tx
 * @property {Point[]} corners the target's outline, or one receiver
 * @property {Point} plate width and height
 * @property {number} wavelength
 * @property {number} tx_power_dbm with both antennas' gains
 * @property {Point} rail
 * @property {Heights | null} heights
 * @property {number | null} bandwidth
 * @property {boolean} [far_field] whether to keep the paper's sincs at any distance
 */

const SPEED_OF_LIGHT = 299792458;
const LEVEL = { tx: 0, plates: 0, rx: 0 };
/** @type {Combine[]} */
const COMBINES = ["expected", "coherent", "assured"];

/** @param {number} watts */
const toDbm = (watts) => 10 * Math.log10(watts) + 30;
/** @param {number} dbm */
const toWatts = (dbm) => 10 ** (dbm / 10 - 3);

/** @param {Scene} scene @param {Plate} plate */
const sizeOf = (scene, plate) => plate.size ?? scene.plate;
/** @param {Scene} scene @param {Plate[]} plates */
const longestSide = (scene, plates) => Math.max(...plates.flatMap((each) => sizeOf(scene, each)));
/** How far a plate's middle stands before its edges. @param {number} width @param {number} curvature */
const sagOf = (width, curvature) =>
  ((curvature * width * width) / 8) * sinc((curvature * width) / 4) ** 2;

/** One plate as the transmitter lights it, and its ray to the place that it last traced. */
class Source {
  cos = 1;
  sin = 0;
  cosTilt = 1;
  sinTilt = 0;
  /** The parts of the ray in: along the width, up the height, and against the normal. */
  alongIn = 0;
  upIn = 0;
  cosIn = 1;
  cosOut = 1;
  dr = 1;
  /** The amplitude in √W without the two sides' factors, and the a and b of each side. */
  peak = 0;
  across = 0;
  acrossEdge = 0;
  up = 0;
  upEdge = 0;

  /** @param {Scene} scene @param {Plate} plate @param {number} side −1 for the transmitter's image in the ground */
  constructor(scene, plate, side = 1) {
    const heights = scene.heights ?? LEVEL;
    const [width, height] = sizeOf(scene, plate);
    this.x = plate.x;
    this.dx = plate.x - scene.tx[0];
    this.dy = -scene.tx[1];
    this.dz = heights.plates - side * heights.tx;
    this.dt = Math.hypot(this.dx, this.dy, this.dz);
    this.strength =
      (Math.sqrt(toWatts(scene.tx_power_dbm)) * width * height) / (4 * Math.PI * this.dt);
    this.sharpness = (Math.PI * width) / scene.wavelength;
    this.upSharpness = (Math.PI * height) / scene.wavelength;
    /** k L²/8, which turns c into the phase at the edge. */
    this.edgeScale = scene.far_field ? 0 : (this.sharpness * width) / 4;
    this.upEdgeScale = scene.far_field ? 0 : (this.upSharpness * height) / 4;
    this.curvature = plate.curvature ?? 0;
    this.halfArc = (this.curvature * width) / 2;
    this.aim(plate.omega, plate.tilt);
  }

  /** @param {number} omega @param {number} tilt */
  aim(omega, tilt) {
    this.cos = Math.cos(omega);
    this.sin = Math.sin(omega);
    this.cosTilt = Math.cos(tilt);
    this.sinTilt = Math.sin(tilt);
    const ahead = this.dy * this.cos - this.dx * this.sin;
    this.alongIn = (this.dx * this.cos + this.dy * this.sin) / this.dt;
    this.upIn = (this.dz * this.cosTilt - ahead * this.sinTilt) / this.dt;
    this.cosIn = (ahead * this.cosTilt + this.dz * this.sinTilt) / this.dt;
  }

  /** @param {number} x @param {number} y @param {number} dz the place's height above the plate */
  trace(x, y, dz) {
    const dx = x - this.x;
    const inverse = 1 / (this.dr = Math.sqrt(dx * dx + y * y + dz * dz));
    const ahead = dx * this.sin - y * this.cos;
    const along = (dx * this.cos + y * this.sin) * inverse;
    const up = (ahead * this.sinTilt + dz * this.cosTilt) * inverse;
    let facing = (this.cosOut = (ahead * this.cosTilt - dz * this.sinTilt) * inverse);
    const c = (1 - this.alongIn ** 2) / this.dt + (1 - along ** 2) * inverse;
    const upC = (1 - this.upIn ** 2) / this.dt + (1 - up ** 2) * inverse;
    this.across = this.sharpness * (along - this.alongIn);
    this.acrossEdge = beyondFarField(this.edgeScale * (c + this.curvature * (this.cosIn + facing)));
    this.up = this.upSharpness * (up - this.upIn);
    this.upEdge = beyondFarField(this.upEdgeScale * upC);
    if (this.curvature && this.acrossEdge) {
      // The wave comes from the spot that mirrors the ray, or from the nearest edge.
      const turn = clamp(this.across / (2 * this.acrossEdge), -1, 1) * this.halfArc;
      facing = facing * Math.cos(turn) + along * Math.sin(turn);
    }
    this.peak = this.strength * Math.abs(facing) * inverse;
  }

  /** In √W, at `ratio` times the frequency. @param {Complex} out */
  amplitude(out, ratio = 1) {
    timesAperture(out.set(this.peak, 0), ratio * this.across, ratio * this.acrossEdge);
    return timesAperture(out, ratio * this.up, ratio * this.upEdge);
  }
}

class Field {
  /** @param {Scene} scene @param {Plate[]} plates */
  constructor(scene, plates) {
    const heights = scene.heights ?? LEVEL;
    this.rise = heights.rx - heights.plates;
    this.wavenumber = (2 * Math.PI) / scene.wavelength;
    this.halfBandPhase = (Math.PI * (scene.bandwidth ?? 0)) / SPEED_OF_LIGHT;
    this.sources = plates.map((plate) => new Source(scene, plate));
    /** Each plate's amplitude at the place last traced, in √W: real in the far field. */
    this.phasors = plates.map(() => new Complex());
    /** Their sizes. In the far field these keep the signs of the sincs. */
    this.amplitudes = new Float64Array(plates.length);
    /** Each plate's dt + dr at the place last traced. */
    this.paths = new Float64Array(plates.length);
  }

  /** Fill `amplitudes` and `paths`. @param {number} x @param {number} y @param {number} dz */
  trace(x, y, dz = this.rise) {
    for (let m = 0; m < this.sources.length; m++) {
      const source = this.sources[m];
      source.trace(x, y, dz);
      const phasor = source.amplitude(this.phasors[m]);
      this.amplitudes[m] = phasor.imaginary ? phasor.size : phasor.real;
      this.paths[m] = source.dt + source.dr;
    }
  }

  /**
   * For the assured power this takes each beam as the same across the band, which is quick enough
   * for a map. `assuredFloor` does not.
   * @param {number} x @param {number} y @param {Combine} combine
   * @param {number} dz the place's height above the plates' centres
   */
  power(x, y, combine = "expected", dz = this.rise) {
    this.trace(x, y, dz);
    if (combine === "expected") return this.expected();
    return combine === "coherent" ? this.coherent() : Math.max(0, this.expected() - this.ripple());
  }

  expected() {
    let total = 0;
    for (let m = 0; m < this.amplitudes.length; m++) total += this.amplitudes[m] ** 2;
    return total;
  }

  /** The phase that a plate's near field and bend add to its path's. @param {number} m */
  ownPhase(m) {
    const { real, imaginary } = this.phasors[m];
    return imaginary && Math.atan2(imaginary, real);
  }

  /** A plate's phase, less that of the first plate's path. @param {number} m */
  phase(m) {
    return this.ownPhase(m) - this.wavenumber * (this.paths[m] - this.paths[0]);
  }

  coherent() {
    let real = 0;
    let imaginary = 0;
    for (let m = 0; m < this.amplitudes.length; m++) {
      const phase = this.phase(m);
      real += this.amplitudes[m] * Math.cos(phase);
      imaginary += this.amplitudes[m] * Math.sin(phase);
    }
    return real * real + imaginary * imaginary;
  }

  /** The most that interference can add to, or take from, the mean over the band. */
  ripple() {
    const { amplitudes, paths } = this;
    let total = 0;
    for (let m = 1; m < paths.length; m++) {
      for (let n = 0; n < m; n++) {
        const overlap = sinc(this.halfBandPhase * (paths[m] - paths[n]));
        total += 2 * Math.abs(amplitudes[m] * amplitudes[n] * overlap);
      }
    }
    return total;
  }
}
