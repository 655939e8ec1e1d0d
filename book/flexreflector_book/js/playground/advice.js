// What the playground tells the reader: its doubts, its explanations and its messages.

const MOST_DOUBTS_SHOWN = 3;

/** A copy of a line of the page's guide, with its link. @param {Parts<{node: HTMLElement}>} row @param {string} name */
function guideLine(row, name) {
  row.get(`about ${name}`, () => {
    const line = /** @type {Element} */ (document.querySelector(`[data-about="${name}"]`));
    return { node: element("p", { class: "about" }, ...line.cloneNode(true).childNodes) };
  });
}

/** Whether these are Algorithm 4's plates, or its first few. @param {Figure} figure @param {State} state */
function isAlgorithm4(figure, { scene, plates }) {
  if (scene.corners.length === 1) return false;
  const { steps } = figure.remember("sweep", scene, () => flexibleSweep(papersView(scene)));
  /** @param {Plate} plate @param {Plate} [step] */
  const matches = (plate, step) =>
    step && Math.hypot(plate.x - step.x, plate.omega - step.omega) < 2e-3;
  return plates.every((plate, m) => matches(plate, steps[m]));
}

/** @param {Figure} figure @param {State} state @param {Fault[]} doubts @param {Session} session */
function listDoubts(figure, state, doubts, session) {
  const { notes } = figure;
  if (
    !figure.moving &&
    doubts.some(({ kind }) => kind === "shadow") &&
    isAlgorithm4(figure, state)
  ) {
    guideLine(notes, "known shadows");
  }
  const hidden = doubts.length - MOST_DOUBTS_SHOWN;
  doubts.slice(0, session.showsAll ? undefined : MOST_DOUBTS_SHOWN).forEach(({ kind, text }, i) => {
    const { node } = notes.get(`doubt ${i}`, () => ({ node: element("p", { class: "doubt" }) }));
    node.dataset.kind = kind;
    setText(node, text);
  });
  if (hidden > 0) {
    const { node } = notes.get("more", () => ({ node: element("button", { type: "button" }) }));
    setText(node, session.showsAll ? "Show fewer" : `Show ${hidden} more`);
    node.ariaExpanded = `${session.showsAll}`;
    node.onclick = () => {
      session.showsAll = !session.showsAll;
      figure.invalidate();
      figure.flush();
    };
  }
  if (!doubts.length) note(figure, "No doubts: the layout is legal, and the formula holds here.");
}

/** The worst power, and a note if it is none or cannot be trusted. @param {Figure} figure @param {State} state */
function worstText(figure, { plates, values }) {
  const combine = COMBINES[values.combine];
  const { dbm, resolved } = surveyed(figure, plates, combine, combine);
  if (Number.isFinite(dbm)) {
    const remark = "The target spans too many lobes to search here, so a weaker place may exist.";
    return { text: fixed(dbm, 2), remark: resolved || figure.moving ? "" : remark };
  }
  if (
    combine === "assured" &&
    Number.isFinite(surveyed(figure, plates, "expected", "expected").dbm)
  ) {
    const remark =
      "The plates' paths are so alike that they can cancel across the whole band. Spread the plates.";
    return { text: "no floor", remark };
  }
  return { text: "in a null", remark: "Almost no signal arrives at the worst place." };
}

/** What the last method changed. @param {Figure} figure @param {Placed} placed */
function changeNote(figure, { name, before }) {
  const { plates, values } = figure.state;
  const [now, combine] = [mountingsOf(figure), COMBINES[values.combine]];
  const level = now.percentiles.down[5] - before.mountings.percentiles.down[5];
  const worst = surveyed(figure, plates, combine, combine).dbm - before.worst;
  const parts = holding([
    ["", Number.isFinite(level), `${changeText(level)} in the level to quote`],
    ["", Number.isFinite(worst), `${changeText(worst)} at the worst place`],
  ]).map(({ text }) => text);
  if (now.isSettled && before.mountings.isSettled && parts.length) {
    note(figure, `${name}: ${parts.join(", and ")}.`, "ink");
  }
}

/** One message at a time. It takes the verdict's place, which is always on the screen. */
class Message {
  /** @param {HTMLElement} node */
  constructor(node) {
    this.node = node;
    /** It outlasts the click or the key that caused it, which may go on to change the figure. */
    this.isFresh = false;
    node.onclick = () => this.close();
    for (const type of ["pointerdown", "keydown"]) {
      addEventListener(type, () => (this.isFresh = false), { capture: true });
    }
  }

  /** @param {string} text */
  show(text) {
    this.isFresh = true;
    const closer = element("button", { type: "button", "aria-label": "Close the message" });
    this.node.replaceChildren(element("span", {}, text), closer);
  }

  close() {
    this.node.replaceChildren();
  }
}
