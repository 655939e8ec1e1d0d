// The handles that the things on a site can have.

const MOST_TURN = radians(80);

/** A place in view and in front of the rail. @param {Plot} plot @param {Point} place @returns {Point} */
function inFront(plot, place) {
  const [x, y] = plot.held(place, 10);
  return [plot.rounded(x), plot.rounded(Math.min(y, -plot.span(14)))];
}

/** @param {Plot} plot @param {string} name @param {Point} at @param {string} colour @param {(to: Point) => void} set @param {() => void} [choose] */
function dragPlace(plot, name, at, colour, set, small = false, choose) {
  plot.handle(name, {
    at,
    colour,
    small,
    choose,
    text: placeText(at),
    move: (to) => set(inFront(plot, to)),
  });
}

/** @param {Plot} plot @param {Scene} scene */
function dragTx(plot, scene) {
  dragPlace(plot, "Transmitter", scene.tx, "tx", (to) => (scene.tx = to));
}

/** @param {Plot} plot @param {Scene} scene */
function dragRx(plot, scene) {
  dragPlace(plot, "Receiver", scene.corners[0], "rx", (to) => (scene.corners = [to]));
}

/** Each corner moves alone, so long as the outline stays simple. @param {Plot} plot @param {Scene} scene @param {(index: number) => void} [choose] */
function dragCorners(plot, scene, choose) {
  scene.corners.forEach((corner, i) => {
    /** @param {Point} to */
    const set = (to) => {
      const outline = scene.corners.map((other, k) => (k === i ? to : other));
      if (isSimple(outline)) scene.corners = outline;
    };
    dragPlace(plot, `Corner ${i + 1}`, corner, "rx", set, true, choose && (() => choose(i)));
  });
}

/** A handle that slides along the rail. @param {Plot} plot @param {number} x @param {Point} range @param {(x: number) => void} set @returns {Grip} */
function railGrip(plot, x, range, set) {
  return {
    at: [x, 0],
    colour: "plate",
    axis: "x",
    range,
    text: `x = ${metresText(x, 2)}`,
    move: (to) => set(clamp(plot.rounded(plot.held(to, 8)[0]), ...range)),
  };
}

/** @param {Plot} plot @param {Plate} plate @param {Point} range @param {Partial<Grip>} more */
function dragPlate(plot, plate, range, name = "Plate", more = {}) {
  plot.handle(name, { ...railGrip(plot, plate.x, range, (x) => (plate.x = x)), ...more });
}

/** A lever along the plate's normal. Numbered plates stand too close for a label. @param {Plot} plot @param {Plate} plate @param {Partial<Grip>} more */
function dragTurn(plot, plate, pixels = 80, name = "Plate's turn", more = {}) {
  const hasLabel = !/\d/.test(name);
  const room = hasLabel ? -plot.box[2] - plot.span(32) : Infinity;
  const at = towards(pivot(plate), plate.omega, Math.min(plot.span(pixels), room));
  /** @param {number} omega */
  const set = (omega) => (plate.omega = clamp(omega, -MOST_TURN, MOST_TURN));
  plot.line([pivot(plate), at], "turn");
  if (hasLabel) plot.text(at, "turn", "turn", { dy: 22 });
  plot.handle(name, {
    at,
    colour: "turn",
    lever: true,
    value: degrees(plate.omega),
    range: [-degrees(MOST_TURN), degrees(MOST_TURN)],
    text: `ω = ${angleText(plate.omega)}`,
    move: (to) => set(bearingOf(pivot(plate), to)),
    nudge: (steps) => set(plate.omega + radians(0.1 * steps)),
    ...more,
  });
}
