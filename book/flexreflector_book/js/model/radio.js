// What the planner assumes of a radio that a site file does not describe, as in planning/need.py.

const [USUAL_BAND, NOISE_FIGURE_DB, MARGIN_DB] = [20e6, 7, 3];
const HAND_AIM = radians(0.5);
const WIFI_BANDS_GHZ = [
  [2.4, 2.5],
  [4.9, 7.125],
];

/** @param {Scene} scene */
const bandOf = (scene) => scene.bandwidth ?? USUAL_BAND;
/** @param {Scene} scene */
const noiseDbm = (scene) => -174 + 10 * Math.log10(bandOf(scene)) + NOISE_FIGURE_DB;

/**
 * The standard that is usual at this frequency: its sensitivity, what its far end sends, and its
 * guard interval in seconds. Of a narrowband radio nothing is known.
 * @param {Scene} scene
 */
function radioOf(scene) {
  const gigahertz = SPEED_OF_LIGHT / scene.wavelength / 1e9;
  const rounded = Number(gigahertz.toFixed(2));
  if (WIFI_BANDS_GHZ.some(([low, high]) => low <= rounded && rounded <= high)) {
    const sensitivity = -82 + 3 * Math.log2(bandOf(scene) / USUAL_BAND);
    return { name: "Wi-Fi", sensitivity, uplink: 15, guard: 800e-9 };
  }
  if (bandOf(scene) < 1e6) {
    return { name: "unknown", sensitivity: NaN, uplink: scene.tx_power_dbm, guard: Infinity };
  }
  const spacing = gigahertz >= 24 ? 120e3 : gigahertz >= 3 ? 30e3 : 15e3;
  const guard = 144 / 2048 / spacing;
  return { name: "cellular", sensitivity: noiseDbm(scene) - 10, uplink: 23, guard };
}

/** What the far end sends, with both antennas' gains. @param {State} state */
const uplinkDbm = ({ scene, values }) => values.uplink ?? radioOf(scene).uplink;

/** In radians. Plates for one receiver are peaked on a meter. @param {Scene} scene @param {Plate[]} plates */
function aimError(scene, plates) {
  const byMeter = scene.wavelength / longestSide(scene, plates) / 20;
  return scene.corners.length > 1 ? HAND_AIM : Math.min(HAND_AIM, byMeter);
}
