// Chapter 18: the level paths round a street corner, by images and the UTD.

/** @typedef {[number, number]} Phasor real and imaginary parts */
/** @typedef {[Point, Point]} Face a side of an anticlockwise outline */
/** @typedef {{turns: Point[], length: number, field: Phasor, watts: number, kind: string}} TracedPath */

/** As in chapter18.py: the block at the corner, and the building opposite. @type {Box[]} */
const STREET_BOXES = [
  [18, 90, -70, -26],
  [-10, 45, 1, 16],
];
const MOST_TURNS = 3;
// The open air round a right-angled corner, in units of π.
const WEDGE_N = 1.5;
// In radians: rays that leave and arrive so nearly alike cannot be told apart.
const SAME_WAY = 0.15;
// Weaker paths, in dB under the strongest, count towards the sum but are not drawn.
const DRAWN_DB = 45;
/** @type {Record<string, string>} */
const PATH_COLOURS = { Direct: "tx", Reflected: "lobe", Diffracted: "turn" };

/** @param {Phasor} a @param {Phasor} b @returns {Phasor} */
const phasorTimes = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
/** @param {Phasor} a */
const phasorPower = ([a, b]) => a * a + b * b;

/** Concrete's TE coefficient. @param {number} wavelength @param {number} cos @returns {Phasor} */
function concreteTe(wavelength, cos) {
  const gigahertz = SPEED_OF_LIGHT / wavelength / 1e9;
  const square = 5.24 - 1 + cos * cos;
  const size = Math.hypot(square, 17.98 * 0.0462 * gigahertz ** (0.7822 - 1));
  const [real, imaginary] = [Math.sqrt((size + square) / 2), -Math.sqrt((size - square) / 2)];
  const below = phasorPower([cos + real, imaginary]);
  return phasorTimes([cos - real, -imaginary], [(cos + real) / below, -imaginary / below]);
}

/** The UTD's transition function, by its two series. @param {number} x @returns {Phasor} */
function utdTransition(x) {
  if (x > 16) return [1 - 0.75 / x ** 2, 0.5 / x - 1.875 / x ** 3];
  /** @type {Phasor} */
  const tail = [Math.sqrt(Math.PI / 8), -Math.sqrt(Math.PI / 8)];
  /** @type {Phasor} */
  let term = [Math.sqrt(x), 0];
  for (let m = 0; m < 70; m++) {
    for (const part of [0, 1]) tail[part] -= term[part] / (2 * m + 1);
    term = phasorTimes(term, [0, -x / (m + 1)]);
  }
  return phasorTimes(tail, [-2 * Math.sqrt(x) * Math.sin(x), 2 * Math.sqrt(x) * Math.cos(x)]);
}

/** D / √L for a concrete corner. @param {number} wavelength @param {number[]} angles from its first face @param {number} reach L */
function cornerFactor(wavelength, angles, reach) {
  const [near, far] = [Math.min(...angles), Math.max(...angles)];
  const [opening, kL] = [WEDGE_N * Math.PI, (2 * Math.PI * reach) / wavelength];
  /** @type {[number, Phasor][]} */
  const terms = [
    [Math.PI + far - near, [1, 0]],
    [Math.PI - far + near, [1, 0]],
    [Math.PI - far - near, concreteTe(wavelength, Math.abs(Math.sin(near)))],
    [Math.PI + far + near, concreteTe(wavelength, Math.abs(Math.sin(opening - far)))],
  ];
  /** @type {Phasor} */
  const sum = [0, 0];
  for (const [angle, factor] of terms) {
    const off = angle - 2 * opening * Math.round(angle / (2 * opening)) + 1e-12;
    const term = phasorTimes(factor, utdTransition(2 * kL * Math.sin(off / 2) ** 2));
    for (const part of [0, 1]) sum[part] += term[part] / Math.tan(off / (2 * WEDGE_N));
  }
  const size = 1 / (4 * WEDGE_N * Math.sqrt(Math.PI * kL));
  return phasorTimes(sum, [-size, size]);
}

/** Metres in front of a face. @param {Face} face @param {Point} point */
const frontage = ([a, b], [x, y]) =>
  ((x - a[0]) * (b[1] - a[1]) - (y - a[1]) * (b[0] - a[0])) / distance(a, b);

