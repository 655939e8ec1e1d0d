// The paper's angles and closed forms for one upright plate, as in model.py and flexible.py.

/** @param {number} x @returns {Plate} */
const plateAt = (x, omega = 0, tilt = 0) => ({ x, omega, tilt });
/** @param {Plate} plate @returns {Point} */
const pivot = (plate) => [plate.x, 0];
/** θt. @param {Scene} scene @param {number} x */
const incidence = (scene, x) => Math.atan2(x - scene.tx[0], -scene.tx[1]);
/** θr. @param {number} x @param {Point} point */
const reflection = (x, point) => Math.atan2(point[0] - x, -point[1]);
/** The |Δ| at which the main lobe ends. @param {Scene} scene */
const lobeEdge = (scene) => scene.wavelength / (2 * scene.plate[0]);
/** @param {Scene} scene @param {number} delta */
const arrayFactor = (scene, delta) => sinc((Math.PI * delta) / (2 * lobeEdge(scene))) ** 2;
/** @param {Scene} scene */
const farFieldDistance = (scene) => (2 * Math.max(...scene.plate) ** 2) / scene.wavelength;
/** @param {Scene} scene @param {number} length */
const freeSpace = (scene, length) =>
  toWatts(scene.tx_power_dbm) * (scene.wavelength / (4 * Math.PI * length)) ** 2;

/** α and β. @param {Scene} scene @param {Plate} plate @param {Point} point */
function faceAngles(scene, plate, point) {
  return [incidence(scene, plate.x) + plate.omega, reflection(plate.x, point) - plate.omega];
}

/** Δ. @param {Scene} scene @param {Plate} plate @param {Point} point */
function deflection(scene, plate, point) {
  const [alpha, beta] = faceAngles(scene, plate, point);
  return Math.sin(beta) - Math.sin(alpha);
}

/** The θr at which a plate's Δ has a given value. @param {Scene} scene @param {Plate} plate @param {number} delta */
function bearingFor(scene, plate, delta) {
  const sine = Math.sin(incidence(scene, plate.x) + plate.omega) + delta;
  return plate.omega + Math.asin(clamp(sine, -1, 1));
}

/** Constraint (4). @param {Scene} scene @param {Plate} plate @param {Point} point */
function sameSide(scene, plate, point) {
  const [alpha, beta] = faceAngles(scene, plate, point);
  return Math.cos(alpha) * Math.cos(beta) > 0;
}

/** Equation (11). @param {Scene} scene @param {Point} point */
function specularPoint({ tx }, point) {
  return tx[0] + (tx[1] / (tx[1] + point[1])) * (point[0] - tx[0]);
}

/** Proposition 2, with heights: the normal halves the two rays. @param {Scene} scene @param {number} x @param {Point} point */
function aimed(scene, x, point) {
  const heights = scene.heights ?? LEVEL;
  const [a, b] = [
    [scene.tx[0] - x, scene.tx[1], heights.tx - heights.plates],
    [point[0] - x, point[1], heights.rx - heights.plates],
  ].map((ray) => ray.map((part) => part / Math.hypot(...ray)));
  const [nx, ny, nz] = a.map((part, i) => part + b[i]);
  return plateAt(x, Math.atan2(nx, -ny), 0 - Math.atan2(nz, Math.hypot(nx, ny)));
}

/** Equation (42). @param {Scene} scene @param {number} x */
function balancedTurn(scene, x) {
  const bearings = scene.corners.map((corner) => reflection(x, corner));
  const [low, high, theta] = [Math.min(...bearings), Math.max(...bearings), incidence(scene, x)];
  return Math.atan2(
    Math.sin(low) + Math.sin(high) - 2 * Math.sin(theta),
    Math.cos(low) + Math.cos(high) + 2 * Math.cos(theta),
  );
}

/** Lemma 3. @param {Scene} scene @param {Plate} plate @param {Point} point */
function spacing(scene, plate, point) {
  const [alpha, beta] = faceAngles(scene, plate, point);
  const forTx = (Math.cos(alpha) + 1) / Math.cos(incidence(scene, plate.x));
  const forRx = (Math.cos(beta) + 1) / Math.cos(reflection(plate.x, point));
  return (scene.plate[0] / 2) * Math.max(forTx, forRx);
}

/** A plate's two edges, from above. @param {Plate} plate @param {number} width @returns {[Point, Point]} */
function plateEnds(plate, width) {
  const along = plate.omega + Math.PI / 2;
  return [towards(pivot(plate), along, -width / 2), towards(pivot(plate), along, width / 2)];
}

/** Points across a plate's face, from above. @param {Plate} plate @param {number} width @returns {Point[]} */
function plateArc(plate, width) {
  const { curvature, omega } = plate;
  if (!curvature) return plateEnds(plate, width);
  return linspace(-width / 2, width / 2, 9).map((offset) => {
    const along = towards(pivot(plate), omega + Math.PI / 2, offset * sinc(offset * curvature));
    return towards(along, omega, -sagOf(2 * offset, curvature));
  });
}

/** The expected power in dBm. @param {Scene} scene @param {Plate[]} plates @param {Point} point */
const dbmAt = (scene, plates, point) => toDbm(new Field(scene, plates).power(...point));
