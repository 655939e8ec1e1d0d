// The assured power with beams that narrow across the band, as in coverage/band.py.

// Straight pieces of the band. More follow a moving side lobe more closely, and take longer.
const BAND_PIECES = { fewest: 24, perRadian: 16, most: 2000 };
// What the package takes off for the error of its own integral.
const BAND_MARGIN = 2e-5;

/** The mean of g(t) exp(jzt) from −1 to 1, less a phase that z sets, from even samples of g. @param {number[]} samples @param {number} z @returns {Point} */
function fourierMean(samples, z) {
  const pieces = samples.length - 1;
  // Filon's method, with straight pieces. Each is moved to make up for the curve that it cuts.
  const g = samples.map((value, i) => {
    const k = clamp(i, 1, pieces - 1);
    return value - (samples[k - 1] - 2 * samples[k] + samples[k + 1]) / 12;
  });
  const half = z / pieces;
  const [even, odd] = [sinc(half), half ? (sinc(half) - Math.cos(half)) / half : 0];
  const [stepCos, stepSin] = [Math.cos(2 * half), Math.sin(2 * half)];
  let [cos, sin, real, imaginary] = [1, 0, 0, 0];
  for (let i = 0; i < pieces; i++) {
    const level = ((g[i + 1] + g[i]) / 2) * even;
    const slope = ((g[i + 1] - g[i]) / 2) * odd;
    real += level * cos - slope * sin;
    imaginary += level * sin + slope * cos;
    [cos, sin] = [cos * stepCos - sin * stepSin, sin * stepCos + cos * stepSin];
  }
  return [real / pieces, imaginary / pieces];
}

/** In watts. @param {Field} field @param {number} x @param {number} y */
function assuredFloor(field, x, y) {
  const narrowband = field.power(x, y, "assured");
  if (!narrowband) return 0;
  const { sources, paths, halfBandPhase } = field;
  const halfBand = halfBandPhase / field.wavenumber;
  const phases = sources.map(({ across, acrossEdge, up, upEdge }) =>
    [across, acrossEdge, up, upEdge].reduce((sum, phase) => sum + Math.abs(phase), 0),
  );
  const sweep = 2 * halfBand * Math.max(...phases);
  const { fewest, perRadian, most } = BAND_PIECES;
  const ratios = linspace(
    1 - halfBand,
    1 + halfBand,
    Math.min(Math.ceil(fewest + perRadian * sweep), most),
  );
  const amplitudes = sources.map((source) => ratios.map((r) => source.amplitude(new Complex(), r)));
  let [floor, sizes] = [0, 0];
  amplitudes.forEach((own, m) => {
    for (let n = 0; n <= m; n++) {
      const [other, lag] = [amplitudes[n], halfBandPhase * (paths[n] - paths[m])];
      const real = own.map((a, i) => a.real * other[i].real + a.imaginary * other[i].imaginary);
      const imaginary = own.map(
        (a, i) => a.imaginary * other[i].real - a.real * other[i].imaginary,
      );
      const first = fourierMean(real, lag);
      const second = imaginary.some(Boolean) ? fourierMean(imaginary, lag) : [0, 0];
      const size = Math.hypot(first[0] - second[1], first[1] + second[0]);
      floor += n === m ? size : -2 * size;
      if (n === m) sizes += Math.sqrt(size);
    }
  });
  return clamp(floor - BAND_MARGIN * sizes ** 2, 0, narrowband);
}
