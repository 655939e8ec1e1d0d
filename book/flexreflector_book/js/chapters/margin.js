// Chapter 19: one receiver's effective power, and its margin each way.

const RADIO_DBM = 20;

/** As `link.effective_dbm`. @param {number[]} levels in dBm, across the band */
function effectiveDbm(levels) {
  const nats = levels.reduce((sum, dbm) => sum + Math.log1p(10 ** ((dbm - NOISE_DBM) / 10)), 0);
  return NOISE_DBM + 10 * Math.log10(Math.expm1(nats / levels.length));
}

FIGURES.link_margin = (figure, { scene, plates, values }) => {
  const [rx] = scene.corners;
  const plot = siteView(figure, [[160, -185]], { grow: 1, height: 280 });
  for (const plate of plates) plot.line([scene.tx, pivot(plate), rx], "muted", { width: 0.7 });
  drawSite(plot, scene);
  for (const plate of plates) drawPlate(plot, scene, plate, "plate", 12);
  dragRx(plot, scene);

  // Each mounting turns each plate's phase by an amount that looks random, and can be repeated.
  const paths = pathsTo(scene, plates, rx).map((path, m) => ({
    ...path,
    phase: path.phase + 1e3 * Math.sin(values.mounting * (m + 1.3)),
  }));
  /** @param {number} megahertz */
  const down = (megahertz) =>
    RADIO_DBM + values.gain + 10 * Math.log10(responseAt(paths, megahertz * 1e6) + 1e-30);
  const inBand = linspace(-9.95, 9.95, 200).map(down);
  const mean = toDbm(inBand.reduce((sum, dbm) => sum + toWatts(dbm), 0) / inBand.length);
  const effective = effectiveDbm(inBand);
  const up = effectiveDbm(inBand.map((dbm) => dbm + values.handset - RADIO_DBM));
  const [[sensitivity]] = WIFI_STEPS;

  const response = chart(figure, "The downlink across the band", {
    x: [-10, 10],
    y: [
      Math.min(-100, 10 * Math.floor(Math.max(Math.min(...inBand), effective - 20) / 10 - 0.1)),
      Math.max(-40, 10 * Math.ceil(Math.max(...inBand) / 10 + 2)),
    ],
    xLabel: "Offset from the carrier (MHz)",
    yLabel: "Downlink's power (dBm)",
    height: 280,
    minor: true,
  });
  response.curve(down, "muted", { width: 1.5 });
  response.curve(() => sensitivity, "ink", { width: 1, dash: DOTTED });
  response.text([10, sensitivity], "sensitivity", "ink", { dy: 11, align: "right" });
  response.curve(() => mean, "lobe", { width: 1.5, dash: DASHED });
  response.curve(() => effective, "plate");
  legend(response, {
    "coherent power": "muted",
    "its mean (dashed)": "lobe",
    "effective power": "plate",
  });

  readout(figure, "Effective power", dbmText(effective), "plate");
  readout(figure, "Mean coherent power", dbmText(mean), "lobe");
  for (const [way, dbm] of Object.entries({ Downlink: effective, Uplink: up })) {
    const rate = WIFI_STEPS.filter(([least]) => dbm >= least).at(-1)?.[1] ?? 0;
    const text = `${changeText(dbm - sensitivity)}, ${fixed(rate, 0)} Mbit/s`;
    readout(figure, `${way}: margin, rate`, text, dbm - sensitivity < MARGIN_DB ? "rx" : "ink");
  }
  slider(figure, "Antennas less cables", {
    value: values.gain,
    range: [0, 25],
    step: 1,
    text: `${values.gain} dB`,
    set: (gain) => (values.gain = gain),
  });
  slider(figure, "Handset's power", {
    value: values.handset,
    range: [0, 23],
    step: 1,
    text: dbmText(values.handset, 0),
    set: (dbm) => (values.handset = dbm),
  });
  button(figure, "Mount the plates again", () => values.mounting++);
};
