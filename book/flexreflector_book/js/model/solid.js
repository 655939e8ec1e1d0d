// Plates as rectangles in space, for shadows where heights differ. As in coverage/solid.py.
// A vector is [x, y, z], with z measured up from the plates' centres.

/** @param {number[]} a @param {number[]} b */
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** Unit vectors along a plate's width, up its height, and out of its face. @param {Plate} plate */
function axesOf({ omega, tilt }) {
  const [cos, sin] = [Math.cos(omega), Math.sin(omega)];
  return {
    across: [cos, sin, 0],
    up: [sin * Math.sin(tilt), -cos * Math.sin(tilt), Math.cos(tilt)],
    normal: [sin * Math.cos(tilt), -cos * Math.cos(tilt), -Math.sin(tilt)],
  };
}

/** A spot on a plate: `offset` metres across its face, and `rise` up it. @param {Plate} plate @param {number} offset @param {number} rise */
function spotOn(plate, offset, rise) {
  const [{ across, up, normal }, curvature] = [axesOf(plate), plate.curvature ?? 0];
  const [along, back] = [offset * sinc(offset * curvature), sagOf(2 * offset, curvature)];
  return [plate.x, 0, 0].map(
    (part, i) => part + along * across[i] + rise * up[i] - back * normal[i],
  );
}

/** Positive if an eye sees the plate's face, `offset` metres across it. @param {Plate} plate @param {number[]} eye */
function facing(plate, eye, offset = 0) {
  const [{ across, normal }, turn] = [axesOf(plate), offset * (plate.curvature ?? 0)];
  const sight = spotOn(plate, offset, 0).map((part, i) => eye[i] - part);
  return Math.cos(turn) * dot(normal, sight) + Math.sin(turn) * dot(across, sight);
}

/** Spots round a plate: its corners, or `count` on its bottom and on its top. @param {Scene} scene @param {Plate} plate */
function rimOf(scene, plate, count = plate.curvature ? 9 : 2) {
  const [width, height] = sizeOf(scene, plate);
  const offsets = linspace(-width / 2, width / 2, count);
  return [-1, 1].flatMap((side) =>
    offsets.map((s) => spotOn(plate, -side * s, (side * height) / 2)),
  );
}

/** The area of an outline; negative if it runs clockwise. @param {Point[]} outline */
const areaOf = (outline) =>
  edges(outline).reduce((sum, [a, b]) => sum + turning(outline[0], a, b) / 2, 0);

/** The part of a convex outline to the left of a line. @param {Point[]} outline @param {[Point, Point]} line */
function leftOf(outline, line) {
  return edges(outline).flatMap(([a, b]) => {
    const [here, next] = [turning(...line, a), turning(...line, b)];
    return [
      ...(here >= 0 ? [a] : []),
      ...(here * next < 0 ? [between(a, b, here / (here - next))] : []),
    ];
  });
}

/**
 * The share of the farther plate's picture that the nearer plate covers, as an eye sees them.
 * @param {Plate[]} pair @param {number[][][]} rims @param {number[]} eye
 */
function hiddenInSpace(pair, rims, eye) {
  const sight = [(pair[0].x + pair[1].x) / 2 - eye[0], -eye[1], -eye[2]];
  const {
    across: right,
    up,
    normal: forward,
  } = axesOf(
    plateAt(
      0,
      Math.atan2(sight[0], -sight[1]),
      -Math.atan2(sight[2], Math.hypot(sight[0], sight[1])),
    ),
  );
  const pictures = pair.map((plate, m) => {
    const outline = rims[m].map((spot) => {
      const ray = [spot[0] - eye[0], spot[1] - eye[1], spot[2] - eye[2]];
      const depth = Math.max(dot(ray, forward), 1e-9);
      return /** @type {Point} */ ([dot(ray, right) / depth, dot(ray, up) / depth]);
    });
    return { outline: hull(outline), depth: dot([plate.x - eye[0], -eye[1], -eye[2]], forward) };
  });
  const [nearer, farther] = pictures
    .sort((a, b) => a.depth - b.depth)
    .map(({ outline }) => outline);
  const shared = edges(nearer).reduce(leftOf, farther);
  return clamp(areaOf(shared) / Math.max(areaOf(farther), 1e-30), 0, 1);
}

/** Whether an edge of either plate passes through the other. @param {Scene} scene @param {Plate[]} pair */
function cutEachOther(scene, pair) {
  return [pair, [...pair].reverse()].some(([one, other]) => {
    // A bent plate stands for the rectangle between its straight edges.
    const [axes, rim] = [axesOf(other), rimOf(scene, other, 2)];
    const [width, height] = [1, 3].map((k) =>
      Math.hypot(...rim[0].map((part, i) => part - rim[k][i])),
    );
    const corners = rimOf(scene, one, 2).map((spot) => {
      const corner = spot.map((part, i) => part - (rim[0][i] + rim[2][i]) / 2);
      return [axes.across, axes.up, axes.normal].map((axis) => dot(axis, corner));
    });
    return corners.some(([s, t, depth], i) => {
      const [nextS, nextT, nextDepth] = corners[(i + 1) % 4];
      const [u, v] = between([s, t], [nextS, nextT], depth / (depth - nextDepth));
      const inside = Math.max(Math.abs(u) - width / 2, Math.abs(v) - height / 2) < -TOUCH * width;
      return depth * nextDepth < 0 && inside;
    });
  });
}
