// A figure's site and plates, as a link that opens them in the playground.

/** What the playground's `readState` reads. @param {State} state */
function linkData({ scene, plates, values }) {
  const { tx, plate, wavelength, tx_power_dbm, rail, corners, heights, bandwidth } = scene;
  return {
    tx,
    plate,
    wavelength,
    tx_power_dbm,
    rail,
    target: corners.length > 1 ? { vertices: corners } : { point: corners[0] },
    x: plates.map(({ x }) => x),
    omega: plates.map(({ omega }) => omega),
    combine: COMBINES[values.combine ?? 0],
    ...(heights && { heights }),
    ...(plates.some(({ tilt }) => tilt) && { tilt: plates.map(({ tilt }) => tilt) }),
    ...(bandwidth !== null && { bandwidth }),
    ...(plates.some(({ size }) => size) && { size: plates.map((own) => sizeOf(scene, own)) }),
    ...(plates.some(({ curvature }) => curvature) && {
      curvature: plates.map(({ curvature }) => curvature ?? 0),
    }),
    ...(values.uplink !== undefined && { uplink_power_dbm: values.uplink }),
  };
}

/** What follows the # in the playground's address. @param {State} state */
const linkFragment = (state) => encodeURIComponent(JSON.stringify(linkData(state)));

/** @param {Figure} figure @param {(number | null)[]} slice the plates to take, as Python's start and stop */
function playgroundLink(figure, [start, stop]) {
  const { scene, plates, values } = figure.state;
  const taken = plates.slice(start ?? 0, stop ?? plates.length);
  const { node } = figure.buttons.get("playground", () => ({
    node: element("a", {}, "Open in the playground"),
  }));
  // The playground never stands empty.
  const middle = middleOf(scene.corners);
  const shown = taken.length ? taken : [aimed(scene, clamp(scene.tx[0], ...scene.rail), middle)];
  const fragment = linkFragment({ scene, plates: shown, values, rival: [] });
  node.setAttribute("href", `playground.html#${fragment}`);
}
