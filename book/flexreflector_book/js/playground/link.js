// The playground's state as the JSON in its address. A link is untrusted: every value is checked,
// and no message repeats its text.

const MAX_CORNERS = 100;
const MAX_LINK_LENGTH = 100000;
// In metres. Beyond these, rounding would show in the picture.
const [SHORTEST, FARTHEST] = [1e-3, 1e6];
const MOST_WAVELENGTHS = 1e4;
/** @type {Point} */
const HEIGHT_RANGE = [0, 1e4];
/** What a site file takes: 999 GHz to 30 MHz. @type {Point} */
const WAVELENGTHS = [SPEED_OF_LIGHT / 999e9, SPEED_OF_LIGHT / 30e6];

/** @param {string} name @param {unknown} value @param {Point} range */
function checkedNumber(name, value, [low, high] = [-FARTHEST, FARTHEST]) {
  if (typeof value === "number" && low <= value && value <= high) return value;
  const [from, to] = [low, high].map((limit) => Number(limit.toPrecision(3)));
  throw new RangeError(`${name} must be a number from ${from} to ${to}`);
}

/** @param {string} name @param {unknown} value @param {number} fewest @param {number} most @returns {unknown[]} */
function checkedList(name, value, fewest, most = fewest) {
  if (Array.isArray(value) && fewest <= value.length && value.length <= most) return value;
  throw new RangeError(`${name} must be a list of ${fewest}${most > fewest ? ` to ${most}` : ""}`);
}

/** @param {string} name @param {unknown} value @param {Point} [range] @returns {Point} */
function checkedPair(name, value, range) {
  const [a, b] = checkedList(name, value, 2).map((part) =>
    checkedNumber(`each of ${name}`, part, range),
  );
  return [a, b];
}

/** @param {string} name @param {unknown} value */
function checkedObject(name, value) {
  if (typeof value !== "object" || !value || Array.isArray(value)) {
    throw new RangeError(name === "it" ? "it describes no site" : `${name} must have named parts`);
  }
  return /** @type {Record<string, unknown>} */ (value);
}

/** @param {unknown} given @returns {Point[]} */
function readTarget(given) {
  if (Array.isArray(given)) return [checkedPair("target", given)];
  const { vertices, point, center, size } = checkedObject("target", given);
  if (vertices !== undefined) {
    const listed = checkedList("vertices", vertices, 3, MAX_CORNERS).map((v) =>
      checkedPair("a vertex", v),
    );
    const outline = edges(listed).flatMap(([a, b]) => (distance(a, b) ? [a] : []));
    if (isSimple(outline)) return outline;
    throw new RangeError("vertices must enclose an area, and not cross themselves");
  }
  if (size === undefined) return [checkedPair("the target's point", point ?? center)];
  const [[x, y], [dx, dy]] = [
    checkedPair("center", center),
    checkedPair("size", size, [SHORTEST, FARTHEST]),
  ];
  return rectangle([x - dx / 2, x + dx / 2, y - dy / 2, y + dy / 2]);
}

/** @param {unknown} given @returns {Heights} */
function readHeights(given) {
  const heights = checkedObject("heights", given);
  const [tx, plates, rx] = ["tx", "plates", "rx"].map((key) =>
    checkedNumber(`heights.${key}`, heights[key], HEIGHT_RANGE),
  );
  return { tx, plates, rx };
}

/** Give each plate the size and the bend that a link has for it. @param {Record<string, unknown>} data @param {Scene} scene @param {Plate[]} plates */
function readShapes(data, scene, plates) {
  const sizes = checkedList("size", data.size ?? plates.map(() => scene.plate), plates.length);
  const bends = checkedList("curvature", data.curvature ?? plates.map(() => 0), plates.length);
  plates.forEach((plate, m) => {
    const longest = MOST_WAVELENGTHS * scene.wavelength;
    const size = checkedPair("a size, in metres,", sizes[m], [SHORTEST, longest]);
    if (distance(size, scene.plate)) plate.size = size;
    const most = (1.001 * WIDEST_ARC) / size[0];
    bend(plate, size[0], checkedNumber("each curvature, in 1/m,", bends[m], [-most, most]));
  });
}

/** The state that a link's JSON describes. Throws a RangeError that says what is wrong. @param {unknown} given @returns {State} */
function readState(given) {
  const data = checkedObject("it", given);
  const x = checkedList("x", data.x, 1, MAX_PLATES).map((value) => checkedNumber("each x", value));
  /** @param {string} name @param {number} most */
  const angles = (name, most) =>
    checkedList(name, data[name] ?? x.map(() => 0), x.length).map((value) =>
      checkedNumber(`each ${name}, in radians,`, value, [-most, most]),
    );
  const [omega, tilt] = [angles("omega", 2 * Math.PI), angles("tilt", 1.57)];
  const plates = x.map((_, m) => plateAt(x[m], omega[m], tilt[m]));
  const [tx, corners] = [checkedPair("tx", data.tx), readTarget(data.target)];
  if (bounds([tx, ...corners])[3] > -SHORTEST) {
    throw new RangeError("the transmitter and the target must lie in front of the rail, at y < 0");
  }
  const wavelength = checkedNumber("wavelength, in metres,", data.wavelength, WAVELENGTHS);
  const [left, right] = boxAround([tx, ...corners, ...plates.map(pivot)]);
  const wholeSite = [Math.max(Math.floor(left), -FARTHEST), Math.min(Math.ceil(right), FARTHEST)];
  const rail = checkedPair("rail", data.rail ?? wholeSite);
  if (rail[1] - rail[0] < SHORTEST)
    throw new RangeError("the rail must end to the right of its start");
  const [heights, bandwidth] = [data.heights ?? null, data.bandwidth ?? null];
  const scene = {
    tx,
    corners,
    plate: checkedPair("plate, in metres,", data.plate, [SHORTEST, MOST_WAVELENGTHS * wavelength]),
    wavelength,
    tx_power_dbm: checkedNumber("tx_power_dbm", data.tx_power_dbm, [-100, 150]),
    rail,
    heights: heights === null ? null : readHeights(heights),
    bandwidth:
      bandwidth === null
        ? null
        : checkedNumber("bandwidth, in hertz,", bandwidth, [1e3, SPEED_OF_LIGHT / wavelength]),
  };
  readShapes(data, scene, plates);
  const combine = COMBINES.findIndex((name) => name === (data.combine ?? "expected"));
  if (combine < 0) throw new RangeError(`combine must be one of ${COMBINES.join(", ")}`);
  if (COMBINES[combine] === "assured" && !scene.bandwidth) {
    throw new RangeError("the assured power needs a bandwidth");
  }
  /** @type {Record<string, number>} */
  const values = { combine, chosen: 0 };
  if ((data.uplink_power_dbm ?? null) !== null) {
    values.uplink = checkedNumber("uplink_power_dbm", data.uplink_power_dbm, USUAL_DBM);
  }
  return { scene, plates, values, rival: [] };
}

/** @param {string} fragment the address after its # */
function readLink(fragment) {
  if (fragment.length > MAX_LINK_LENGTH) throw new RangeError("it is too long");
  let data;
  try {
    data = JSON.parse(decodeURIComponent(fragment));
  } catch (cause) {
    throw new RangeError("it was cut short or garbled, so copy all of it again", { cause });
  }
  return readState(data);
}
