// Chapter 16: the singular values between two arrays, as the plates move apart.

// The noise in 20 MHz, at each antenna.
const ANTENNA_NOISE_DBM = -94;
// More mountings would steady the means, and slow a drag.
const MOUNTINGS = 64;

/** The eigenvalues of a real symmetric matrix, largest first, by Jacobi's rotations. It is overwritten. @param {number[][]} a */
function eigenvalues(a) {
  for (let sweep = 0; sweep < 8; sweep++) {
    for (let p = 0; p < a.length; p++) {
      for (let q = 0; q < p; q++) {
        if (Math.abs(a[p][q]) < 1e-14 * Math.abs(a[p][p] + a[q][q])) continue;
        const angle = Math.atan2(2 * a[p][q], a[q][q] - a[p][p]) / 2;
        const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
        for (const row of a) {
          const old = row[p];
          row[p] = cos * old - sin * row[q];
          row[q] = sin * old + cos * row[q];
        }
        for (let k = 0; k < a.length; k++) {
          const old = a[p][k];
          a[p][k] = cos * old - sin * a[q][k];
          a[q][k] = sin * old + cos * a[q][k];
        }
      }
    }
  }
  return a.map((row, k) => Math.max(row[k], 0)).sort((x, y) => y - x);
}

/**
 * The squared singular values between two rows of antennas along x, half a wavelength apart.
 * @param {Scene} scene @param {Plate[]} plates @param {Path[]} paths @param {number} senders @param {number} hearers
 */
function streamGains(scene, plates, paths, senders, hearers) {
  const leaving = plates.map(({ x }) => Math.PI * Math.sin(incidence(scene, x)));
  const arriving = plates.map(({ x }) => -Math.PI * Math.sin(reflection(x, scene.corners[0])));
  /** @param {number} count */
  const centred = (count) => linspace((1 - count) / 2, (count - 1) / 2, count);
  const rows = centred(hearers).map((r) => {
    const [real, imaginary] = [Array(senders).fill(0), Array(senders).fill(0)];
    centred(senders).forEach((t, column) =>
      paths.forEach(({ size, phase }, m) => {
        real[column] += size * Math.cos(phase + t * leaving[m] + r * arriving[m]);
        imaginary[column] += size * Math.sin(phase + t * leaving[m] + r * arriving[m]);
      }),
    );
    return [real, imaginary];
  });
  // A + jB has the singular values of the real matrix [[A, −B], [B, A]], which has each twice.
  const doubled = rows.flatMap(([a, b]) => [
    [...a, ...b.map((v) => -v)],
    [...b, ...a],
  ]);
  const gram = doubled.map((u) => doubled.map((v) => u.reduce((sum, x, k) => sum + x * v[k], 0)));
  return eigenvalues(gram).filter((_, k) => k % 2 === 0);
}

/** The capacity in bit/s/Hz, from each stream's SNR at full power, largest first. @param {number[]} snrs */
function waterFilled(snrs) {
  let floors = 0;
  const water = Math.min(...snrs.map((snr, k) => (1 + (floors += 1 / snr)) / (k + 1)));
  return snrs.reduce((sum, snr) => sum + Math.log2(Math.max(water * snr, 1)), 0);
}

/** Each stream's SNR at full power, and the capacity, as means over the plates' phases. @param {Scene} scene @param {Plate[]} plates @param {number} senders @param {number} hearers */
function meanStreams(scene, plates, senders, hearers) {
  const paths = pathsTo(scene, plates, scene.corners[0]);
  const snrs = Array(hearers).fill(0);
  let [capacity, seed] = [0, 1];
  for (let trial = 0; trial < MOUNTINGS; trial++) {
    // The same phases in every frame, or the bars would flicker.
    const mounted = paths.map((path) => {
      seed = (seed * 48271) % 2147483647;
      return { ...path, phase: (2 * Math.PI * seed) / 2147483647 };
    });
    const each = streamGains(scene, plates, mounted, senders, hearers).map(
      (gain) => gain * 10 ** ((scene.tx_power_dbm - ANTENNA_NOISE_DBM) / 10),
    );
    each.forEach((snr, k) => (snrs[k] += snr / MOUNTINGS));
    capacity += waterFilled(each) / MOUNTINGS;
  }
  return { snrs, capacity };
}

FIGURES.singular_values = (figure, { scene, plates, values }) => {
  const site = siteView(
    figure,
    [
      [-90, 0],
      [170, 0],
    ],
    { height: 300 },
  );
  rowKeptAimed(figure, site, [-90, 170]);
  drawTarget(site, scene);
  const { snrs, capacity } = meanStreams(scene, plates, 8, values.antennas);
  const [low, high] = [-30, 50];
  const bars = chart(figure, "Each stream's signal-to-noise ratio", {
    x: [0.4, 4.6],
    y: [low, high],
    xLabel: "Stream",
    yLabel: "SNR with all of the power (dB)",
    height: 280,
  });
  snrs.slice(0, 4).forEach((snr, k) => {
    const top = clamp(10 * Math.log10(snr), low, high);
    bars.fill(rectangle([k + 0.7, k + 1.3, low, top]), snr > 1 ? "tx" : "muted", 0.85);
  });
  bars.curve(() => 0, "rx", { width: 1.2, dash: DASHED });
  bars.text([4.6, 0], "noise", "rx", { align: "right", dy: -10 });

  readout(figure, "Capacity", `${fixed(capacity)} bit/s/Hz`, "tx");
  readout(figure, "Expected power", dbmText(dbmAt(scene, plates, scene.corners[0])), "rx");
  slider(figure, "Antennas at Rx", {
    value: values.antennas,
    range: [1, 8],
    step: 1,
    text: `${values.antennas}, over ${metresText(((values.antennas - 1) * scene.wavelength) / 2, 2)}`,
    colour: "rx",
    set: (count) => (values.antennas = count),
  });
  note(figure, "Drag the plates apart, or change the spacing. Every plate stays aimed at Rx.");
};