/** @param {Face} face @param {Point} point @returns {Point} */
function imageIn(face, point) {
  const [a, b] = face;
  const step = (2 * frontage(face, point)) / distance(a, b);
  return [point[0] - step * (b[1] - a[1]), point[1] + step * (b[0] - a[0])];
}

/**
 * Every clear path from one point to another with up to `most` reflections.
 * @param {Face[]} faces @param {number} wavelength @param {Point} from @param {Point} to @param {number} most
 */
function reflectedPaths(faces, wavelength, from, to, most) {
  /** @type {{turns: Point[], length: number, factor: Phasor}[]} */
  const found = [];
  /** @param {{face: Face, image: Point}[]} chain the last reflection first */
  const follow = (chain) => {
    const turns = [to];
    /** @type {Phasor} */
    let factor = [1, 0];
    for (const { face, image } of chain) {
      const [ahead, behind] = [frontage(face, turns[0]), frontage(face, image)];
      if (ahead < 1e-6) return;
      const spot = between(turns[0], image, ahead / (ahead - behind));
      if (face.some((end) => distance(end, spot) > distance(...face))) return;
      factor = phasorTimes(factor, concreteTe(wavelength, ahead / distance(turns[0], spot)));
      turns.unshift(spot);
    }
    turns.unshift(from);
    // A leg ends on a face, so it is shortened by a hair.
    const isHidden = turns.slice(1).some((end, i) => {
      return blocked(faces, between(turns[i], end, 1e-7), between(end, turns[i], 1e-7));
    });
    if (!isHidden) found.push({ turns, length: distance(chain[0]?.image ?? from, to), factor });
  };
  /** @param {{face: Face, image: Point}[]} chain */
  const extend = (chain) => {
    follow(chain);
    const source = chain[0]?.image ?? from;
    for (const face of chain.length < most ? faces : []) {
      if (frontage(face, source) > 1e-6) extend([{ face, image: imageIn(face, source) }, ...chain]);
    }
  };
  extend([]);
  return found;
}

/** @param {Box} box @returns {Point[]} */
const anticlockwise = ([left, right, bottom, top]) => [
  [left, bottom],
  [right, bottom],
  [right, top],
  [left, top],
];

/** @param {Scene} scene @param {Point[]} turns @param {number} length @param {Phasor} factor @param {string} kind @returns {TracedPath} */
function tracedPath(scene, turns, length, factor, kind) {
  const [size, lag] = [
    Math.sqrt(freeSpace(scene, length)),
    (2 * Math.PI * length) / scene.wavelength,
  ];
  const field = phasorTimes(factor, [size * Math.cos(lag), -size * Math.sin(lag)]);
  return { turns, length, field, watts: phasorPower(field), kind };
}

/**
 * Near a shadow's edge a ray and the corner's wave largely cancel, so their powers must not add.
 * Each diffracted wave joins the nearest stronger path that cannot be told from it.
 * @param {TracedPath[]} paths strongest first @param {number} wavelength
 */
function mergedPaths(paths, wavelength) {
  const marks = paths.map(({ turns, length }) => [
    (2 * length) / wavelength,
    ...[turns, [...turns].reverse()].flatMap(([end, next]) =>
      towards([0, 0], bearingOf(end, next), 1 / SAME_WAY),
    ),
  ]);
  const kept = [...paths];
  for (let m = paths.length - 1; m > 0; m--) {
    if (paths[m].kind !== "Diffracted") continue;
    const gaps = marks
      .slice(0, m)
      .map((other) => Math.max(...other.map((mark, i) => Math.abs(mark - marks[m][i]))));
    if (Math.min(...gaps) > 1) continue;
    const host = paths[gaps.indexOf(Math.min(...gaps))];
    for (const part of [0, 1]) host.field[part] += paths[m].field[part];
    host.watts = phasorPower(host.field);
    kept.splice(m, 1);
  }
  return kept;
}

/** @param {TracedPath[]} paths */
const strongestFirst = (paths) => paths.sort((a, b) => b.watts - a.watts);

