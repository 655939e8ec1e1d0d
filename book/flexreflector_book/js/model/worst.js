// The weakest place in the target: a survey, then a descent from its lowest dips.
// Unlike the package's `worst_case`, it proves nothing.

/** @typedef {{at: Point, power: number}} Sample */
/** @typedef {{at: Point, dbm: number, samples: number[], resolved: boolean}} Survey */

// As in the package, a place this far below the target's strongest is a null.
const NULL_DB = 60;
// More work finds narrower dips, and holds up the page for longer. Work counts plates × places.
const SURVEY = { moving: { work: 6e3, dips: 3 }, resting: { work: 1e6, dips: 60 } };
const SAMPLES_PER_LOBE = 6;
// How many times as long `assuredFloor` takes as the narrowband sum.
const FLOOR_WORK = 80;
// And a side beyond the far field, beside a whole plate within it.
const FRESNEL_WORK = 3;

/** The work of one place. @param {Scene} scene @param {Plate[]} plates @param {Combine} combine */
function workOf(scene, plates, combine) {
  const field = new Field(scene, plates);
  field.trace(...middleOf(scene.corners));
  const integrals = field.sources.flatMap(({ acrossEdge, upEdge }) => [acrossEdge, upEdge]);
  const each = { expected: 1, coherent: 2, assured: 1 + plates.length / 3 }[combine];
  return 1 + plates.length * each + FRESNEL_WORK * integrals.filter(Boolean).length;
}

/**
 * `samples` holds powers spread evenly over the target, for shares and CDFs. `resolved` is false
 * if the target spans more lobes than the survey could follow.
 * @param {Scene} scene @param {Plate[]} plates @param {Combine} combine @returns {Survey}
 */
function survey(scene, plates, combine = "expected", moving = false) {
  const { corners } = scene;
  const field = new Field(scene, plates);
  /** @param {Point} at @returns {Sample} */
  const sample = (at) => ({ at, power: field.power(at[0], at[1], combine) });
  /** @param {Point} at @returns {Sample} */
  const floor = (at) => ({ at, power: assuredFloor(field, at[0], at[1]) });
  if (corners.length === 1 || !plates.length) {
    const { at, power } = (combine === "assured" ? floor : sample)(corners[0]);
    return { at, dbm: toDbm(power), samples: [power], resolved: true };
  }
  const [effort, work] = [moving ? SURVEY.moving : SURVEY.resting, workOf(scene, plates, combine)];
  const dips = Math.ceil(effort.dips * Math.min(1, 60 / work));
  const { step, inside, border, ...found } = searchArea(
    corners,
    sample,
    Math.min(effort.work / work, 4e4),
    dips,
  );
  let { worst } = found;
  if (combine === "assured" && !moving && worst.power > 0) {
    // The true floor is far slower, but smooth where it differs, so a coarse search finds it.
    const coarse = searchArea(
      corners,
      floor,
      effort.work / (FLOOR_WORK * work),
      work < 200 ? 2 : 0,
    );
    worst = least([floor(worst.at), coarse.worst], ({ power }) => power);
  }
  const strongest = [...inside, ...border].reduce((a, b) => Math.max(a, b));
  const nearest = Math.min(...plates.map((plate) => distanceToOutline(corners, pivot(plate))));
  const widest = Math.max(...plates.map((plate) => sizeOf(scene, plate)[0]));
  const lobe = (Math.hypot(nearest, field.rise) * scene.wavelength) / widest;
  return {
    at: worst.at,
    dbm: worst.power > strongest * 10 ** (-NULL_DB / 10) ? toDbm(worst.power) : -Infinity,
    samples: inside.length > 50 ? inside : border,
    resolved: step < lobe / SAMPLES_PER_LOBE,
  };
}

/**
 * Sample about `places` inside an outline and on it, then descend from the lowest few dips.
 * @param {Point[]} corners @param {(at: Point) => Sample} sample @param {number} places @param {number} dips
 */
