// The playground: one figure that frees everything, and keeps its state in the address.

/**
 * What lasts for one visit, and is no part of a link.
 * @typedef {object} Session
 * @property {Map<string, State>} sites @property {State[]} searched layouts from `optimize`
 * @property {State} sheet site D's bent sheet
 * @property {Message} message @property {HTMLElement} verdict
 * @property {boolean} showsAll whether the list of doubts is open
 * @property {{heights: Heights, tilts: number[]}} [putAside]
 * @property {Placed} [placed] the last method that was run
 */
/** @typedef {{name: string, before: {worst: number, mountings: Mountings}, link: string}} Placed */

const FIRST_SITE = "Site D";

/** The level to quote, its margins and the verdict. They are grey while they are rough. @param {Figure} figure @param {Fault[]} doubts @param {Rays} rays @param {Session} session */
function linkReadouts(figure, doubts, rays, session) {
  const { percentiles, isSettled } = mountingsOf(figure);
  const [level, up] = [percentiles.down[5] - rays.error, percentiles.up[5] - rays.error];
  const { sensitivity } = radioOf(figure.state.scene);
  /** @type {Point} */
  const margins = [level - sensitivity, up - sensitivity];
  const isHeard = level > -200;
  const both = margins.map((db) => changeText(db).replace(" dB", "")).join(", ");
  const colour = Math.min(...margins) < MARGIN_DB ? "rx" : "ink";
  const quoted = (/** @type {number} */ dbm) => (isHeard ? fixed(dbm - rays.error) : "none");
  levelReadout(figure, "Level to quote (dBm)", quoted);
  const text = Number.isNaN(sensitivity) ? "unknown" : isHeard ? both : "none";
  readout(figure, "Margin down, up (dB)", text, isSettled ? colour : "muted", "margin");
  const [decision, reason] = verdictOf(figure.state.scene, doubts, rays, margins);
  session.verdict.dataset.decision = decision;
  setText(session.verdict, reason);
}

/** @param {Figure} figure @param {State} state @param {Session} session */
function drawPlayground(figure, state, session) {
  const { scene, plates, values } = state;
  const rays = raysOver(figure);
  const doubts = allDoubts(state, rays);
  const levels = mapRange(scene, 30, 5);
  sitePanel(figure, state, doubts, levels);
  targetPanel(figure, state, levels);
  platesPanel(figure, state, doubts);
  shapePanel(figure, state);
  cdfPanel(figure, state, levels);
  if (scene.heights)
    sideView(figure, scene, scene.heights, plates[values.chosen], { grow: 2, height: 200 });

  const worst = worstText(figure, state);
  linkReadouts(figure, doubts, rays, session);
  readout(figure, `Worst ${COMBINES[values.combine]} (dBm)`, worst.text, "ink", "worst");
  readout(figure, "Doubts", `${doubts.length}`, doubts.length ? "rx" : "muted", "doubts");

  const placed = session.placed?.link === linkFragment(state) ? session.placed : undefined;
  settle(figure, [mountingsOf(figure), ...(placed ? [placed.before.mountings] : [])]);
  if (placed) changeNote(figure, placed);
  listDoubts(figure, state, doubts, session);
  if (worst.remark) note(figure, worst.remark);
  if (placed) guideLine(figure.notes, placed.name);
  playgroundFields(figure, state, session);
  playgroundButtons(figure, state, session);
}

/** Take the theme that the reader chose for the book, or else the system's. */
function followTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    let mode = "auto";
    try {
      mode = localStorage.getItem("mode") ?? mode;
    } catch {
      // Storage may be forbidden.
    }
    const dark = mode === "dark" || (mode !== "light" && system.matches);
    document.documentElement.dataset.theme = dark ? "dark" : "light";
  };
  system.addEventListener("change", apply);
  apply();
}

/** Whatever comes or goes above it, the control that is in use keeps its place on the screen. */
class SteadyFigure extends Figure {
  /** @type {Element | undefined} */
  inUse = undefined;

  /** @param {HTMLElement} host @param {Draw} draw @param {State} start */
  constructor(host, draw, start) {
    super(host, draw, start);
    for (const type of ["pointerdown", "keydown"]) {
      const mark = (/** @type {Event} */ { target }) => {
        this.inUse =
          (target instanceof Element && target.closest("button, label, .fr-panel")) || undefined;
      };
      host.addEventListener(type, mark, { capture: true });
    }
  }

  flush() {
    const control = this.held ? undefined : this.inUse;
    const before = control?.getBoundingClientRect();
    super.flush();
    if (before && control?.isConnected && before.bottom > 0 && before.top < innerHeight) {
      scrollBy(0, control.getBoundingClientRect().top - before.top);
    }
  }
}

function startPlayground() {
  const [host, box, verdict] = ["playground", "message", "verdict"].map(
    (id) => /** @type {HTMLElement} */ (document.getElementById(id)),
  );
  const given = JSON.parse(host.dataset.given ?? "");
  Object.assign(AIR, given.air);
  const message = new Message(box);
  /** @type {Session} */
  const session = {
    sites: new Map(Object.entries(given.sites).map(([name, data]) => [name, readState(data)])),
    searched: given.searched.map(readState),
    sheet: readState(given.sheet),
    message,
    verdict,
    showsAll: false,
  };
  const linked = () => {
    const fragment = location.hash.slice(1);
    const named = fragment.replace(/^site-(\w)$/, (_, letter) => `Site ${letter.toUpperCase()}`);
    message.close();
    try {
      if (fragment && !session.sites.has(named)) return readLink(fragment);
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const cause = `The link could not be used: ${error.message}.`;
      message.show(`${cause} Here is site D instead.`);
    }
    return /** @type {State} */ (
      structuredClone(session.sites.get(named) ?? session.sites.get(FIRST_SITE))
    );
  };
  followTheme();
  const figure = new SteadyFigure(
    host,
    (self, state) => drawPlayground(self, state, session),
    linked(),
  );
  // The Tab key follows the page's order, which must be the order on the screen.
  const bar = element("div", { id: "bar" }, figure.readouts.parent, box, verdict);
  const rows = [figure.notes, figure.buttons, figure.controls].map(({ parent }) => parent);
  figure.node.append(element("div", { id: "side" }, bar, ...rows));
  figure.onChange = () => message.isFresh || message.close();
  keepHistory(figure, linked);
  figure.flush();
}
