// Is a layout legal, and can the formula be trusted for it? As in coverage/constraints.py.

/** @typedef {{kind: string, plates: number[], text: string}} Fault */

// Plates that just touch are legal. This share of a plate's width absorbs rounding.
const TOUCH = 1e-6;
// In space a shadow can cross the target between two corners. More eyes take longer to find it.
const EYES_ROUND_TARGET = 24;

/**
 * The share of the farther of two plates that the nearer hides from a viewpoint, all at one height.
 * @param {Scene} scene @param {Plate[]} pair @param {Point} eye
 */
function hiddenShare(scene, pair, eye) {
  const [left, right] = [...pair]
    .sort((a, b) => a.x - b.x)
    .map((plate) => {
      const ends = plateEnds(plate, scene.plate[0]).map(([x, y]) =>
        Math.atan2(x - eye[0], y - eye[1]),
      );
      return { from: Math.min(...ends), to: Math.max(...ends), away: Math.abs(plate.x - eye[0]) };
    });
  const farther = left.away > right.away ? left : right;
  return clamp((left.to - right.from) / Math.max(farther.to - farther.from, 1e-15), 0, 1);
}

/** The transmitter, then places round the target, in space. @param {Scene} scene @param {Point[]} outline */
function eyesOf(scene, outline, count = 0) {
  const heights = scene.heights ?? LEVEL;
  const shares = linspace(0, 1, 2 + Math.floor(count / outline.length)).slice(1);
  const rim = edges(outline).flatMap(([a, b]) => shares.map((share) => between(a, b, share)));
  return [
    [...scene.tx, heights.tx - heights.plates],
    ...rim.map((place) => [...place, heights.rx - heights.plates]),
  ];
}

/** The pairs of plates that stand near enough to clash. @param {Scene} scene @param {Plate[]} plates @param {number[][]} eyes */
function closePairs(scene, plates, eyes) {
  // From any eye, a plate covers no more of the rail than this on either side of its centre.
  const reaches = plates.map((plate) => {
    const [width, height] = sizeOf(scene, plate);
    const radius = (width + height * Math.abs(Math.sin(plate.tilt))) / 2;
    const slants = eyes.map(([x, y]) => Math.hypot(x - plate.x, y) / Math.max(-y - radius, 1e-9));
    return radius * Math.max(...slants);
  });
  const order = [...plates.keys()].sort((a, b) => plates[a].x - plates[b].x);
  return order.flatMap((m, rank) =>
    order
      .slice(rank + 1)
      .map((n, step) => ({ both: [Math.min(m, n), Math.max(m, n)], areNeighbours: step === 0 }))
      .filter(({ both: [a, b] }) => Math.abs(plates[a].x - plates[b].x) < reaches[a] + reaches[b]),
  );
}

/** Every broken rule. @param {Scene} scene @param {Plate[]} plates */
function violations(scene, plates) {
  /** @type {Fault[]} */
  const found = [];
  const widths = plates.map((plate) => sizeOf(scene, plate)[0]);
  const [tx, ...outer] = eyesOf(scene, hull(scene.corners));
  const inSpace =
    scene.heights !== null || plates.some((own) => own.tilt || own.size || own.curvature);
  const eyes = inSpace ? eyesOf(scene, scene.corners, EYES_ROUND_TARGET) : [tx, ...outer];
  plates.forEach((plate, m) => {
    if (Math.abs(plate.x - clamp(plate.x, ...scene.rail)) > TOUCH * widths[m]) {
      found.push({ kind: "rail", plates: [m], text: `Plate ${m + 1} is off the rail.` });
    }
    const offsets = plate.curvature ? [0, -widths[m] / 2, widths[m] / 2] : [0];
    const lit = facing(plate, tx);
    if ([tx, ...outer].some((eye) => offsets.some((s) => facing(plate, eye, s) * lit <= 0))) {
      const text = `Plate ${m + 1} does not face both the transmitter and all of the target.`;
      found.push({ kind: "side", plates: [m], text });
    }
  });
  for (const { both, areNeighbours } of closePairs(scene, plates, [tx, ...outer])) {
    const [pair, names] = [both.map((m) => plates[m]), `Plates ${both[0] + 1} and ${both[1] + 1}`];
    const overlap =
      Math.abs(pair[0].x - pair[1].x) < ((widths[both[0]] + widths[both[1]]) / 2) * (1 - TOUCH);
    if (overlap) {
      found.push({ kind: "overlap", plates: both, text: `${names} overlap.` });
    } else if (inSpace && cutEachOther(scene, pair)) {
      found.push({ kind: "overlap", plates: both, text: `${names} cut through each other.` });
    }
    // In a heap of plates, the neighbours' shadows say enough.
    if (overlap && !areNeighbours) continue;
    const rims = pair.map((plate) => rimOf(scene, plate));
    const share = Math.max(
      ...eyes.map((eye) =>
        inSpace ? hiddenInSpace(pair, rims, eye) : hiddenShare(scene, pair, [eye[0], eye[1]]),
      ),
    );
    if (share > TOUCH) {
      const text = `${names}: a shadow hides ${Number((100 * share).toPrecision(2))} % of one.`;
      found.push({ kind: "shadow", plates: both, text });
    }
  }
  return found;
}
