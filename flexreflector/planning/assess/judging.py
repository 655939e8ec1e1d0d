"""Gather everything that is found out about a finished design."""

from dataclasses import replace

import numpy as np

from ...channel.simulator import percentile_5
from ...checks import Array, Combine
from ...coverage.power import to_dbm
from ...coverage.validity import EARTH_RADIUS, MOST_BULGE
from ...coverage.worst import weakest
from ...scene import SPEED_OF_LIGHT
from ...solver.bound import bound_dbm
from ..design.choices import Design
from ..design.rounding import decimals_shown
from ..design.rules import broken_rules
from ..evaluation import Signal
from ..findings import Budget, Care, Findings, Method, Proof
from ..need import band_of, guard_interval, need_of, noise_dbm, rate_mbps, sensitivity_dbm
from ..progress import Progress, stages
from ..site import whole_rail, with_scene
from . import mounts
from .deciding import Judge
from .remedies import remedies
from .surroundings import surroundings
from .today import Existing, bare_wall

# A gust in m/s, the density of air in kg/m³, and the drag coefficient of a plate that faces it.
GUST, AIR, DRAG = 40.0, 1.25, 1.2
# By Ruze's formula, a surface that is out by ε (rms) loses 686 (ε/λ)² dB. We allow this much.
RUZE_DB, SHAPE_DB = 686, 0.5
# From this frequency and length of path on, a verdict says that it leaves out rain.
RAIN_HERTZ, RAIN_METRES = 10e9, 300


def judge(
    design: Design, method: Method, combine: Combine | None, progress: Progress
) -> tuple[Findings, Existing | None]:
    """The paths that the site has today come with the findings, for the report's maps."""
    signal, site, installation = design.signal, design.signal.site, design.signal.installation
    is_traced = site.survey and site.measured_dbm is None
    deciding, mending = stages(progress, 3 if is_traced else 0.1, 2 if design.room else 0.2)
    broken, first = broken_rules(installation), installation.parts[0].site
    verdict, today = (judged := Judge(signal, broken, deciding)).verdict()
    is_failing = bool(broken) or signal.short_db > 0 or signal.is_blurred
    is_wanted = verdict.decision != "served"
    allowed = site.count if design.room and not site.largest else None
    findings = Findings(
        site=site,
        method=method,
        verdict=verdict,
        need=need_of(site),
        budget=_budget(signal),
        today=today,
        remedies=remedies(signal, design.room, is_failing, mending) if is_wanted else (),
        warnings=(*broken, *design.remarks, *site.notes, *_cautions(signal)),
        plates=mounts.mounts(installation),
        left_out=allowed - len(installation) if allowed else 0,
        facades=mounts.facades(installation),
        decimals=decimals_shown(installation),
        care=_care(signal),
        expected_95_dbm=percentile_5(to_dbm(signal.powers.sum(axis=0))),
        served_share=signal.served_share,
        delay_spread=signal.delay_spread,
        guard=guard_interval(site),
        feels_rain=_feels_rain(signal),
        proof=_proof(signal, combine, not broken) if combine else None,
        wall=bare_wall(first),
        surroundings=surroundings(signal),
    )
    return findings, judged.existing(site)


def _budget(signal: Signal) -> Budget:
    site, (down, up) = signal.site, signal.levels
    scene, radio = site.scene, site.radio
    sensitivity, is_blurred = sensitivity_dbm(site), signal.is_blurred
    return Budget(
        standard=radio.standard,
        bandwidth=band_of(site),
        tx_power_dbm=scene.tx_power_dbm + radio.tx_loss_db,
        tx_loss_db=radio.tx_loss_db,
        tx_gain_dbi=scene.tx_gain_dbi,
        path_loss_db=scene.tx_power_dbm + scene.tx_gain_dbi + scene.rx_gain_dbi - down,
        rx_gain_dbi=scene.rx_gain_dbi + radio.rx_loss_db,
        rx_loss_db=radio.rx_loss_db,
        level_95_dbm=down,
        noise_dbm=noise_dbm(site),
        sensitivity_dbm=sensitivity,
        margin_db=down - sensitivity,
        uplink_power_dbm=radio.uplink_power_dbm,
        uplink_margin_db=up - sensitivity,
        rate_mbps=np.nan if is_blurred else float(rate_mbps(site, down)),
        uplink_rate_mbps=np.nan if is_blurred else float(rate_mbps(site, up, uplink=True)),
    )


