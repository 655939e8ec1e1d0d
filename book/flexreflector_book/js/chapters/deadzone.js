// The opening chapter: a building's shadow, and a plate that fills it.

const NOISE_DBM = -174 + 10 * Math.log10(20e6) + 7;
const CHANNEL_MHZ = 20;
// Wi-Fi's minimum sensitivities in dBm for that channel, each with one 802.11ax stream's Mbit/s.
const WIFI_STEPS = [
  [-82, 8.6],
  [-79, 17.2],
  [-77, 25.8],
  [-74, 34.4],
  [-70, 51.6],
  [-66, 68.8],
  [-65, 77.4],
  [-64, 86],
  [-59, 103.2],
  [-57, 114.7],
  [-54, 129],
  [-52, 143.4],
];
/** As in chapter00.py. @type {Point[]} */
const WAREHOUSE = [
  [6, -41],
  [12, -41],
  [12, -84],
  [-40, -84],
  [-40, -56],
  [6, -56],
];
const WAREHOUSE_WALLS = edges(WAREHOUSE);
const ROOF_ABOVE_ANTENNAS = 12;
// The corners that a path from Tx meets in turn, going round by the east or by the west.
const WAYS_ROUND = [
  [0, 1, 2],
  [4, 3, 2],
].map((way) => way.map((i) => WAREHOUSE[i]));

/** @param {Plot} plot @param {Point[]} outline */
function drawBuilding(plot, outline) {
  plot.fill(outline, "faint");
  plot.line(outline, "muted", { closed: true, width: 1 });
}

/** Watts along a path that bends at a knife edge at each inner point. @param {Scene} scene @param {Point[]} path */
function diffracted(scene, path) {
  let watts = freeSpace(scene, distance(path[0], path[path.length - 1]));
  for (let i = 1; i < path.length - 1; i++) {
    const [before, edge, after] = [path[i - 1], path[i], path[i + 1]];
    const excess = distance(before, edge) + distance(edge, after) - distance(before, after);
    const nu = 2 * Math.sqrt(Math.max(excess, 0) / scene.wavelength);
    const { real, imaginary } = fresnelTail(nu, new Complex());
    watts *= (real ** 2 + imaginary ** 2) / 2;
  }
  return watts;
}

/** Watts without plates: in free space, or over the roof and round both sides. @param {Scene} scene @param {Point} at */
function pastWarehouse(scene, at) {
  const { tx } = scene;
  const reach = distance(tx, at);
  // Unlike `crosses`, this counts a wall that the path meets exactly at a corner.
  const crossings = WAREHOUSE_WALLS.filter(
    ([a, b]) => turning(tx, at, a) > 0 !== turning(tx, at, b) > 0,
  )
    .map(([a, b]) => (reach * turning(a, b, tx)) / (turning(a, b, tx) - turning(a, b, at)))
    .filter((along) => along > 0 && along < reach);
  if (!crossings.length) return freeSpace(scene, reach);
  if (contains(WAREHOUSE, ...at)) return 0;
  let watts = diffracted(scene, [
    [0, 0],
    [Math.min(...crossings), ROOF_ABOVE_ANTENNAS],
    [Math.max(...crossings), ROOF_ABOVE_ANTENNAS],
    [reach, 0],
  ]);
  for (const corners of WAYS_ROUND) {
    const last = corners.findIndex((corner) => !blocked(WAREHOUSE_WALLS, corner, at));
    if (last >= 0) watts += diffracted(scene, [tx, ...corners.slice(0, last + 1), at]);
  }
  return watts;
}

FIGURES.dead_zone = (figure, state) => {
  const { scene, values } = state;
  const [rx] = scene.corners;
  const plate = aimed(scene, state.plates[0].x, rx);
  state.plates = [plate];
  const field = new Field(scene, [plate]);
  /** @param {Point} at */
  const isClear = (at) => !blocked(WAREHOUSE_WALLS, pivot(plate), at);
  const lit = values.plate && isClear(scene.tx);
  /** @param {Point} at */
  const total = (at) => pastWarehouse(scene, at) + (lit && isClear(at) ? field.power(...at) : 0);

  const plot = siteView(
    figure,
    [
      [-50, 0],
      [170, 0],
    ],
    { height: 400 },
  );
  const ground = rectangle([plot.box[0], plot.box[1], plot.box[2], 0]);
  const job = {
    key: [scene.tx, scene.wavelength, scene.tx_power_dbm, values.plate && [plate, scene.plate]],
    work: 10,
  };
  powerMap(plot, job, (x, y) => (y < 0 ? total([x, y]) : 0), [-110, -40], ground);
  drawBuilding(plot, WAREHOUSE);
  plot.text([-14, -72], "building", "ink", { plain: true, size: 11.5 });
  const hidden = blocked(WAREHOUSE_WALLS, scene.tx, rx);
  plot.line([scene.tx, rx], "#ffffff", { dash: hidden ? DOTTED : [] });
  drawRail(plot, scene);
  plot.dot(scene.tx, "tx", 4);
  plot.text(scene.tx, "Tx", "tx", { dx: -20, dy: -6, bold: true });
  drawTarget(plot, scene);
  if (values.plate) {
    plot.arrow(scene.tx, pivot(plate), "#ffffff", {}, 0.55);
    plot.arrow(pivot(plate), rx, "#ffffff", { dash: isClear(rx) ? [] : DOTTED }, 0.6);
    drawPlate(plot, scene, plate);
  }
  dragRx(plot, scene);

  const dbm = toDbm(total(rx));
  const capacity = CHANNEL_MHZ * Math.log2(1 + 10 ** ((dbm - NOISE_DBM) / 10));
  const wifi = WIFI_STEPS.filter(([sensitivity]) => dbm >= sensitivity).at(-1);
  const indoors = contains(WAREHOUSE, ...rx);
  readout(figure, "Received power", indoors ? "none indoors" : dbmText(dbm), "rx");
  readout(figure, "SNR", indoors ? "no signal" : `${fixed(dbm - NOISE_DBM)} dB`);
  readout(figure, `Capacity in ${CHANNEL_MHZ} MHz`, `${fixed(capacity, 0)} Mbit/s`);
  readout(figure, "Wi-Fi's rate", wifi ? `${fixed(wifi[1], 0)} Mbit/s` : "no link");
  readout(figure, "Line of sight", hidden ? "blocked" : "clear");
  toggle(
    figure,
    "Add one plate, aimed at the receiver",
    !!values.plate,
    (on) => (values.plate = +on),
  );
  note(figure, "Drag the receiver round the building.");
};
