// The playground's buttons.

/** A site as the paper's methods see it. @param {Scene} scene @returns {Scene} */
const papersView = (scene) => ({ ...scene, heights: null, far_field: true });

/** One more plate, aimed at the worst place, where it breaks no new rule. @param {State} state @param {Point} worst */
function addPlate({ scene, plates, values }, worst) {
  const from = plates[values.chosen].x;
  const offsets = linspace(1, 2 * MAX_PLATES, 2 * MAX_PLATES).flatMap((n) => [n, -n]);
  const trials = offsets.map((n) =>
    aimed(scene, clamp(from + n * scene.plate[0], ...scene.rail), worst),
  );
  /** @param {Plate} trial */
  const fits = (trial) => {
    const nearest = [...plates].sort((a, b) => Math.abs(a.x - trial.x) - Math.abs(b.x - trial.x));
    return brokenRules(scene, [trial, ...nearest.slice(0, 2)]).every(
      (fault) => !fault.plates.includes(0),
    );
  };
  values.chosen = plates.push(trials.find(fits) ?? trials[0]) - 1;
}

/** Split the longest edge. @param {State} state */
function addCorner({ scene: { corners }, values }) {
  const [a, b] = least(edges(corners), (edge) => -distance(...edge));
  values.corner = corners.indexOf(a) + 1;
  corners.splice(values.corner, 0, between(a, b, 0.5));
}

/** Aim each plate's beam at the receivers' height, keeping its bearing. @param {State} state */
function tiltAll(state) {
  const { scene } = state;
  state.plates = state.plates.map((plate) => {
    const range = distance(pivot(plate), middleOf(scene.corners));
    const spot = towards(pivot(plate), bearingFor(scene, plate, 0), range);
    return { ...plate, tilt: aimed(scene, plate.x, spot).tilt };
  });
}

/** The outline without its chosen corner, if that is still an area. @param {State} state */
function withoutCorner({ scene: { corners }, values }) {
  const rest = corners.filter((_, i) => i !== (values.corner ?? corners.length - 1));
  return isSimple(rest) ? rest : undefined;
}

/** What sets one site apart from another, for a stored layout. @param {Scene} scene @param {Scene} stored */
function differences(scene, stored) {
  const names = {
    tx: "Tx",
    corners: "target",
    plate: "plate's size",
    rail: "rail",
    heights: "heights",
  };
  const keys = /** @type {(keyof typeof names)[]} */ (Object.keys(names));
  const changed = keys.filter((key) => JSON.stringify(scene[key]) !== JSON.stringify(stored[key]));
  // The paper's 12.5 cm is 2.398 GHz, and is meant as 2.4.
  const isRetuned = Math.abs(scene.wavelength / stored.wavelength - 1) > 1e-3;
  return [...(isRetuned ? ["frequency"] : []), ...changed.map((key) => names[key])];
}

/** What `optimize` found for this site: for this way of combining, or else the expected power. @param {State} state @param {State[]} searched */
function storedLayout({ scene, values }, searched) {
  const here = searched.filter((stored) => !differences(scene, stored.scene).length);
  /** @param {State} stored */
  const suits = (stored) =>
    stored.values.combine === values.combine &&
    (stored.scene.bandwidth ?? scene.bandwidth) === scene.bandwidth;
  return (here.find(suits) ?? here.find((stored) => !stored.values.combine))?.plates;
}

/** Why a stored layout cannot be had. @param {Scene} scene @param {Session} session */
function whyNotStored(scene, { sites, sheet }) {
  const [name, site] = least([...sites], ([, each]) => differences(scene, each.scene).length);
  const changed = differences(scene, site.scene).join(", ");
  if (changed)
    return `Grey: these are stored for ${name} as it comes, and you changed the ${changed}.`;
  return differences(scene, sheet.scene).length
    ? "Grey: the bent sheet is stored for Site D alone."
    : "";
}

/** A line under some buttons. It keeps its room when it is empty. @param {Figure} figure @param {string} key @param {string} text */
function reasonLine(figure, key, text) {
  const { node } = figure.buttons.get(key, () => ({
    node: element("p", { class: "about reason" }),
  }));
  setText(node, text);
}

