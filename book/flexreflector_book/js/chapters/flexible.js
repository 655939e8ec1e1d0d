// Chapters 7 to 9: plates that turn.

FIGURES.shadow = (figure, { scene, plates, values }) => {
  const [first, second] = plates;
  const [[rx], [width]] = [scene.corners, scene.plate];
  const box = /** @type {Box} */ ([
    first.x - 2 * width,
    first.x + 3 * width,
    -1.35 * width,
    0.85 * width,
  ]);
  const plot = view(figure, "Two plates, close up", box, { height: 320 });
  const [eye, colour, name] = values.from_rx ? [rx, "rx", "Rx"] : [scene.tx, "tx", "Tx"];
  plot.fill(rectangle(plot.box), values.from_rx ? "rx" : "sky", values.from_rx ? 0.14 : 0.24);
  for (const plate of plates) drawShadow(plot, scene, plate, eye);
  for (const plate of plates) {
    const start = towards(pivot(plate), bearingOf(pivot(plate), eye), 1.3 * width);
    if (values.from_rx) plot.arrow(pivot(plate), start, colour, {}, 0.8);
    else plot.arrow(start, pivot(plate), colour, {}, 0.4);
    if (plate === first)
      plot.text(start, `${values.from_rx ? "to" : "from"} ${name}`, colour, {
        dy: 12,
        plain: true,
      });
  }
  plot.line(
    [
      [plot.box[0], 0],
      [plot.box[1], 0],
    ],
    "muted",
    { width: 1 },
  );
  const lemma = spacing(scene, first, rx);
  for (const x of [first.x - lemma, first.x + lemma]) {
    plot.line(
      [
        [x, 0],
        [x, 0.65 * width],
      ],
      "ink",
      { width: 1, dash: DASHED },
    );
    plot.text([x, 0.7 * width], "Lemma 3");
  }
  for (const plate of plates) drawPlate(plot, scene, plate);
  const [farther, nearer] = [...plates].sort(
    (a, b) => Math.abs(b.x - eye[0]) - Math.abs(a.x - eye[0]),
  );
  const ends = plateEnds(farther, width);
  if (nearer.x > farther.x) ends.reverse();
  const hidden = hiddenShare(scene, [first, second], eye);
  if (hidden) plot.line([ends[0], between(ends[0], ends[1], hidden)], SHADOW, { width: 4.5 });
  dragPlate(plot, second, scene.rail, "Neighbour");
  dragTurn(plot, second, (0.8 * width) / plot.span(1), "Neighbour's turn");

  const gap = Math.abs(second.x - first.x);
  readout(
    figure,
    "Hidden from Tx",
    percentText(hiddenShare(scene, [first, second], scene.tx)),
    "tx",
  );
  readout(figure, "Hidden from Rx", percentText(hiddenShare(scene, [first, second], rx)), "rx");
  readout(figure, "Between centres", metresText(gap, 2), "plate");
  readout(figure, "Lemma 3 asks for", metresText(lemma, 2));
  readout(figure, "Neighbour's turn", angleText(second.omega), "turn");
  toggle(
    figure,
    "Show what the receiver cannot see",
    !!values.from_rx,
    (on) => (values.from_rx = +on),
  );
  if (gap < width)
    note(figure, "The centres are closer than a plate's width, which is not allowed.", "rx");
  else note(figure, "Slide the neighbour, and turn it by its lever.");
};

FIGURES.balanced_turn = (figure, { scene, plates: [plate] }) => {
  dragTurn(areaUnderBeam(figure, scene, plate), plate, 110);
  readout(figure, "Turn ω", angleText(plate.omega), "turn");
  button(figure, "Balance", () => (plate.omega = balancedTurn(scene, plate.x)));
  note(figure, "Turn the plate until both corners stand equally high on the lobe.");
};

FIGURES.four_schemes = (figure, state) => {
  const { scene } = state;
  const [rx] = scene.corners;
  const x = clamp(scene.tx[0], ...scene.rail);
  const schemes = [
    { name: "Fixed", plate: plateAt(x), colour: "muted" },
    { name: "Rotatable", plate: aimed(scene, x, rx), colour: "turn" },
    { name: "Movable", plate: movableForPoint(scene), colour: "tx" },
    { name: "Flexible", plate: flexibleForPoint(scene), colour: "lobe" },
  ];
  state.plates = schemes.map(({ plate }) => plate);
  const plot = siteView(figure, [
    [-20, 0],
    [140, 0],
  ]);
  for (const { name, plate, colour } of schemes) {
    // Each beam stops where it is aimed, so that the four do not cross beyond the receiver.
    const length = distance(pivot(plate), name === "Fixed" ? scene.tx : rx);
    const [first, last] = [-1, 1].map((side) =>
      towards(pivot(plate), bearingFor(scene, plate, side * lobeEdge(scene)), length),
    );
    plot.fill([first, pivot(plate), last], colour, 0.3);
  }
  drawSite(plot, scene);
  // The fixed plate shares its pivot with the rotatable one, and is drawn wider to show beneath it.
  for (const { name, plate, colour } of schemes) {
    drawPlate(plot, scene, plate, colour, name === "Fixed" ? 44 : PLATE_PIXELS);
  }
  const reach = /** @type {Point} */ ([scene.rail[0] + scene.plate[0], plot.box[1]]);
  const end = railGrip(plot, scene.rail[1], reach, (to) => (scene.rail[1] = to));
  plot.handle("Rail's end", { ...end, colour: "ink", small: true });
  dragRx(plot, scene);

  const rows = schemes.map((scheme) => ({ ...scheme, dbm: dbmAt(scene, [scheme.plate], rx) }));
  powerBars(figure, rows, mapRange(figure.home.scene, 60, 10));
  readout(figure, "Flexible over movable", changeText(rows[3].dbm - rows[2].dbm));
  readout(figure, "Flexible over rotatable", changeText(rows[3].dbm - rows[1].dbm));
  readout(figure, "The rail ends at", metresText(scene.rail[1]));
  note(figure, "Drag the receiver, and the end of the rail.");
};
