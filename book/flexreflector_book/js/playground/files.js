// The playground's state as a site file and a table of plates, for the flexreflector command.

/** Without the noise of binary fractions. @param {number} value */
const exact = (value) => `${Number(value.toPrecision(13))}`;
/** @param {number[]} values */
const listText = (values) => `[${values.map(exact).join(", ")}]`;
/** The site file's wall runs half a plate past each end of the rail. @param {Scene} scene */
const wallEnds = ({ rail, plate }) => [rail[0] - plate[0] / 2, rail[1] + plate[0] / 2];

/** @param {State} state */
function siteFile({ scene, plates, values }) {
  const { corners, heights, bandwidth } = scene;
  const [start, end] = wallEnds(scene);
  const largest = [0, 1].map((side) => Math.max(...plates.map((own) => sizeOf(scene, own)[side])));
  const isBent = plates.some(({ curvature }) => curvature);
  const lines = [
    "# To check your plates:    flexreflector check site.toml plates.csv",
    "# To find the best layout: flexreflector plan site.toml",
    "format = 1",
    'name = "From the playground"',
    "\n[radio]",
    `wavelength = ${exact(scene.wavelength)}`,
    `tx_power_dbm = ${exact(scene.tx_power_dbm)}  # with both antennas' gains`,
    values.uplink !== undefined && `uplink_power_dbm = ${exact(values.uplink)}  # likewise`,
    bandwidth && `bandwidth = "${exact(bandwidth / 1e6)} MHz"`,
    "\n[transmitter]",
    `position = ${listText(scene.tx)}`,
    heights && `height = ${exact(heights.tx)}`,
    "\n[wall]",
    `start = ${listText([start, 0])}`,
    `end = ${listText([end, 0])}`,
    'material = "none"  # an open rail, which reflects nothing itself',
    "\n[target]",
    corners.length > 1
      ? `corners = [${corners.map(listText).join(", ")}]`
      : `point = ${listText(corners[0])}`,
    heights && `height = ${exact(heights.rx)}`,
    "\n[plates]",
    ...(hasOwnSizes(plates)
      ? [`largest = ${listText(largest)}`]
      : [`width = ${exact(largest[0])}`, `height = ${exact(largest[1])}`]),
    (isBent || hasOwnSizes(plates)) && `bend = ${isBent}`,
    heights && `mount_height = ${exact(heights.plates)}`,
    `count = ${plates.length}`,
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

/** @param {State} state */
function plateTable({ scene, plates }) {
  const [start] = wallEnds(scene);
  const rows = plates.map((plate, m) => {
    const [width, height] = sizeOf(scene, plate);
    const place = [plate.x - start, degrees(plate.omega), degrees(plate.tilt)];
    const figures = [...place, width, height, sagOf(width, plate.curvature ?? 0)];
    return [m + 1, ...figures.map((value) => Number(value.toFixed(7)).toFixed(7))].join(",");
  });
  const header = "plate,along_wall_m,turn_deg,tilt_deg,width_m,plate_height_m,sag_m";
  return `${[header, ...rows].join("\n")}\n`;
}

/** @param {string} name @param {string} text */
function download(name, text) {
  const href = `data:application/octet-stream,${encodeURIComponent(text)}`;
  element("a", { href, download: name }).click();
}
