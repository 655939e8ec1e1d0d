// Chapter 17: find a hidden receiver from a meter's readings, and slide a second plate into phase.

/** The plates that are up. The second is aimed where the first points. @param {State} state @param {number} slide */
function meteredPlates({ scene, plates: [first], values }, slide = values.slide) {
  const far = towards(
    pivot(first),
    bearingFor(scene, first, 0),
    distance(pivot(first), middleOf(scene.corners)),
  );
  return values.second ? [first, aimed(scene, first.x - 2.5 + slide, far)] : [first];
}

/** @param {State} state @param {Plate[]} plates */
const meterDbm = ({ scene, values }, plates) =>
  toDbm(new Field(scene, plates).power(values.x, values.y, "coherent"));

FIGURES.hidden_receiver = (figure, state) => {
  const { scene, plates, values } = state;
  const [first] = plates;
  const up = meteredPlates(state);
  const reading = meterDbm(state, up);
  /** Drop the readings so far. @param {string} kind */
  const forget = (kind) => {
    for (const key of Object.keys(values)) if (key.startsWith(kind)) delete values[key];
  };

  const plot = siteView(figure, [], { height: 300 });
  for (const plate of up) drawLobe(plot, scene, plate, 0.25, 0);
  drawRays(plot, scene, first);
  drawSite(plot, scene);
  for (const plate of up) drawPlate(plot, scene, plate, "plate", 14);
  if (values.shown) drawTarget(plot, { ...scene, corners: [[values.x, values.y]] });
  /** @param {number} omega */
  const turn = (omega) => {
    first.omega = clamp(omega, 0, radians(32));
    forget("moved");
  };
  dragTurn(plot, first, 150, "Plate's turn", {
    range: [0, 32],
    move: (to) => turn(bearingOf(pivot(first), to)),
    nudge: (steps) => turn(first.omega + radians(0.25 * steps)),
  });

  // Every setting that the reader has tried leaves its reading on the chart.
  const [kind, setting] = values.second
    ? ["moved", 100 * values.slide]
    : ["turned", degrees(first.omega)];
  values[`${kind} ${Math.round(4 * setting) / 4}`] = reading;
  const log = chart(figure, "The readings so far", {
    x: values.second ? [-20, 20] : [0, 32],
    y: mapRange(scene, 40, 6),
    xLabel: values.second ? "Second plate's slide (cm)" : "First plate's turn (°)",
    yLabel: "Meter's reading (dBm)",
    height: 280,
  });
  for (const [key, dbm] of Object.entries(values)) {
    if (key.startsWith(kind)) log.dot(log.held([Number(key.split(" ")[1]), dbm]), "muted", 2, 0);
  }
  log.marker([setting, reading], "rx");

  readout(figure, "Meter", dbmText(reading), "rx");
  readout(figure, "First plate's turn", angleText(first.omega), "turn");
  toggle(figure, "Show the receiver", Boolean(values.shown), (on) => (values.shown = Number(on)));
  toggle(
    figure,
    "Put up a second plate",
    Boolean(values.second),
    (on) => (values.second = Number(on)),
  );
  if (values.second) {
    slider(figure, "Its slide", {
      value: values.slide,
      range: [-0.2, 0.2],
      step: 0.005,
      text: metresText(values.slide, 3),
      colour: "plate",
      set: (slide) => (values.slide = slide),
    });
  }
  button(figure, "Hide it elsewhere", () => {
    const [left, right, bottom, top] = bounds(scene.corners);
    values.x = left + (right - left) * Math.random();
    values.y = bottom + (top - bottom) * Math.random();
    values.shown = values.second = 0;
    forget("turned");
    forget("moved");
  });
  note(
    figure,
    "Turn the plate by its normal until the meter peaks. Then put up a second plate, and slide it.",
  );
};
