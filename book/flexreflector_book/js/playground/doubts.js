// The reasons to distrust a figure, and the verdict. `flexreflector check` gives the same ones for
// the saved files, and a test holds the two together.

/** @type {Point} */
const USUAL_DBM = [-60, 70];
const IMPOSSIBLE_DBM = 120;
const LARGEST_PLATE = 100;
// An echo this far under the strongest disturbs no rate, however late it comes.
const FAINT_DB = 30;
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

/**
 * What the rays to places over the target show, as in planning/evaluation.py: the longest time from
 * the first echo that matters to the last, and the dB by which the formula may be out, or 0.
 * @typedef {{delay: number, error: number}} Rays
 * @param {Figure} figure @returns {Rays}
 */
function raysOver({ state: { scene, plates }, moving }) {
  const [field, places] = [new Field(scene, plates), placesOver(scene.corners)];
  const squares = plates.map(() => 1);
  let spread = 0;
  for (let n = scene.corners.length === 1 ? 1 : moving ? 40 : 1000; n > 0; n--) {
    field.trace(...places.next().value);
    const { sources, amplitudes, paths } = field;
    const powers = sources.map(({ cosIn, cosOut }, m) =>
      cosIn * cosOut > 0 ? amplitudes[m] ** 2 : 0,
    );
    const [strongest, total] = [Math.max(...powers), powers.reduce((a, b) => a + b)];
    const heard = paths.filter((_, m) => powers[m] > strongest * 10 ** (-FAINT_DB / 10));
    spread = Math.max(spread, Math.max(...heard) - Math.min(...heard));
    sources.forEach(({ cosIn, cosOut }, m) => {
      if (powers[m] > total / 10) squares[m] = Math.min(squares[m], Math.min(cosIn, cosOut) ** 2);
    });
  }
  const errors = plates.flatMap((plate, m) => {
    const side = Math.min(...sizeOf(scene, plate)) / scene.wavelength;
    return [9 * Math.log10(2 / side), 13 * Math.log10(0.5 / (side * squares[m] + 1e-9))];
  });
  const error = Math.min(Math.max(...errors), 30);
  return { delay: spread / SPEED_OF_LIGHT, error: error >= 1 ? error : 0 };
}

/** @param {Scene} scene @param {Plate[]} plates @param {Rays} rays */
function formulaDoubts(scene, plates, { error }) {
  const ends = [scene.tx, ...scene.corners];
  const longest = Math.max(
    ...plates.flatMap((plate) => ends.map((end) => distance(end, pivot(plate)))),
  );
  const bulge = longest ** 2 / (8 * EARTH_RADIUS);
  return holding([
    [
      "rough",
      error,
      `A plate is so small, or its rays are so oblique, that the formula may be ${error.toFixed(0)} dB out. The level was lowered by that much.`,
    ],
    [
      "bulge",
      bulge > MOST_BULGE,
      `A path is ${roughly(longest / 1e3)} km long, and the earth bulges ${roughly(bulge)} m into it. The model's earth is flat.`,
    ],
  ]);
}

/** @param {State} state @param {Rays} rays @returns {Fault[]} */
function allDoubts({ scene, plates }, rays) {
  return [
    ...refusals(scene, plates),
    ...brokenRules(scene, plates),
    ...siteDoubts(scene),
    ...formulaDoubts(scene, plates, rays),
  ];
}

/**
 * The command's decision, and why.
 * @param {Scene} scene @param {Fault[]} doubts @param {Rays} rays @param {Point} margins in dB, down and up
 * @returns {[string, string]}
 */
function verdictOf(scene, doubts, { delay, error }, [down, up]) {
  const radio = radioOf(scene);
  /** @param {string[]} kinds */
  const has = (kinds) => doubts.some(({ kind }) => kinds.includes(kind));
  if (has(["refused"])) return ["refused", "The command refuses this site. See the doubts."];
  if (has(RULES)) return ["illegal", "Do not build it: the plates break a rule. See the doubts."];
  if (Number.isNaN(radio.sensitivity)) {
    return ["undecided", "Undecided: a narrowband radio's sensitivity is not known here."];
  }
  if (delay > radio.guard) {
    const [late, guard] = [delay, radio.guard].map((seconds) => roughly(1e9 * seconds));
    const text = `echoes spread over ${late} ns, and the guard interval is ${guard} ns`;
    return ["link_fails", `The ${radio.name} link fails: ${text}.`];
  }
  const spare = Math.min(down, up) - MARGIN_DB;
  if (!(spare > -100)) return ["link_fails", "The link fails: almost no signal arrives."];
  if (spare < -error) {
    const text = `the ${up < down ? "up" : "down"}link is ${fixed(-spare)} dB short`;
    return ["link_fails", `The ${radio.name} link fails: ${text} of its ${MARGIN_DB} dB margin.`];
  }
  if (spare < 0) {
    return ["undecided", "Undecided: the formula may be out by more than the link falls short."];
  }
  if (!scene.heights) {
    return [
      "undecided",
      `Undecided: the ${radio.name} link works at one height. Give the heights.`,
    ];
  }
  return ["build", `Build it: the ${radio.name} link works both ways.`];
}