def _care(signal: Signal) -> Care:
    site, installation, plates = signal.site, signal.installation, signal.installation.plates
    return Care(
        aim_deg=float(np.degrees(signal.simulator.aim_error)),
        is_peaked=len(site.scene.target.corners) == 1,
        shape=site.scene.wavelength * (SHAPE_DB / RUZE_DB) ** 0.5,
        standoff=installation.geometry.standoff if site.survey and site.survey.is_found else 0.0,
        room_behind=mounts.room_behind(installation),
        gust=GUST,
        wind_force=AIR * GUST**2 / 2 * DRAG * float((plates.width * plates.height).max()),
    )


def _proof(signal: Signal, combine: Combine, is_legal: bool) -> Proof:
    site, installation, scene = signal.site, signal.installation, signal.site.scene
    if site.walls == "any":
        weak = (dbm := to_dbm(signal.powers.sum(axis=0))).argmin()
        where = mounts.for_user(site.wall, signal.simulator.places[weak])
        return Proof("expected", float(dbm[weak]), where, np.nan, np.nan)
    layout = installation.rows[0].layout
    worst, bound = weakest(scene, layout, combine, 0.01), np.nan
    if np.isfinite(worst.guaranteed_dbm) or worst.guaranteed_dbm == -np.inf:
        # The bound is for the whole wall, and for any pointing that the file leaves open.
        scene = with_scene(site, rail=whole_rail(site.wall, scene.plate.width)).scene
        may_turn = site.rotate or bool(layout.omega.any() or layout.tilt.any())
        if site.radio.may_point:
            scene = replace(scene, tx_antenna=None)
        bound = bound_dbm(scene, len(layout), may_turn, combine)
    where = mounts.for_user(site.wall, worst.location)
    return Proof(combine, worst.dbm, where, worst.guaranteed_dbm if is_legal else np.nan, bound)


def _legs(signal: Signal) -> Array:
    """Metres from each plate to the transmitter, and then to each corner of the target."""
    scene, plates = signal.site.scene, signal.installation.plates
    ends = np.vstack([scene.tx, scene.target.corners]) @ [1, 1j]
    return np.asarray(np.abs(ends - (plates.x + 1j * plates.y)[:, None]))


def _feels_rain(signal: Signal) -> bool:
    legs, hertz = _legs(signal), SPEED_OF_LIGHT / signal.site.scene.wavelength
    return bool(hertz >= RAIN_HERTZ and (legs[:, :1] + legs[:, 1:]).max() > RAIN_METRES)


def _cautions(signal: Signal) -> list[str]:
    site, found = signal.site, []
    if (stated := site.radio.rx_sensitivity_dbm) and sensitivity_dbm(site) > stated + 0.05:
        found.append(
            f"a sensitivity of {stated:g} dBm is better than the noise allows, so "
            f"{sensitivity_dbm(site):.1f} dBm was used; check it, the band and the noise figure"
        )
    if error_db := signal.formula_error_db:
        found.append(
            f"the level was lowered by {error_db:.0f} dB, which is how far the formula may be out "
            "for a plate so small, or with rays so oblique"
        )
    longest = _legs(signal).max()
    if (bulge := longest**2 / (8 * EARTH_RADIUS)) > MOST_BULGE:
        found.append(
            f"a path is {longest / 1000:.3g} km long, and the earth's curvature lifts the ground "
            f"{bulge:.3g} m into its middle; survey its clearance, and set the tilts on a meter"
        )
    return found
