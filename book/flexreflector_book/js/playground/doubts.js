// The reasons to distrust a figure, and the verdict. `flexreflector check` gives the same ones for
// the saved files, and a test holds the two together.

/** @type {Point} */
const USUAL_DBM = [-60, 70];
const IMPOSSIBLE_DBM = 120;
const LARGEST_PLATE = 100;
const SMALLEST_IN_WAVELENGTHS = 2;
const STEEPEST_DEG = 60;
const [EARTH_RADIUS, MOST_BULGE] = [(4 / 3) * 6.371e6, 1];
const HIGHEST_MAST = 350;
// In metres. A plate may pass the wall's end, or the ground, by a rounding.
const LEEWAY = 0.002;
const RULES = ["rail", "side", "overlap", "shadow", "ground"];

/** @param {number} value */
const roughly = (value) => `${Number(value.toPrecision(3))}`.replace("-", "−");

/** Those that hold. @param {[string, unknown, string][]} rows kind, whether it holds, text @returns {Fault[]} */
const holding = (rows) =>
  rows.flatMap(([kind, holds, text]) => (holds ? [{ kind, plates: [], text }] : []));

/** What a site file may not say. @param {Scene} scene @param {Plate[]} plates */
function refusals(scene, plates) {
  const { tx_power_dbm: dbm, plate, heights } = scene;
  const refused = "The command refuses this site.";
  return holding([
    ["refused", dbm > IMPOSSIBLE_DBM, `No transmitter has ${roughly(dbm)} dBm. ${refused}`],
    [
      "refused",
      longestSide(scene, plates) > LARGEST_PLATE,
      `No plate is over ${LARGEST_PLATE} m across. ${refused}`,
    ],
    [
      "refused",
      heights && !hasOwnSizes(plates) && heights.plates < plate[1] / 2,
      `Plates ${roughly(plate[1])} m high reach into the ground, unless they are ${roughly(plate[1] / 2)} m up. ${refused}`,
    ],
  ]);
}

/** The model's rules, and the planner's: all of a plate is on the rail and off the ground. @param {Scene} scene @param {Plate[]} plates @returns {Fault[]} */
function brokenRules(scene, plates) {
  const [start, end] = wallEnds(scene);
  const misplaced = plates.flatMap((plate, m) => {
    const [width, height] = sizeOf(scene, plate);
    const isOff = Math.max(start - plate.x, plate.x - end) + width / 2 > LEEWAY;
    const up = scene.heights?.plates ?? Infinity;
    const isLow = (height / 2) * Math.cos(plate.tilt) > up + LEEWAY;
    return holding([
      ["rail", isOff, `Plate ${m + 1} passes the end of the rail.`],
      ["ground", isLow, `Plate ${m + 1} reaches into the ground.`],
    ]).map((fault) => ({ ...fault, plates: [m] }));
  });
  return [...misplaced, ...violations({ ...scene, rail: [-Infinity, Infinity] }, plates)];
}

/** @param {Scene} scene */
function siteDoubts(scene) {
  const dbm = scene.tx_power_dbm;
  const highest = Math.max(...Object.values(scene.heights ?? LEVEL));
  return holding([
    [
      "power",
      dbm > USUAL_DBM[1] && dbm <= IMPOSSIBLE_DBM,
      `${roughly(dbm)} dBm is ${roughly(toWatts(dbm) / 1e3)} kW. Were milliwatts meant?`,
    ],
    [
      "power",
      dbm < USUAL_DBM[0],
      `${roughly(dbm)} dBm is a level that a receiver gets, not one that a transmitter sends.`,
    ],
    [
      "altitude",
      highest > HIGHEST_MAST,
      `${roughly(highest)} m looks like an altitude. Give each height above the ground.`,
    ],
  ]);
}

