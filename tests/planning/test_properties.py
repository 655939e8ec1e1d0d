"""What must hold on any site: near and far, from 0.4 to 80 GHz."""

import numpy as np
import pytest
from plans import NO_GAINS, RAIL, checked, decision, level, planned, table_of, yard
from scipy.special import roots_legendre

from flexreflector.waves.air import air_factor
from flexreflector.waves.materials import fresnel_gamma, permittivity

pytestmark = pytest.mark.slow

# Each seed's frequency in GHz, and the size of its site in metres.
KINDS = [(0.4, 900), (2.4, 25), (5.8, 300), (26, 60), (80, 8)]
each_site = pytest.mark.parametrize("seed", range(len(KINDS)))
# A place that is served needs no remedies, which saves time. It changes nothing in the design.
SERVED = {"target.measured_dbm": 0}


def random_site(seed):
    random, (gigahertz, size) = np.random.default_rng(seed), KINDS[seed % len(KINDS)]

    def drawn(low, high):
        return np.round(random.uniform(low, high), 3).tolist()

    side = float(np.sqrt(0.3 / gigahertz * size)) / 4  # about half of a Fresnel zone's radius
    width, height = drawn([0.6 * side] * 2, 1.2 * side)
    mount = drawn(height + 1, height + 2 + size / 20)
    # About 25 dB over the noise for a beam that is aimed at its receiver.
    power = round(-70 - 20 * np.log10(width * height / (4 * np.pi * size**2)))
    return (
        NO_GAINS
        | RAIL
        | {
            "radio.frequency": gigahertz * 1e9,
            "radio.bandwidth": float(random.choice([5e6, 20e6, 80e6])),
            **dict.fromkeys(["radio.tx_power_dbm", "radio.uplink_power_dbm"], power),
            "transmitter.position": drawn([-0.8 * size, -size], [0, -0.5 * size]),
            "transmitter.height": drawn(2, 2 * mount),
            "wall.start": [-size / 3, 0],
            "wall.end": [size / 3, 0],
            "target.corners": None,
            "target.center": drawn([0.2 * size, -1.2 * size], [0.9 * size, -0.7 * size]),
            "target.size": drawn([0.05 * size] * 2, 0.25 * size),
            "plates.width": width,
            "plates.height": height,
            "plates.mount_height": mount,
        }
    )


def needy_site(seed):
    """Its need lies 2 dB beyond its two plates."""
    site = random_site(seed)
    dbm = level(planned(site, SERVED))
    return site | {"plates.required_dbm": round(dbm + 2, 1), "radio.standard": "cellular"}


@each_site
def test_more_plates_power_or_freedom_never_lower_the_level(seed):
    site = random_site(seed) | SERVED
    mount, least = site["plates.mount_height"], level(planned(site)) - 0.3
    assert level(planned(site, {"plates.count": 3 + seed % 3})) > least
    assert level(planned(site, {"radio.tx_power_dbm": site["radio.tx_power_dbm"] + 1})) > least + 1
    freedom = {"plates.bend": True} if seed % 4 else {"plates.mount_height": [mount, 1.5 * mount]}
    assert level(planned(site, freedom)) > least


@each_site
def test_check_repeats_plan(seed):
    plan = planned(site := random_site(seed) | SERVED)
    again = checked(yard(site), table_of(plan)).to_dict()
    assert again == plan.to_dict() | {"method": "check", "left_out": 0}


@pytest.mark.parametrize("seed", [1, 3])
def test_writing_down_the_assumptions_changes_no_figure(seed):
    silent = random_site(seed) | dict.fromkeys(["radio.bandwidth", "radio.uplink_power_dbm"])
    silent |= {"radio.tx_gain_dbi": 10} | SERVED
    before = planned(silent).to_dict()
    stated = {f"radio.{key}": before["link"][key] for key in ("standard", "uplink_power_dbm")} | {
        "radio.bandwidth": "20 MHz",
        "radio.noise_figure_db": 7,
        "radio.margin_db": 3,
        "radio.rx_sensitivity_dbm": before["link"]["sensitivity_dbm"],
        "radio.polarisation": "vertical",
        "transmitter.beamwidth_deg": 64,
        "plates.aim_error_deg": 0.5,
        "plates.bend": False,
    }
    after = planned(silent, stated).to_dict()
    assert (len(before["link"].pop("assumed")), after["link"].pop("assumed")) == (7, [])
    assert after.pop("link") == pytest.approx(before.pop("link"), abs=1e-6)
    assert after == before


