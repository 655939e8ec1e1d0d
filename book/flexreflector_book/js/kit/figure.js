// A live figure: a state, and one function that draws the whole of it in every frame.

/**
 * @typedef {object} State
 * @property {Scene} scene
 * @property {Plate[]} plates
 * @property {Record<string, number>} values whatever else the reader sets
 * @property {Plate[]} rival a layout to beat
 */
/** @typedef {(figure: Figure, state: State) => void} Draw */

/** Each figure under the name that live.py gives it. @type {Record<string, Draw>} */
const FIGURES = {};
// Shorter sharpens the picture sooner, but may stall a slow drag.
const REST_MS = { held: 400, free: 160 };
const THEME_ATTRIBUTES = {
  attributeFilter: ["data-theme", "data-jp-theme-light", "theme", "class"],
};

/** Returns how to stop. @param {() => void} act */
function onThemeChange(act) {
  const observer = new MutationObserver(act);
  for (const node of [document.documentElement, document.body]) {
    observer.observe(node, THEME_ATTRIBUTES);
  }
  return () => observer.disconnect();
}

class Figure {
  /** @param {HTMLElement} host @param {Draw} draw @param {State} start */
  constructor(host, draw, start) {
    this.draw = draw;
    this.start = structuredClone(start);
    /** The state as it was last given. Views are fitted to it, so they hold still in a drag. */
    this.home = structuredClone(start);
    this.state = structuredClone(start);
    /** Called when a change has come to rest. @type {(state: State) => void} */
    this.onRest = () => {};
    /** Called before each change. */
    this.onChange = () => {};
    /** Called after each frame's own drawing, to add what belongs to the host. */
    this.onDraw = () => {};
    /** The height in pixels that the panels, readouts and controls must share. */
    this.room = () => Infinity;
    /** The share of its height that each panel keeps, to fit that room. */
    this.squeeze = 1;
    this.moving = this.visible = this.drawn = false;
    this.stale = true;
    this.request = this.timer = this.settling = this.width = 0;
    this.font = "sans-serif";
    /** @type {Map<string, string>} */
    this.colours = new Map();
    /** @type {Map<string, {key: string, value: unknown}>} */
    this.memory = new Map();

    this.node = element("div", { class: "fr-live" });
    /** @param {string} name */
    const row = (name) => this.node.appendChild(element("div", { class: `fr-${name}` }));
    /** @type {Parts<Plot>} */
    this.panels = new Parts(row("panels"));
    /** @type {Parts<{node: HTMLElement, output: HTMLElement}>} */
    this.readouts = new Parts(row("readouts"));
    /** @type {Parts<Control>} */
    this.controls = new Parts(row("controls"));
    /** @type {Parts<{node: HTMLElement}>} */
    this.notes = new Parts(row("notes"));
    /** @type {Parts<{node: HTMLElement}>} */
    this.buttons = new Parts(row("buttons"));
    this.host = host;
    this.close = this.watch();
  }

  /** Redraw for a new width or theme, and only near the screen. Returns how to stop. */
  watch() {
    const { host } = this;
    const nearby = new IntersectionObserver(
      (entries) => {
        this.visible = entries[entries.length - 1].isIntersecting;
        if (this.stale) this.invalidate();
      },
      { rootMargin: "200px" },
    );
    const resized = new ResizeObserver(() => host.clientWidth !== this.width && this.invalidate());
    // A page changes its classes for other reasons too, as it scrolls.
    const stopTheming = onThemeChange(() => {
      const ink = getComputedStyle(host).getPropertyValue("--fr-ink");
      if (ink !== this.colours.get("ink")) this.invalidate();
    });
    nearby.observe(host);
    resized.observe(host);
    // Until it is drawn it has no controls, and the Tab key would pass it by.
    host.tabIndex = 0;
    return () => {
      for (const observer of [nearby, resized]) observer.disconnect();
      stopTheming();
      cancelAnimationFrame(this.request);
      clearTimeout(this.timer);
      clearTimeout(this.settling);
    };
  }

  /** Whether the reader has hold of a handle. */
  get held() {
    const plots = [...this.panels.known.values()];
    return plots.some((plot) => [...plot.handles.known.values()].some((handle) => handle.offset));
  }

  invalidate() {
    this.stale = true;
    if (this.visible) this.request ||= requestAnimationFrame(() => this.flush());
  }

  /** Alter the state for the reader. @param {() => void} alter */
  change(alter) {
    this.onChange();
    alter();
    this.moving = true;
    this.host.dataset.rest = "false";
    this.invalidate();
    clearTimeout(this.timer);
    this.timer = setTimeout(
      () => {
        this.moving = false;
        this.stale = true;
        this.flush();
        this.onRest(this.state);
      },
      this.held ? REST_MS.held : REST_MS.free,
    );
  }

  /** Take a new state, and fit the views to it. @param {State} state */
  load(state) {
    [this.home, this.state] = [structuredClone(state), structuredClone(state)];
  }

  /** Draw now, if anything has changed. */
  flush() {
    cancelAnimationFrame(this.request);
    this.request = 0;
    if (!this.stale) return;
    this.stale = false;
    if (!this.drawn) {
      this.host.append(this.node);
      this.host.classList.add("fr-running");
      this.host.tabIndex = -1;
      this.drawn = true;
    }
    const resized = this.width !== this.host.clientWidth;
    this.width = this.host.clientWidth;
    this.font = getComputedStyle(this.host).fontFamily;
    this.colours.clear();
    this.colour("ink");
    // A panel's width is known only once its neighbours are there too.
    const regrouped = this.frame();
    if (regrouped) this.frame();
    if (regrouped || resized) fitToRoom(this);
    this.host.dataset.rest = `${!this.moving}`;
  }

  /** Returns whether a panel came or went. */
  frame() {
    this.draw(this, this.state);
    this.onDraw();
    button(this, "Reset", () => {
      this.memory.clear();
      this.load(this.start);
    });
    for (const plot of this.panels.asked) plot.handles.sweep();
    for (const parts of [this.readouts, this.controls, this.notes, this.buttons]) parts.sweep();
    return this.panels.sweep();
  }

  /** @param {string} name what it shows, for a screen reader @param {number} grow */
  panel(name, grow, minor = false) {
    const plot = this.panels.get(name, () => new Plot(this));
    plot.canvas.ariaLabel = name;
    plot.minor = minor;
    plot.node.style.flex = grow ? `${grow} 1 ${240 * grow}px` : "1 1 100%";
    return plot;
  }

  /** @param {string} name */
  colour(name) {
    if (name.startsWith("#")) return name;
    const value =
      this.colours.get(name) ?? getComputedStyle(this.host).getPropertyValue(`--fr-${name}`);
    this.colours.set(name, value);
    return value;
  }

  /** `compute()`, or its last result if `inputs` are as they were. @template T @param {string} name @param {unknown} inputs @param {() => T} compute */
  remember(name, inputs, compute) {
    const key = JSON.stringify(inputs);
    if (this.memory.get(name)?.key !== key) this.memory.set(name, { key, value: compute() });
    return /** @type {T} */ (this.memory.get(name)?.value);
  }
}
