// The level to quote, as channel/simulator.py finds it: random mountings at places over the target.

// These many samples fix a level to under 0.1 dB. Work counts samples × paths.
const LEVEL_SAMPLES = { fewest: 60, most: 6e4, firstWork: 1500, allWork: 3e6 };
// Longer slices of work settle the level sooner, but may hold up a finger.
const SLICE_MS = 12;
const [MOST_FREQUENCIES, MOST_PARTS] = [96, 12];
// Its powers step over a square more evenly than random numbers do.
const PLASTIC_NUMBER = 1.324717957244746;
/** Decibels a kilometre at even steps of frequency, from the package. */
const AIR = { step: 1, losses: [0, 0] };

/** An endless run of places spread evenly over a target, always the same. @param {Point[]} corners @returns {Generator<Point, never>} */
function* placesOver(corners) {
  const [left, right, bottom, top] = bounds(corners);
  // A sliver fills too little of its box to be found by trying, and is as good as its outline.
  const isSliver = Math.abs(areaOf(corners)) <= 1e-3 * (right - left) * (top - bottom);
  const sides = edges(corners);
  for (let n = 0.5; ; n++) {
    const [across, up] = [(n / PLASTIC_NUMBER) % 1, (n / PLASTIC_NUMBER ** 2) % 1];
    const [x, y] = [left + across * (right - left), bottom + up * (top - bottom)];
    if (isSliver) yield between(...sides[Math.floor(up * sides.length)], across);
    else if (contains(corners, x, y)) yield [x, y];
  }
}

/** Park and Miller's generator, so that one site always gives one figure. */
function repeatableRandom() {
  let last = 123456789;
  return () => (last = (last * 48271) % 2147483647) / 2147483647;
}

/** The share of a field's logarithm that the air takes in each metre. @param {number} frequency */
function airLoss(frequency) {
  const place = Math.min(frequency / AIR.step, AIR.losses.length - 1);
  const [low, high] = [AIR.losses[Math.floor(place)], AIR.losses[Math.ceil(place)]];
  return ((low + (place % 1) * (high - low)) * Math.LN10) / 20000;
}

/** Medium dry ground's relative permittivity, by Recommendation ITU-R P.2040. @param {number} wavelength */
function groundPermittivity(wavelength) {
  const gigahertz = SPEED_OF_LIGHT / wavelength / 1e9;
  return new Complex().set(15 * gigahertz ** -0.1, -17.98 * 0.035 * gigahertz ** 0.63);
}

/** Multiply by Fresnel's factor for a vertical field. @param {Complex} field @param {Complex} epsilon @param {number} cos */
function timesBounce(field, { real, imaginary }, cos) {
  const square = real - 1 + cos * cos;
  const size = Math.sqrt(square * square + imaginary * imaginary);
  const rootReal = Math.sqrt((size + square) / 2);
  const rootImaginary = imaginary / (2 * rootReal);
  const sumReal = real * cos + rootReal;
  const sumImaginary = imaginary * cos + rootImaginary;
  const norm = sumReal ** 2 + sumImaginary ** 2;
  field.times(real * cos - rootReal, imaginary * cos - rootImaginary);
  field.times(sumReal / norm, -sumImaginary / norm);
}

/** Lobes shift across a band, so each part of it gets paths of its own, and an even comb of frequencies. @param {Scene} scene @param {Plate[]} plates */
function combOf(scene, plates) {
  const band = bandOf(scene);
  const [left, right] = bounds(plates.map(pivot));
  const spread = 2 * (right - left) + (scene.heights?.plates ?? 0);
  const ripples = Math.floor(Math.min((2 * band * spread) / SPEED_OF_LIGHT + 12, MOST_FREQUENCIES));
  const lobes = (4 * longestSide(scene, plates) * band) / SPEED_OF_LIGHT;
  const count = Math.floor(Math.min(lobes + 1, MOST_PARTS));
  const carrier = SPEED_OF_LIGHT / scene.wavelength;
  const teeth = Math.ceil(ripples / count);
  const parts = linspace(0.5, count - 0.5, count).map((middle) => {
    const frequency = carrier + (middle / count - 0.5) * band;
    return { ratio: frequency / carrier, air: airLoss(frequency) };
  });
  // Too few teeth could fall in step with the ripples, unless they stand unevenly on a finer grid.
  const grid = ripples < MOST_FREQUENCIES ? 1 : 4;
  const picks = Array.from({ length: teeth }, (_, i) =>
    Math.floor(grid * (i + ((0.5 + i * 0.618) % 1))),
  );
  const width = band / count / carrier;
  return { parts, picks, step: width / (grid * teeth), width };
}