@pytest.mark.parametrize("seed", [1, 4])
def test_a_remedy_that_is_applied_gives_its_level(seed):
    data = planned(site := needy_site(seed)).to_dict()
    assert (data["decision"], len(data["remedies"]) >= 2) == ("link_fails", True)
    for remedy in data["remedies"]:
        again = planned(site, remedy["keys"], SERVED)
        assert level(again) > remedy["level_95_dbm"] - 0.3, remedy
        assert decision(checked(yard(site, remedy["keys"]), table_of(again))) == "build", remedy


@each_site
def test_a_need_that_is_met_is_met_by_the_exact_integral_too(seed):
    site = needy_site(seed)
    sheet = [2 * site["plates.width"], 1.5 * site["plates.height"]]
    site |= dict.fromkeys(["plates.width", "plates.height"]) | {"plates.largest": sheet}
    plan = planned(site)
    assert decision(plan) == "build"
    # The integral's own 5th percentile, from 2000 samples, is good to some tenths of a decibel.
    assert integrated_level(site, plan.to_dict()) > site["plates.required_dbm"] - 0.5


def integrated_level(site, data, samples=2000):
    """From the table alone: spherical waves over each face, by way of the ground or not."""
    random, link = np.random.default_rng(1), data["link"]
    frequency, band = site["radio.frequency"], link["bandwidth_hz"]
    wavelength, up = 299_792_458 / frequency, np.array([0, 0, 1])
    ground = permittivity(wavelength, "medium dry ground")
    places = site["target.center"] + random.uniform(-0.5, 0.5, (samples, 2)) * site["target.size"]
    tx = np.array([*site["transmitter.position"], site["transmitter.height"]])
    ends = np.tile(tx, (samples, 1)), np.column_stack([places, np.full(samples, 1.5)])
    offsets, field = (np.arange(32) + 0.5 - 16) / 32 * band, 0
    for plate in data["plates"]:
        errors = random.normal(0, data["aim_tolerance_deg"], (2, samples, 1))
        bearing, tilt = np.radians(errors + [[[plate["bearing_deg"]]], [[plate["tilt_deg"]]]])
        across = np.hstack([np.cos(bearing), -np.sin(bearing), 0 * tilt])
        normal = np.cross(up, across) * np.cos(tilt) - up * np.sin(tilt)
        (u, u_weights), (v, v_weights) = roots_legendre(36), roots_legendre(20)
        u, v = (side.reshape(-1, 1, 1) for side in np.meshgrid(u, v, indexing="ij"))
        width, height = plate["width_m"], plate["plate_height_m"]
        areas = np.outer(u_weights, v_weights).reshape(-1, 1) * width * height / 4
        centre = np.array([plate["x"], plate["y"], plate["height_m"]])
        spots = centre + u * width / 2 * across + v * height / 2 * np.cross(normal, across)
        spots -= plate["sag_m"] * u**2 * normal
        legs = [[], []]
        for leg, end in zip(legs, ends, strict=True):
            for side in (1, -1):
                ray = (image := end * (1, 1, side)) - centre
                length, exact = np.linalg.norm(ray, axis=1), np.linalg.norm(image - spots, axis=2)
                bounce = fresnel_gamma(ground, np.abs(ray[:, 2]) / length)[1] if side < 0 else 1
                wave = bounce * np.exp(-2j * np.pi * exact / wavelength) / exact
                leg.append((wave, length, (ray * normal).sum(axis=1) / length))
        phase = np.exp(2j * np.pi * random.random(samples))
        for arriving, first, _ in legs[0]:
            for leaving, second, cosine in legs[1]:
                gain = (arriving * leaving * areas).sum(axis=0) * cosine / (4 * np.pi) * phase
                gain *= air_factor(frequency, first + second)
                lags = np.outer(first + second, offsets) / 299_792_458
                field = field + gain[:, None] * np.exp(-2j * np.pi * lags)
    snr = np.abs(field) ** 2 * 10 ** ((link["tx_power_dbm"] - link["noise_dbm"]) / 10)
    effective = np.expm1(np.log1p(snr).mean(axis=1))
    return link["noise_dbm"] + 10 * np.log10(np.quantile(effective, 0.05))