/** The level paths that `town.paths` finds by one corner at most, strongest first. @param {Scene} scene @param {Box[]} boxes @param {Point} rx @returns {TracedPath[]} */
function streetPaths(scene, boxes, rx) {
  const { tx, wavelength } = scene;
  const faces = boxes.flatMap((box) => edges(anticlockwise(box)));
  const paths = reflectedPaths(faces, wavelength, tx, rx, MOST_TURNS).map(
    ({ turns, length, factor }) =>
      tracedPath(scene, turns, length, factor, turns.length > 2 ? "Reflected" : "Direct"),
  );
  for (const [corner, next] of faces) {
    /** @param {Point} point */
    const azimuth = ([x, y]) => Math.atan2(y - corner[1], x - corner[0]);
    const [ways, onward] = [tx, rx].map((end) =>
      reflectedPaths(faces, wavelength, corner, end, MOST_TURNS - 1)
        .map((way) => {
          const angle = (azimuth(next) - azimuth(way.turns[1]) + 2 * Math.PI) % (2 * Math.PI);
          return { ...way, angle };
        })
        .filter(({ angle }) => angle < WEDGE_N * Math.PI),
    );
    for (const before of ways) {
      for (const after of onward) {
        const turns = [...before.turns.slice(1).reverse(), ...after.turns];
        if (turns.length > MOST_TURNS + 2) continue;
        const length = before.length + after.length;
        const reach = (before.length * after.length) / length;
        const bend = cornerFactor(wavelength, [before.angle, after.angle], reach);
        const factor = [before.factor, bend, after.factor].reduce(phasorTimes);
        paths.push(tracedPath(scene, turns, length, factor, "Diffracted"));
      }
    }
  }
  const heard = strongestFirst(paths.filter((path) => path.watts > 0));
  return strongestFirst(mergedPaths(heard, wavelength));
}

FIGURES.round_a_corner = (figure, { scene, values }) => {
  const [rx] = scene.corners;
  const boxes = STREET_BOXES.slice(0, values.opposite ? 2 : 1);
  const indoors = boxes.some((box) => contains(anticlockwise(box), ...rx));
  const paths = indoors ? [] : streetPaths(scene, boxes, rx);
  /** @param {TracedPath} path */
  const strength = (path) => 1 + (10 * Math.log10(path.watts / paths[0].watts)) / DRAWN_DB;
  const drawn = paths.filter((path) => strength(path) > 0).reverse();

  const plot = view(figure, "The street from above", [-16, 104, -76, 18], { grow: 1.4 });
  for (const box of boxes) drawBuilding(plot, anticlockwise(box));
  for (const path of drawn) {
    const style = { width: 0.6 + 2.6 * strength(path) ** 2, alpha: 0.35 + 0.65 * strength(path) };
    plot.line(path.turns, PATH_COLOURS[path.kind], style);
  }
  plot.dot(scene.tx, "tx", 4);
  plot.text(scene.tx, "Tx", "tx", { dy: 16, bold: true });
  drawTarget(plot, scene);
  dragRx(plot, scene);

  const [floor, ceiling] = [-120, -20];
  const profile = chart(figure, "Each path's power and length", {
    x: [0, Math.max(200, ...drawn.map((path) => path.length))],
    y: [floor, ceiling],
    xLabel: "Length of the path (m)",
    yLabel: "Each path's power (dBm)",
    height: 300,
    minor: true,
  });
  for (const { length, watts, kind } of drawn.filter((path) => toDbm(path.watts) > floor)) {
    profile.marker([length, toDbm(watts)], PATH_COLOURS[kind]);
  }

  /** @param {TracedPath[]} some */
  const level = (some) => {
    const dbm = toDbm(some.reduce((sum, path) => sum + path.watts, 0));
    return dbm > -200 ? dbmText(dbm) : "no path";
  };
  readout(figure, "Expected power", level(paths), "rx");
  for (const [kind, colour] of Object.entries(PATH_COLOURS)) {
    readout(figure, kind, level(paths.filter((path) => path.kind === kind)), colour);
  }
  toggle(figure, "The building opposite", !!values.opposite, (on) => (values.opposite = +on));
  note(figure, "Drag the receiver round the corner. Stronger paths are drawn thicker.");
};
