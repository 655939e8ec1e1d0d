// The contrast of each figure's text and lines with what lies under them, as WCAG 2 defines it.
// `drawnContrasts` measures a page's drawings, and `liveContrasts` its live figures.
(() => {
  const canvas = (width, height) =>
    Object.assign(document.createElement("canvas"), { width, height }).getContext("2d", {
      willReadFrequently: true,
    });
  const [swatch, known] = [canvas(1, 1), new Map()];

  /** Any CSS colour as red, green, blue and opacity. */
  function parsed(colour) {
    if (!known.has(colour)) {
      swatch.clearRect(0, 0, 1, 1);
      swatch.fillStyle = colour;
      swatch.fillRect(0, 0, 1, 1);
      known.set(colour, [...swatch.getImageData(0, 0, 1, 1).data]);
    }
    return known.get(colour);
  }

  const over = (top, opacity, ground) =>
    [0, 1, 2].map((i) => ground[i] + ((top[i] - ground[i]) * opacity * top[3]) / 255);
  const linear = (level) => (level < 10.3 ? level / 3294.6 : ((level + 14.025) / 269.025) ** 2.4);
  const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  const paper = () => getComputedStyle(document.body).getPropertyValue("--fr-paper");

  const ROUND = [
    [0, 0],
    [-2, 0],
    [2, 0],
    [0, -2],
    [0, 2],
  ];

  /** The median, over some places, of a mark's best contrast: by either paint, on either side. */
  function contrast(paints, places, pen) {
    const blank = parsed(paper());
    const ratios = places.map(({ x, y }) => {
      const { data } = pen.getImageData(x - 2, y - 2, 5, 5);
      const each = ROUND.flatMap(([dx, dy]) => {
        const ground = over(data.subarray(4 * (12 + dx + 5 * dy)), 1, blank);
        return paints.map(
          ([colour, alpha]) => light(over(parsed(colour), alpha, ground)) / light(ground),
        );
      });
      return Math.max(...each.map((ratio) => Math.max(ratio, 1 / ratio)));
    });
    return ratios.sort((a, b) => a - b)[(ratios.length - 1) >> 1];
  }

  const isTwin = (a, b) => a?.hasAttribute("d") && a.getAttribute("d") === b?.getAttribute("d");
  const neighbour = (node, side) => node[side] ?? node.parentNode[side]?.firstElementChild;

  /** Letters, markers and lines. A halo, which comes before its twin, is part of the ground. */
  function isMark(node) {
    if (node.closest("defs") || isTwin(node, neighbour(node, "nextElementSibling"))) return false;
    const hasHalo = isTwin(node, neighbour(node, "previousElementSibling"));
    const isLine = getComputedStyle(node).fill === "none" && node.getTotalLength?.() > 0;
    return node.matches("use") || hasHalo || isLine;
  }

  function placesOn(node, svg) {
    const { x, y, width, height } = node.getBBox();
    const length = node.getTotalLength?.();
    const own = length
      ? [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => node.getPointAtLength(share * length))
      : [new DOMPoint(x + width / 2, y + height / 2)];
    const toPicture = svg.getScreenCTM().inverse().multiply(node.getScreenCTM());
    return own.map(({ x, y }) => new DOMPoint(x, y).matrixTransform(toPicture));
  }

  async function ofDrawing(svg) {
    const { width, height } = svg.viewBox.baseVal;
    const marks = [...svg.querySelectorAll("path, use")].filter(isMark);
    for (const mark of marks) mark.setAttribute("visibility", "hidden");
    const ground = svg.cloneNode(true);
    for (const mark of marks) mark.removeAttribute("visibility");
    const style = getComputedStyle(svg);
    for (const name of new Set([...svg.innerHTML.matchAll(/--fr-\w+/g)].flat())) {
      ground.style.setProperty(name, style.getPropertyValue(name));
    }
    Object.assign(ground.style, { color: style.color, fill: style.fill });
    const [image, pen] = [new Image(), canvas(2 * width, 2 * height)];
    image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(ground))}`;
    await image.decode();
    pen.drawImage(image, 0, 0, 2 * width, 2 * height);
    const caption = svg.closest(".cell")?.nextElementSibling?.querySelector("em")?.textContent;
    return marks.flatMap((mark) => {
      const look = getComputedStyle(mark);
      const paints = ["fill", "stroke"]
        .filter((part) => !/^(none|url)/.test(look[part]))
        .map((part) => [look[part], look[`${part}Opacity`] * look.opacity]);
      const places = placesOn(mark, svg)
        .filter(({ x, y }) => x >= 0 && y >= 0 && x < width && y < height)
        .map(({ x, y }) => ({ x: 2 * x, y: 2 * y }));
      if (!paints.length || !places.length) return [];
      const written = mark.getAttribute("style") ?? mark.parentNode.getAttribute("style") ?? "";
      const name = `${caption ?? svg.parentNode.ariaLabel}: ${mark.tagName} ${written.match(/#\w+/)}`;
      return [[name, contrast(paints, places, pen)]];
    });
  }

  window.drawnContrasts = async () => {
    const drawings = [...document.querySelectorAll(".drawing svg")];
    const found = [];
    for (const svg of drawings) if (svg.checkVisibility()) found.push(...(await ofDrawing(svg)));
    return found;
  };

  /** Of all that the live figures draw while `redraw` runs. */
  window.liveContrasts = async (redraw) => {
    const pens = CanvasRenderingContext2D.prototype;
    const { beginPath, lineTo, stroke, fillText } = pens;
    let [found, path] = [[], []];
    const measure = (pen, name, colour, points) => {
      const places = points
        .map(([x, y]) => new DOMPoint(x, y).matrixTransform(pen.getTransform()))
        .filter(({ x, y }) => x >= 0 && y >= 0 && x < pen.canvas.width && y < pen.canvas.height);
      const isHalo = `${parsed(colour)}` === `${parsed(paper())}`;
      if (!places.length || (isHalo && pen.lineWidth > 3)) return;
      found.push([
        `${pen.canvas.ariaLabel}: ${name}`,
        contrast([[colour, pen.globalAlpha]], places, pen),
      ]);
    };
    Object.assign(pens, {
      beginPath() {
        path = [];
        beginPath.call(this);
      },
      lineTo(x, y) {
        path.push([x, y]);
        lineTo.call(this, x, y);
      },
      stroke() {
        const along = [0.1, 0.3, 0.5, 0.7, 0.9].map((share) => share * (path.length - 1));
        const at = (i) =>
          path[Math.floor(i)].map((from, k) => from + (i % 1) * (path[Math.ceil(i)][k] - from));
        if (path.length > 1)
          measure(this, `a line ${this.lineWidth} px wide`, this.strokeStyle, along.map(at));
        stroke.call(this);
      },
      fillText(words, x, y) {
        const { width } = this.measureText(words);
        measure(
          this,
          words,
          this.fillStyle,
          [0.2, 0.5, 0.8].map((share) => [x + share * width, y]),
        );
        fillText.call(this, words, x, y);
      },
    });
    await redraw();
    Object.assign(pens, { beginPath, lineTo, stroke, fillText });
    return found;
  };
})();
