// The playground's typed values. Each is checked in the unit that its label gives.

/**
 * @typedef {object} NumberField
 * @property {number} value @property {number} step for the arrow keys @property {Point} range
 * @property {(value: number) => void} set
 * @property {string} [reason] what sets the range, if other fields do
 * @property {boolean} [mayBeZero] as well as anything in the range
 */

/** A decimal comma is as good as a point. Throws a RangeError that says what is wrong. @param {string} typed */
function readNumber(typed) {
  const text = typed.trim().replace(/[−–]/g, "-");
  if (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(text)) {
    const [small, large] = [".", ""].map((mark) => Number(text.replace(",", mark)));
    throw new RangeError(`that could be ${small} or ${large}, so write it without the comma`);
  }
  if (/^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i.test(text)) return Number(text.replace(",", "."));
  throw new RangeError(text ? "write one number, with no unit" : "it needs a number");
}

/** @param {string} name ends in its unit, in brackets @param {NumberField} field @param {string} typed */
function checkedValue(name, { range: [low, high], reason, mayBeZero }, typed) {
  const value = readNumber(typed);
  if ((low <= value && value <= high) || (mayBeZero && value === 0)) return value;
  const unit = (name.match(/ \(.*\)/)?.[0] ?? "").replace(/[()]| (?=\(°)/g, "");
  const [from, to] = [low, high].map((limit) =>
    limit.toLocaleString("en-GB", { maximumSignificantDigits: 7 }).replace("-", "−"),
  );
  const span = `${mayBeZero ? "0, or " : ""}from ${from} to ${to}${unit}`;
  throw new RangeError(`it must be ${span}${reason ? `, ${reason}` : ""}`);
}

/** Pairs such as "50 −175; 150 −175", or in brackets as a site file has them. @param {string} typed @returns {Point[]} */
function readCorners(typed) {
  const pairs = typed
    .replace(/[\])]\s*,?\s*[[(]/g, ";")
    .replace(/[[\]()]/g, "")
    .split(";");
  const places = pairs
    .filter((pair) => /[^\s,]/.test(pair))
    .map((pair) => {
      const parts = pair
        .trim()
        .replace(/,$/, "")
        .split(/\s/.test(pair.trim()) ? /\s*,\s+|\s+/ : ",");
      if (parts.length !== 2)
        throw new RangeError("write x and y for each corner, as in 50 −175; 150 −175; 100 −125");
      const [x, y] = parts.map(readNumber);
      if (Math.max(Math.abs(x), -y) > FARTHEST) throw new RangeError("it is too far away");
      if (y > -SHORTEST) throw new RangeError("each y must be under 0, in front of the rail");
      return /** @type {Point} */ ([x, y]);
    });
  if (places.length === 1) return places;
  const outline = edges(places).flatMap(([a, b]) => (distance(a, b) ? [a] : []));
  if (outline.length < 3 || outline.length > MAX_CORNERS) {
    throw new RangeError(`give one place, or 3 to ${MAX_CORNERS} corners`);
  }
  if (!isSimple(outline)) throw new RangeError("list the corners in order round an area");
  return outline;
}

/** @param {number} value */
const fieldText = (value) => `${Number(value.toFixed(4))}`;

/**
 * A field of text. Returns it, and how to enter something.
 * @param {Figure} figure @param {Message} message @param {string} name @param {string} text
 * @param {(typed: string) => () => void} read returns the change, or throws a RangeError
 */
function textField(figure, message, name, text, read) {
  const { input } = labelled(figure, name, "text");
  // Half-typed text survives a redraw.
  if (input.dataset.shown !== text) input.value = input.dataset.shown = text;
  /** @param {string} typed */
  const take = (typed) => {
    try {
      const alter = read(typed);
      input.value = text;
      message.close();
      figure.change(() => {
        alter();
        figure.home = structuredClone(figure.state);
      });
      figure.flush();
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      // A long list stays to be mended.
      if (!typed.includes(";")) input.value = text;
      message.show(`${name} was not changed: ${error.message}.`);
    }
  };
  input.onchange = () => take(input.value);
  return { input, take };
}

/** @param {Figure} figure @param {Message} message @param {string} name @param {NumberField} field */
function numberField(figure, message, name, field) {
  const { input, take } = textField(figure, message, name, fieldText(field.value), (typed) => {
    const value = checkedValue(name, field, typed);
    return () => field.set(value);
  });
  // A phone's decimal keypad has no minus sign.
  const keypad = field.range[0] < 0 ? "text" : "decimal";
  if (input.inputMode !== keypad) input.inputMode = keypad;
  input.onkeydown = (event) => {
    if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
    event.preventDefault();
    take((field.value + (event.key === "ArrowUp" ? field.step : -field.step)).toPrecision(12));
  };
}

/** @param {Figure} figure @param {Message} message @param {State} state */
function targetField(figure, message, { scene, values }) {
  const text = scene.corners.map((corner) => corner.map(fieldText).join(" ")).join("; ");
  textField(figure, message, "Target's corners, x y; x y (m)", text, (typed) => {
    const corners = readCorners(typed);
    return () => {
      scene.corners = corners;
      delete values.corner;
    };
  });
}

/** Three digits of a limit, rounded into the range. @param {number} limit @param {(value: number) => number} inwards */
function plainLimit(limit, inwards) {
  const unit = 10 ** (Math.floor(Math.log10(limit)) - 2);
  return Number((inwards(Number((limit / unit).toPrecision(12))) * unit).toPrecision(3));
}

/** @param {State} state @returns {Record<string, NumberField>} */
function radioFields(state) {
  const { scene, plates, values } = state;
  const gigahertz = SPEED_OF_LIGHT / scene.wavelength / 1e9;
  const megahertz = (scene.bandwidth ?? 0) / 1e6;
  const [lowest, highest] = [1, 0].map((end) => SPEED_OF_LIGHT / WAVELENGTHS[end] / 1e9);
  const forPlates =
    (MOST_WAVELENGTHS * SPEED_OF_LIGHT) /
    Math.max(...scene.plate, longestSide(scene, plates)) /
    1e9;
  const isAssured = COMBINES[values.combine] === "assured";
  /** @param {0 | 1} side @param {number} step @returns {NumberField} */
  const plateSide = (side, step) => ({
    value: scene.plate[side],
    step,
    range: sideRange(scene),
    set(value) {
      scene.plate[side] = value;
      for (const plate of plates) bend(plate, sizeOf(scene, plate)[0], plate.curvature ?? 0);
    },
  });
  return {
    "Frequency (GHz)": {
      value: gigahertz,
      step: 0.1,
      range: [
        plainLimit(Math.max(lowest, megahertz / 999), Math.ceil),
        plainLimit(Math.min(highest, forPlates), Math.floor),
      ],
      reason:
        forPlates < highest || megahertz / 999 > lowest ? "for this band and these plates" : "",
      set: (value) => (scene.wavelength = clamp(SPEED_OF_LIGHT / value / 1e9, ...WAVELENGTHS)),
    },
    "Power (dBm)": {
      value: scene.tx_power_dbm,
      step: 1,
      range: [-100, IMPOSSIBLE_DBM],
      reason: "since no transmitter has more or less",
      set: (value) => (scene.tx_power_dbm = value),
    },
    "Uplink (dBm)": {
      value: uplinkDbm(state),
      step: 1,
      range: USUAL_DBM,
      set: (value) => (values.uplink = value),
    },
    "Band (MHz)": {
      value: megahertz,
      step: 10,
      range: [0.001, plainLimit(999 * gigahertz, Math.floor)],
      mayBeZero: !isAssured,
      reason: isAssured ? "for the assured power at this frequency" : "at this frequency",
      set: (value) => (scene.bandwidth = value * 1e6 || null),
    },
    "Plate width (m)": plateSide(0, 0.05),
    "Plate height (m)": plateSide(1, 0.025),
  };
}

/** @template {string | number} Key @param {Record<Key, number>} owner @param {Key} key @param {number} step @param {Point} range @returns {NumberField} */
function metres(owner, key, step, range = [-FARTHEST, FARTHEST], reason = "") {
  return { value: owner[key], step, range, reason, set: (value) => (owner[key] = value) };
}

/** @param {Scene} scene */
function placeFields({ rail, tx }) {
  return {
    "Rail start (m)": metres(rail, 0, 5, [-FARTHEST, rail[1] - 0.01], "left of the rail's end"),
    "Rail end (m)": metres(rail, 1, 5, [rail[0] + 0.01, FARTHEST], "right of the rail's start"),
    "Tx x (m)": metres(tx, 0, 1),
    "Tx y (m)": metres(tx, 1, 1, [-FARTHEST, -SHORTEST], "in front of the rail"),
  };
}

/** @param {Heights} heights */
function heightFields(heights) {
  return {
    "Tx up (m)": metres(heights, "tx", 0.5, HEIGHT_RANGE),
    "Plates up (m)": metres(heights, "plates", 0.5, HEIGHT_RANGE),
    "Rx up (m)": metres(heights, "rx", 0.5, HEIGHT_RANGE),
  };
}

/** @param {State} state @returns {Record<string, NumberField>} */
function plateFields({ scene, plates, values }) {
  const plate = plates[values.chosen];
  const size = sizeOf(scene, plate);
  const deepest = plainLimit(sagOf(size[0], WIDEST_ARC / size[0]), Math.floor);
  /** @param {"omega" | "tilt"} key @param {number} most @returns {NumberField} */
  const angle = (key, most) => ({
    value: degrees(plate[key]),
    step: 0.1,
    range: [-most, most],
    set: (value) => (plate[key] = radians(value)),
  });
  /** @param {number} side @returns {NumberField} */
  const length = (side) => ({
    value: size[side],
    step: 0.05,
    range: sideRange(scene),
    set: (value) => resize(scene, plate, side, value),
  });
  return {
    "Plate number": {
      value: values.chosen + 1,
      step: 1,
      range: [1, plates.length],
      set: (value) => (values.chosen = Math.round(value) - 1),
    },
    "Its x (m)": metres(plate, "x", 0.1),
    "Its turn (°)": angle("omega", 180),
    "Its tilt (°)": angle("tilt", 89.9),
    "Its width (m)": length(0),
    "Its height (m)": length(1),
    "Its sag (m)": {
      value: sagOf(size[0], plate.curvature ?? 0),
      step: 0.005,
      range: [-deepest, deepest],
      reason: "for a plate of this width",
      set: (value) => bend(plate, size[0], curvatureOf(size[0], value)),
    },
  };
}

/** Unticking puts the heights and tilts aside, and ticking brings them back. @param {Figure} figure @param {State} state @param {Session} session */
function heightsToggle(figure, { scene, plates }, session) {
  toggle(figure, "Heights, with a side view", !!scene.heights, (on) => {
    const [tx, mount] = [0.4, 0.2].map((share) =>
      Math.max(Math.round(share * Math.min(-scene.tx[1], 50)), 2),
    );
    const usual = {
      tx,
      plates: Math.max(mount, ...plates.map((own) => sizeOf(scene, own)[1])),
      rx: 1.5,
    };
    const { heights = usual, tilts = [] } = session.putAside ?? {};
    session.putAside = scene.heights
      ? { heights: scene.heights, tilts: plates.map(({ tilt }) => tilt) }
      : undefined;
    scene.heights = on ? heights : null;
    plates.forEach((plate, m) => (plate.tilt = on ? (tilts[m] ?? plate.tilt) : 0));
  });
}

/** @param {Figure} figure @param {State} state @param {Session} session */
function playgroundFields(figure, state, session) {
  /** @param {Record<string, NumberField>} fields */
  const show = (fields) => {
    for (const [name, field] of Object.entries(fields))
      numberField(figure, session.message, name, field);
  };
  show({ ...plateFields(state), ...radioFields(state), ...placeFields(state.scene) });
  targetField(figure, session.message, state);
  heightsToggle(figure, state, session);
  if (state.scene.heights) show(heightFields(state.scene.heights));
}