/** @param {Figure} figure @param {State} state @param {Session} session */
function methodButtons(figure, state, session) {
  const { scene, plates, values } = state;
  const [paper, combine] = [papersView(scene), COMBINES[values.combine]];
  /** @param {string} name @param {() => Sweep | Plate[]} find */
  const method = (name, find, disabled = false) => {
    const run = () => {
      const found = find();
      if ("failure" in found && found.failure) return session.message.show(found.failure);
      const before = {
        worst: surveyed(figure, plates, combine, combine).dbm,
        mountings: mountingsOf(figure),
      };
      const layout = "steps" in found ? platesOf(found.steps) : found;
      figure.load({ ...state, plates: layout, values: { ...values, chosen: 0 } });
      session.placed = { name, before, link: linkFragment(figure.state) };
      if (scene.heights)
        session.message.show("The paper's methods know nothing of heights. Try Tilt all.");
    };
    button(figure, name, run, { disabled });
  };
  if (scene.corners.length > 1) {
    method("Algorithm 2", () => movableSweep(paper));
    method("Algorithm 4", () => flexibleSweep(paper));
  } else {
    method("Proposition 1", () => [movableForPoint(paper)]);
    method("Proposition 2", () => [flexibleForPoint(paper)]);
  }
  const stored = storedLayout(state, session.searched);
  method("optimize", () => stored ?? [], !stored);
  method(
    "Bent sheet",
    () => session.sheet.plates,
    differences(scene, session.sheet.scene).length > 0,
  );
  reasonLine(figure, "why not placed", whyNotStored(scene, session));
}

/** @param {Figure} figure @param {State} state */
function editingButtons(figure, state) {
  const { scene, plates, values } = state;
  const combine = COMBINES[values.combine];
  const add = () => addPlate(state, surveyed(figure, plates, combine, combine).at);
  button(figure, "Add a plate", add, { disabled: plates.length >= MAX_PLATES });
  const remove = () => {
    plates.splice(values.chosen, 1);
    values.chosen = Math.min(values.chosen, plates.length - 1);
  };
  button(figure, "Remove the chosen", remove, { disabled: plates.length === 1 });
  const { length } = scene.corners;
  button(figure, "Add a corner", () => addCorner(state), {
    disabled: length === 1 || length >= MAX_CORNERS,
  });
  const fewer = withoutCorner(state);
  const cut = () => {
    scene.corners = fewer ?? scene.corners;
    delete values.corner;
  };
  button(figure, "Remove a corner", cut, { disabled: !fewer });
  button(figure, "Tilt all", () => tiltAll(state), { disabled: !scene.heights });
  const reasons = holding([
    ["", plates.length >= MAX_PLATES, `${MAX_PLATES} plates are the most`],
    ["", plates.length === 1, "one plate must stay"],
    ["", length === 1, "a receiver has no corners"],
    ["", length >= MAX_CORNERS, `${MAX_CORNERS} corners are the most`],
    ["", length > 1 && !fewer, "the other corners enclose no area"],
    ["", !scene.heights, "a tilt needs heights"],
  ]).map(({ text }) => text);
  reasonLine(figure, "why not changed", reasons.length ? `Grey: ${reasons.join("; ")}.` : "");
}

/** @param {Figure} figure @param {State} state @param {Session} session */
function playgroundButtons(figure, state, session) {
  const { scene, values } = state;
  heading(figure, "Start from");
  for (const [name, site] of session.sites) {
    button(figure, name, () => {
      session.message.close();
      figure.load(site);
    });
  }

  heading(figure, "Place the plates");
  methodButtons(figure, state, session);
  heading(figure, "Change them, or the area");
  editingButtons(figure, state);

  heading(figure, "Combine the plates' signals");
  COMBINES.forEach((combine, i) => {
    const choose = () => {
      values.combine = i;
      if (combine === "assured") scene.bandwidth ??= 20e6;
    };
    button(figure, combine, choose, { on: values.combine === i });
  });
  guideLine(figure.buttons, COMBINES[values.combine]);

  heading(figure, "Take it to the planner, or begin again");
  button(figure, "Save site.toml", () => download("site.toml", siteFile(state)));
  button(figure, "Save plates.csv", () => download("plates.csv", plateTable(state)));
}