function searchArea(corners, sample, places, dips) {
  const [left, right, bottom, top] = bounds(corners);
  const perimeter = edges(corners).reduce((sum, [a, b]) => sum + distance(a, b), 0);
  const step = Math.max(Math.sqrt(((right - left) * (top - bottom)) / places), perimeter / places);
  const inside = surveyInside(corners, step, sample);
  const border = surveyBorder(corners, Math.max(step / 4, (2 * perimeter) / places), sample);
  /** @template {Sample} T @param {T[]} found */
  const lowest = (found) => found.sort((a, b) => a.power - b.power).slice(0, dips);
  /** @param {Point} at @returns {Sample} */
  const within = (at) => (contains(corners, ...at) ? sample(at) : { at, power: Infinity });
  const descents = [
    ...lowest(border.dips).map(({ from, to }) => descendEdge(from, to, sample)),
    ...lowest(inside.dips).map(({ at }) => descend(at, step, within)),
  ];
  const all = [...corners.map(sample), ...descents, ...border.dips, ...inside.dips];
  const worst = least(all, ({ power }) => power);
  return { worst, step, inside: inside.powers, border: border.powers };
}

/** @param {Point[]} corners @param {number} step @param {(at: Point) => Sample} sample */
function surveyInside(corners, step, sample) {
  const [left, right, bottom, top] = bounds(corners);
  /** @param {number} low @param {number} high */
  const middles = (low, high) => {
    const count = Math.ceil((high - low) / step);
    return Array.from({ length: count }, (_, i) => low + ((i + 0.5) * (high - low)) / count);
  };
  const xs = middles(left, right);
  const grid = middles(bottom, top).map((y) =>
    xs.map((x) => (contains(corners, x, y) ? sample([x, y]) : undefined)),
  );
  /** @type {{powers: number[], dips: Sample[]}} */
  const found = { powers: [], dips: [] };
  grid.forEach((row, j) =>
    row.forEach((here, i) => {
      if (!here) return;
      found.powers.push(here.power);
      const around = [row[i - 1], row[i + 1], grid[j - 1]?.[i], grid[j + 1]?.[i]];
      if (around.every((other) => !other || other.power >= here.power)) found.dips.push(here);
    }),
  );
  return found;
}

/** @param {Point[]} corners @param {number} step @param {(at: Point) => Sample} sample */
function surveyBorder(corners, step, sample) {
  const runs = edges(corners).map(([a, b]) =>
    linspace(0, 1, 2 + Math.ceil(distance(a, b) / step)).map((share) =>
      sample(between(a, b, share)),
    ),
  );
  const dips = runs.flatMap((run) =>
    run.flatMap((here, i) => {
      const [before, after] = [run[i - 1] ?? here, run[i + 1] ?? here];
      const isDip = here.power <= Math.min(before.power, after.power);
      return isDip ? [{ ...here, from: before.at, to: after.at }] : [];
    }),
  );
  return { dips, powers: runs.flat().map(({ power }) => power) };
}

/** A search by thirds. @param {Point} from @param {Point} to @param {(at: Point) => Sample} sample */
function descendEdge(from, to, sample) {
  for (let round = 0; round < 30; round++) {
    const [near, far] = [between(from, to, 1 / 3), between(from, to, 2 / 3)];
    if (sample(near).power < sample(far).power) to = far;
    else from = near;
  }
  return sample(between(from, to, 0.5));
}

/** Nelder and Mead's simplex, which follows a null's narrow valley. @param {Point} at @param {number} step @param {(at: Point) => Sample} sample */
function descend(at, step, sample) {
  const simplex = [at, towards(at, 0, step / 2), towards(at, Math.PI / 2, step / 2)].map(sample);
  for (let round = 0; round < 120; round++) {
    const [best, second, last] = simplex.sort((a, b) => a.power - b.power);
    if (last.power <= best.power * (1 + 1e-7)) break;
    /** @param {number} share */
    const beyond = (share) => sample(between(last.at, between(best.at, second.at, 0.5), share));
    const mirrored = beyond(2);
    if (mirrored.power < best.power) simplex[2] = least([mirrored, beyond(3)], (s) => s.power);
    else if (mirrored.power < second.power) simplex[2] = mirrored;
    else if ((simplex[2] = beyond(0.5)).power >= last.power) {
      simplex[1] = sample(between(best.at, second.at, 0.5));
      simplex[2] = sample(between(best.at, last.at, 0.5));
    }
  }
  return least(simplex, ({ power }) => power);
}
