// The field of one side of a plate, near or far, flat or bent, as in coverage/aperture.py.

// Up to this phase at the edge, the sinc is within a quarter of a decibel in the beam.
const FAR_FIELD_PHASE = Math.PI / 4;
// Fresnel's integrals are tabled up to `end`, beyond which two terms of a series do as well.
const FRESNEL = { end: 6, steps: 512 };

/** @param {number} z */
const sinc = (z) => (z === 0 ? 1 : Math.sin(z) / z);

/** A complex number that is changed in place, since a map needs millions of them. */
class Complex {
  real = 0;
  imaginary = 0;

  /** @param {number} real @param {number} imaginary */
  set(real, imaginary) {
    this.real = real;
    this.imaginary = imaginary;
    return this;
  }

  /** @param {number} real @param {number} imaginary */
  times(real, imaginary) {
    return this.set(
      this.real * real - this.imaginary * imaginary,
      this.real * imaginary + this.imaginary * real,
    );
  }

  /** Multiply by exp(j angle). @param {number} angle */
  turn(angle) {
    return this.times(Math.cos(angle), Math.sin(angle));
  }

  get size() {
    return Math.sqrt(this.real ** 2 + this.imaginary ** 2);
  }
}

/** `fresnelTail` at each step, by Simpson's rule: real and imaginary parts in turn. */
function tabledTails() {
  const tails = new Float64Array(2 * (FRESNEL.end * FRESNEL.steps + 1));
  const [rest, part, step] = [new Complex().set(0.5, -0.5), new Complex(), 1 / FRESNEL.steps];
  for (let i = 0; i < tails.length; i += 2) {
    const x = (i / 2) * step;
    part.set(rest.real, rest.imaginary).turn((Math.PI * x * x) / 2);
    tails.set([part.real, part.imaginary], i);
    [1, 4, 1].forEach((weight, k) => {
      part.set((weight * step) / 6, 0).turn((-Math.PI * (x + (k * step) / 2) ** 2) / 2);
      rest.set(rest.real - part.real, rest.imaginary - part.imaginary);
    });
  }
  return tails;
}

const FRESNEL_TAILS = tabledTails();

/** The integral of exp(−jπt²/2) from x ≥ 0 on, over its first value. It is smooth. @param {number} x @param {Complex} out */
function fresnelTail(x, out) {
  if (x >= FRESNEL.end) {
    const small = 1 / (Math.PI * x * x);
    return out.set(small * small * x * (1 - 15 * small ** 2), -small * x * (1 - 3 * small ** 2));
  }
  const step = Math.floor(x * FRESNEL.steps);
  const share = x * FRESNEL.steps - step;
  return out.set(
    (1 - share) * FRESNEL_TAILS[2 * step] + share * FRESNEL_TAILS[2 * step + 2],
    (1 - share) * FRESNEL_TAILS[2 * step + 1] + share * FRESNEL_TAILS[2 * step + 3],
  );
}

const APERTURE_PART = new Complex();

/**
 * Multiply `field` by the mean of exp(j(a t − b t²)) over −1 ≤ t ≤ 1. For b = 0 that is the sinc.
 * Otherwise it is a wave from each edge, and the mirror's if the spot that mirrors is on the plate.
 * @param {Complex} field @param {number} a @param {number} b
 */
function timesAperture(field, a, b) {
  if (!b) return field.times(sinc(a), 0);
  const [bend, slope] = [Math.abs(b), Math.abs(a)];
  const spot = slope / (2 * bend);
  const scale = Math.sqrt((2 * bend) / Math.PI);
  const far = fresnelTail(scale * (1 + spot), APERTURE_PART).turn(-bend - slope);
  let real = -far.real;
  let imaginary = -far.imaginary;
  const near = fresnelTail(scale * Math.abs(1 - spot), APERTURE_PART).turn(slope - bend);
  real += spot < 1 ? -near.real : near.real;
  imaginary += spot < 1 ? -near.imaginary : near.imaginary;
  if (spot < 1) {
    const mirrored = APERTURE_PART.set(1, -1).turn(bend * spot * spot);
    real += mirrored.real;
    imaginary += mirrored.imaginary;
  }
  return field.times(real / (2 * scale), (Math.sign(b) * imaginary) / (2 * scale));
}

/** The phase at the edge, or 0 where it is small enough for the sinc. @param {number} b */
const beyondFarField = (b) => (Math.abs(b) > FAR_FIELD_PHASE ? b : 0);