/** The effective levels each way, gathered a slice at a time. */
class Mountings {
  /** @param {State} state */
  constructor(state) {
    const { scene, plates } = structuredClone(state);
    Object.assign((this.scene = scene), {
      tx_power_dbm: scene.tx_power_dbm - noiseDbm(scene) + 30,
    });
    this.plates = plates;
    this.uplinkShare = 10 ** ((uplinkDbm(state) - state.scene.tx_power_dbm) / 10);
    this.aimError = aimError(scene, plates);
    this.comb = combOf(scene, plates);
    this.ground = groundPermittivity(scene.wavelength);
    this.sides = scene.heights ? [1, -1] : [1];
    /** For each plate: as the transmitter lights it, and as its image in the ground does. */
    this.sources = plates.map((plate) => this.sides.map((side) => new Source(scene, plate, side)));
    this.places = placesOver(scene.corners);
    this.random = repeatableRandom();
    this.field = new Complex();
    this.real = new Float64Array(this.comb.parts.length * this.comb.picks.length);
    this.imaginary = new Float64Array(this.real.length);
    /** Each sample's mean of ln(1 + P/N), down and up. @type {number[][]} */
    this.rates = [[], []];
    /** @type {{down: number[], up: number[]} | undefined} */
    this.found = undefined;
    const { fewest, most, firstWork, allWork } = LEVEL_SAMPLES;
    const paths = plates.length * this.sides.length ** 2;
    this.wanted = Math.min(most, allWork / paths);
    const first = Math.max(fewest, firstWork / paths / this.comb.parts.length);
    while (this.rates[0].length < first) this.sample();
  }

  get isSettled() {
    return this.rates[0].length >= this.wanted;
  }

  /** Work for one slice of time. */
  advance() {
    const end = performance.now() + SLICE_MS;
    while (!this.isSettled && performance.now() < end) for (let n = 0; n < 10; n++) this.sample();
    if (this.isSettled) this.found = undefined;
  }

  /** The level in dBm that each hundredth of the samples falls below, each way. */
  get percentiles() {
    if (!this.found) {
      const noise = toWatts(noiseDbm(this.scene));
      const [down, up] = this.rates.map((rates) =>
        percentilesOf(rates).map((rate) => toDbm(noise * Math.expm1(rate))),
      );
      this.found = { down, up };
    }
    return this.found;
  }

  sample() {
    const { real, imaginary, random } = this;
    const [x, y] = this.places.next().value;
    real.fill(0);
    imaginary.fill(0);
    this.plates.forEach(({ omega, tilt }, m) => {
      // Two normal errors, by Box and Muller's method.
      const error = this.aimError * Math.sqrt(-2 * Math.log(random()));
      const direction = 2 * Math.PI * random();
      const phase = 2 * Math.PI * random();
      this.sources[m].forEach((source, bounces) => {
        source.aim(omega + error * Math.cos(direction), tilt + error * Math.sin(direction));
        for (const side of this.sides) this.addPath(source, x, y, side, bounces > 0, phase);
      });
    });
    this.rates[0].push(meanRate(real, imaginary, 1));
    this.rates[1].push(meanRate(real, imaginary, this.uplinkShare));
  }

  /**
   * Add one path's field, in units of the noise's, at each frequency.
   * @param {Source} source @param {number} x @param {number} y
   * @param {number} side −1 for the receiver's image in the ground
   * @param {boolean} isFromImage @param {number} phase
   */
  addPath(source, x, y, side, isFromImage, phase) {
    const { field, real, imaginary } = this;
    const { parts, picks, step, width } = this.comb;
    const heights = this.scene.heights ?? LEVEL;
    const dz = side * heights.rx - heights.plates;
    source.trace(x, y, dz);
    if (source.cosIn * source.cosOut <= 0) return;
    const length = source.dt + source.dr;
    const lag = (2 * Math.PI * length) / this.scene.wavelength;
    const [stepCos, stepSin] = [Math.cos(lag * step), -Math.sin(lag * step)];
    for (let part = 0, at = 0; part < parts.length; part++) {
      const { ratio, air } = parts[part];
      const angle = phase - lag * (ratio + (step - width) / 2);
      source.amplitude(field, ratio).times(Math.exp(-air * length), 0);
      field.turn(angle - 2 * Math.PI * Math.floor(angle / (2 * Math.PI)));
      if (side < 0) timesBounce(field, this.ground, -dz / source.dr);
      if (isFromImage) timesBounce(field, this.ground, source.dz / source.dt);
      for (let tooth = 0, place = 0; tooth < picks.length; tooth++, at++) {
        for (; place < picks[tooth]; place++) field.times(stepCos, stepSin);
        real[at] += field.real;
        imaginary[at] += field.imaginary;
      }
    }
  }
}

/** The mean of ln(1 + share × |field|²). @param {Float64Array} real @param {Float64Array} imaginary @param {number} share */
function meanRate(real, imaginary, share) {
  let [sum, product] = [0, 1];
  for (let i = 0; i < real.length; i++) {
    product *= 1 + share * (real[i] ** 2 + imaginary[i] ** 2);
    if (product > 1e200) [sum, product] = [sum + Math.log(product), 1];
  }
  return (sum + Math.log(product)) / real.length;
}

/** The value that each hundredth of some samples falls below. @param {number[]} samples */
function percentilesOf(samples) {
  const sorted = Float64Array.from(samples).sort();
  return linspace(0, sorted.length - 1, 101).map((rank) => sorted[Math.floor(rank + 1e-9)]);
}