/** The shortest side of any plate, the least cosine of a ray on one, and the longest leg. @param {Scene} scene @param {Plate[]} plates */
function extremes(scene, plates) {
  let [flattest, longest] = [1, 0];
  for (const eye of eyesOf(scene, hull(scene.corners))) {
    for (const plate of plates) {
      const range = Math.hypot(eye[0] - plate.x, eye[1]);
      flattest = Math.min(flattest, Math.abs(facing(plate, eye)) / Math.hypot(range, eye[2]));
      longest = Math.max(longest, range);
    }
  }
  return {
    shortest: Math.min(...plates.flatMap((plate) => sizeOf(scene, plate))),
    flattest,
    longest,
  };
}

/** @param {Scene} scene @param {Plate[]} plates */
function formulaDoubts(scene, plates) {
  const { shortest, flattest, longest } = extremes(scene, plates);
  const side = shortest / scene.wavelength;
  const [steepest, bulge] = [degrees(Math.acos(flattest)), longest ** 2 / (8 * EARTH_RADIUS)];
  return holding([
    [
      "small",
      side < SMALLEST_IN_WAVELENGTHS,
      `A side of a plate is only ${roughly(side)} wavelengths long. The formula needs ${SMALLEST_IN_WAVELENGTHS}, which is ${roughly(SMALLEST_IN_WAVELENGTHS * scene.wavelength)} m.`,
    ],
    [
      "steep",
      steepest > STEEPEST_DEG,
      `A ray meets a plate ${steepest.toFixed(0)}° off its normal. The formula drifts beyond ${STEEPEST_DEG}°.`,
    ],
    [
      "bulge",
      bulge > MOST_BULGE,
      `A path is ${roughly(longest / 1e3)} km long, and the earth bulges ${roughly(bulge)} m into it. The model's earth is flat.`,
    ],
  ]);
}

/** @param {State} state @returns {Fault[]} */
function allDoubts({ scene, plates }) {
  return [
    ...refusals(scene, plates),
    ...brokenRules(scene, plates),
    ...siteDoubts(scene),
    ...formulaDoubts(scene, plates),
  ];
}

/**
 * The command's decision, and why.
 * @param {Figure} figure @param {Fault[]} doubts @param {Point} margins in dB, down and up
 * @returns {[string, string]}
 */
function verdictOf(figure, doubts, [down, up]) {
  const { scene, plates } = figure.state;
  const radio = radioOf(scene);
  /** @param {string[]} kinds */
  const has = (kinds) => doubts.some(({ kind }) => kinds.includes(kind));
  if (has(["refused"])) return ["refused", "The command refuses this site. See the doubts."];
  if (has(RULES)) return ["illegal", "Do not build it: the plates break a rule. See the doubts."];
  if (Number.isNaN(radio.sensitivity)) {
    return ["undecided", "Undecided: a narrowband radio's sensitivity is not known here."];
  }
  const delay = longestDelay(scene, plates, figure.moving ? 30 : 1000);
  if (delay > radio.guard) {
    const [late, guard] = [delay, radio.guard].map((seconds) => roughly(1e9 * seconds));
    const text = `echoes spread over ${late} ns, and the guard interval is ${guard} ns`;
    return ["link_fails", `The ${radio.name} link fails: ${text}.`];
  }
  const spare = Math.min(down, up) - MARGIN_DB;
  if (!(spare > -100)) return ["link_fails", "The link fails: almost no signal arrives."];
  if (spare < 0) {
    const text = `the ${up < down ? "up" : "down"}link is ${fixed(-spare)} dB short`;
    return ["link_fails", `The ${radio.name} link fails: ${text} of its ${MARGIN_DB} dB margin.`];
  }
  const { shortest, flattest } = extremes(scene, plates);
  const error = clamp((3 * scene.wavelength) / (shortest * flattest), 3, 30);
  if (has(["small", "steep"]) && spare < error) {
    return ["undecided", "Undecided: the formula may be out by more than the link has to spare."];
  }
  if (!scene.heights) {
    return [
      "undecided",
      `Undecided: the ${radio.name} link works at one height. Give the heights.`,
    ];
  }
  return ["build", `Build it: the ${radio.name} link works both ways.`];
}
