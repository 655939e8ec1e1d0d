"""The verdict: the need, today's level, what is unknown, and the remedies."""

import numpy as np
import pytest
import shapely
from plans import (
    ALONG,
    NO_GAINS,
    NO_HEIGHTS,
    POINT,
    RAIL,
    aimed,
    checked,
    decision,
    flowing,
    level,
    planned,
    table_of,
    yard,
)
from towns import TOWN, site_text, write_site

import flexreflector as fr
from flexreflector import link, planning

LONG_WALL = {"wall.end": [30, 0]}  # it holds the mirror point of all of the yard
STRONG_UPLINK = ("[radio]", "[radio]\nuplink_power_dbm = 30")


def ends_of(plan):
    unknown = plan.to_dict()["unknown"]
    return unknown["keys"], [end["decision"] for end in unknown["ends"]]


def test_the_budget_keeps_every_term_and_adds_up():
    losses = {"radio.tx_loss_db": 2, "radio.rx_loss_db": 1}
    plan = aimed(yard(POINT, losses, {"plates.aim_error_deg": 0.5}), 20)
    found = plan.to_dict()["link"]
    assert "power +23.0 dBm, cable -2.0 dB, antenna +14.0 dB, path -" in flowing(plan)
    assert 23 - 2 + 14 - found["path_loss_db"] + 3 - 1 == pytest.approx(level(plan))
    assert level(plan) == pytest.approx(link.level_95_dbm(plan.site.scene, plan.layout), abs=0.1)
    assert found["margin_db"] == pytest.approx(level(plan) + 82)
    assert found["uplink_margin_db"] == pytest.approx(found["margin_db"] - 5, abs=0.01)
    assert found["rate_mbps"] == link.rate_mbps(level(plan), 20e6)
    assert found["noise_dbm"] == pytest.approx(-93.99, abs=0.01)


@pytest.mark.parametrize(
    "key", ["plates.required_dbm", "radio.margin_db", "radio.uplink_power_dbm"]
)
def test_the_verdict_turns_exactly_at_the_need(key):
    dbm = level(aimed(yard(POINT), 20))
    edge, harder = {
        "plates.required_dbm": (dbm, 1),
        "radio.margin_db": (dbm - 5 + 82, 1),
        "radio.uplink_power_dbm": (23 - (dbm + 79), -1),
    }[key]
    sides = [yard(POINT, {key: edge + harder * step}) for step in (-0.05, 0.05)]
    assert [decision(aimed(site, 20)) for site in sides] == ["build", "link_fails"]


def test_a_rate_is_needed_with_the_margin_to_spare():
    # 802.11ax gives 51.6 Mbit/s in 20 MHz with MCS 4, from −70 dBm.
    found = aimed(yard(POINT, {"radio.required_mbps": 50}), 20).to_dict()["link"]
    assert (found["need_dbm"], found["uplink_need_dbm"]) == pytest.approx((-67, -79), abs=0.011)
    with pytest.raises(fr.Infeasible, match="carries at most 143.4 Mbit/s"):
        planning.plan(yard({"radio.required_mbps": 150}))


def test_no_sensitivity_is_better_than_the_noise_allows():
    def sensitivity(**radio):
        plan = aimed(yard(POINT, {f"radio.{key}": value for key, value in radio.items()}), 20)
        return plan.to_dict()["link"]["sensitivity_dbm"], len(plan.warnings)

    # Thermal noise in 20 MHz is −101 dBm, and the slowest rate needs 9 dB over it.
    assert sensitivity(noise_figure_db=22) == pytest.approx((-101 + 22 + 9, 0), abs=0.05)
    assert sensitivity(rx_sensitivity_dbm=-99) == pytest.approx((-101 + 9, 1), abs=0.05)
    assert sensitivity(rx_sensitivity_dbm=-90) == (-90, 0)
    noisy = sensitivity(rx_sensitivity_dbm=-90, noise_figure_db=7)
    assert noisy == pytest.approx((-101 + 7 + 9, 1), abs=0.05)


def test_cellular_rates_stop_where_the_standard_does():
    cellular = {"radio.frequency": "3.5 GHz", "radio.bandwidth": "40 MHz"}
    found = aimed(yard(POINT, cellular, {"radio.rx_gain_dbi": 20}), 20).to_dict()["link"]
    assert (found["rate_mbps"], found["uplink_rate_mbps"]) == pytest.approx((4.4 * 40, 2 * 40))


def test_an_unknown_radio_needs_its_sensitivity_and_has_no_rate():
    lora = {"radio.frequency": "868 MHz", "radio.bandwidth": "125 kHz", "plates.width": 2}
    lora |= RAIL | POINT | {"plates.height": 1}
    assert ends_of(aimed(yard(lora), 20)) == (["radio.rx_sensitivity_dbm"], [])
    plan = aimed(yard(lora, {"radio.rx_sensitivity_dbm": -137}), 20)
    assert (decision(plan), plan.to_dict()["link"]["rate_mbps"]) == ("build", None)


def test_the_air_takes_its_share_at_60_ghz():
    far = {"transmitter.position": [-180, -260], "target.point": [120, -260]}
    small = {"radio.frequency": "60 GHz", "plates.width": 0.06, "plates.height": 0.06}
    plan = aimed(yard(POINT, NO_HEIGHTS, NO_GAINS, far, small, {"plates.aim_error_deg": 0}), 15)
    free = fr.to_dbm(fr.received_power(plan.site.scene, plan.layout, plan.site.scene.target.center))
    assert free - level(plan) == pytest.approx(0.6 * 15, abs=0.3)  # oxygen takes 15 dB/km


def test_a_beam_all_round_has_no_back():
    mast = {"transmitter.beamwidth_deg": [360, 7], "radio.tx_gain_dbi": 11}
    mast |= POINT | {"transmitter.downtilt_deg": 3}
    front, back = (aimed(yard(mast, {"transmitter.bearing_deg": way}), 20) for way in (0, 180))
    assert level(front) == pytest.approx(level(back), abs=0.01)


@pytest.mark.parametrize("ends", [{}, {"wall.start": [-10, 0], "wall.end": [-45, 0]}])
def test_a_bearing_is_clockwise_from_north_on_any_wall(ends):
    # The plate stands at (−20, 0), on a bearing of atan(10/45) = 12.53° and 1.24° below the mast.
    def mean_dbm(bearing, downtilt):
        beam = {"transmitter.bearing_deg": bearing, "transmitter.downtilt_deg": downtilt}
        site = yard(POINT, ends, beam, {"transmitter.beamwidth_deg": [10, 4]})
        return aimed(site, site.wall.to_rail((-20, 0))[0]).to_dict()["expected_95_dbm"]

    losses = [mean_dbm(12.53, 1.24) - mean_dbm(*aim) for aim in [(17.53, 1.24), (12.53, 3.24)]]
    assert losses == pytest.approx([3, 3], abs=0.02)


@pytest.mark.parametrize("end", ["tx", "rx"])
def test_a_gain_implies_a_beam_that_cannot_cover_plates_far_apart(end):
    def gained(*along):
        plain, dish = (yard(POINT, NO_GAINS, {f"radio.{end}_gain_dbi": dbi}) for dbi in (0, 30))
        with_dish, without = (aimed(s, *along).to_dict()["expected_95_dbm"] for s in (dish, plain))
        return with_dish - without

    assert gained(20) == pytest.approx(30, abs=0.05)
    assert 26 < gained(2, 33) < 29  # it sees one of the two


def test_the_gain_behind_an_eirp_is_unknown_until_it_is_given():
    eirp = POINT | {"radio.tx_power_dbm": None, "radio.eirp_dbm": 37}
    assert aimed(yard(eirp), 20).to_dict()["link"] == aimed(yard(POINT), 20).to_dict()["link"]
    eirp |= {"radio.tx_gain_dbi": None, "radio.uplink_power_dbm": 10}
    assert ends_of(aimed(yard(eirp), 20)) == (["radio.tx_gain_dbi"], ["link_fails", "build"])
    assert decision(aimed(yard(eirp, {"radio.uplink_power_dbm": 37}), 20)) == "build"


def test_without_heights_nothing_is_to_be_built():
    plan = aimed(yard(POINT, NO_HEIGHTS), 20)
    assert decision(plan) == "undecided"
    assert "mount_height under [plates] and height under [target]" in flowing(plan)
    weak = {"radio.uplink_power_dbm": -20}
    assert decision(aimed(yard(POINT, NO_HEIGHTS, weak), 20)) == "link_fails"


@pytest.mark.parametrize(
    ("change", "keys"),
    [
        ({"wall.material": None}, ["wall.material", "target.measured_dbm"]),
        ({"wall.height": None, "transmitter.height": 20}, ["wall.height", "target.measured_dbm"]),
    ],
)
def test_a_wall_that_may_serve_the_place_is_to_be_looked_at_or_measured(change, keys):
    site = POINT | LONG_WALL | change
    assert ends_of(aimed(yard(site), 20)) == (keys, ["build", "served"])
    for dbm, verdict in [(-95, "build"), (-60, "served")]:
        assert decision(aimed(yard(site, {"target.measured_dbm": dbm}), 20)) == verdict


def test_served_means_both_ways_and_at_the_level_that_the_sheet_names():
    plan = aimed(yard(POINT), 20)
    assert "Build it, if a measurement there shows under -74.0 dBm" in flowing(plan)
    assert "takes -79.0 dBm on the downlink; for the uplink it must reach -74.0" in flowing(plan)
    sides = [yard(POINT, {"target.measured_dbm": dbm}) for dbm in (-74.1, -74)]
    assert [decision(aimed(site, 20)) for site in sides] == ["build", "served"]
    assert decision(aimed(yard(LONG_WALL), 20)) == "served"
    quiet = aimed(yard(LONG_WALL, {"radio.uplink_power_dbm": -5}), 20).to_dict()
    assert (quiet["link"]["before_95_dbm"] > -70, quiet["decision"]) == (True, "link_fails")


@pytest.mark.parametrize("polarisation", ["vertical", "horizontal"])
def test_a_large_wall_is_an_endless_mirror(polarisation):
    wide = {"wall.start": [-300, 0], "wall.end": [300, 0], "wall.height": 300}
    site = yard(POINT, NO_HEIGHTS, NO_GAINS, wide, {"radio.polarisation": polarisation})
    place = site.scene.target.center
    endless = fr.waves.wall_power(site.scene, place, material="brick", polarisation=polarisation)
    data = aimed(site, 280).to_dict()
    assert data["link"]["before_95_dbm"] == pytest.approx(fr.to_dbm(endless), abs=0.2)
    assert (data["wall"]["share"], data["wall"]["start"]) == (1, [-300, 0])


def test_a_small_wall_is_an_aperture_and_feels_the_ground():
    small = {"wall.start": [-1.5, 0], "wall.end": [1.5, 0], "wall.height": 3}
    small |= {"transmitter.position": [-1000, -1000], "target.point": [1000, -1000]}
    small |= {"radio.frequency": "868 MHz", "radio.tx_power_dbm": 14}
    free, low = (
        aimed(yard(POINT, NO_GAINS, small, heights), 1.5).to_dict()["link"]["before_95_dbm"]
        for heights in (NO_HEIGHTS, dict.fromkeys(NO_HEIGHTS, 2))
    )
    # (9 m² cos 45° / (4π · 1414²))² is −132 dB, and brick reflects −7 dB of that.
    assert free == pytest.approx(14 - 132 - 7, abs=0.5)
    # Each leg keeps 2 sin(2π · 2 m · 1.5 m / (λ · 1414 m)) of its field, which is −22 dB.
    assert low == pytest.approx(free - 2 * 22, abs=3)


def test_plates_that_overlap_or_stand_above_their_wall_are_not_to_be_built():
    assert decision(aimed(yard(POINT), 20, 20.2)) == "illegal"
    plan = aimed(yard(POINT, {"wall.height": 2}), 20)
    assert (decision(plan), "the wall is only 2 m tall" in flowing(plan)) == ("illegal", True)
    masts = [yard(POINT, RAIL, {"wall.height": top}) for top in (2, 6, None)]
    assert [decision(aimed(site, 20)) for site in masts] == ["illegal", "build", "build"]


def test_a_bearing_in_the_place_of_a_turn_is_named():
    (warning,) = checked(yard(POINT), f"{ALONG}20,205").warnings[:1]
    assert "205 degrees makes plate 1 face the wall" in warning


@pytest.mark.parametrize(
    ("gigahertz", "metres", "is_said"), [(38, 2000, True), (38, 50, False), (5.5, 2000, False)]
)
def test_build_it_says_when_it_is_for_clear_air(gigahertz, metres, is_said):
    hop = {"radio.frequency": f"{gigahertz} GHz", "transmitter.position": [-30, -metres]}
    plan = aimed(yard(POINT, RAIL, hop, {"radio.rx_gain_dbi": 40}), 20)
    assert (decision(plan), "clear air" in plan.to_dict()["verdict"]) == ("build", is_said)


@pytest.mark.parametrize(
    ("gigahertz", "standard", "guard_ns"),
    [(5.5, "wifi", 800), (28, "cellular", 586), (3.5, "cellular", 2344), (1.8, "cellular", 4688)],
)
def test_echoes_must_keep_within_the_guard_interval(gigahertz, standard, guard_ns):
    radio = {"radio.frequency_ghz": gigahertz, "radio.frequency": None, "radio.standard": standard}
    far = {"wall.start": [0, 0], "wall.end": [9000, 0], "radio.tx_power_dbm": 70}
    far |= {"transmitter.position": [10, -3000], "target.point": [10, -3000.5]}
    site = yard(POINT, NO_HEIGHTS, NO_GAINS, RAIL, radio, far)
    for share, cause in [(0.99, False), (1.01, True)]:
        aside = np.sqrt((3000 + share * guard_ns * 0.2998 / 2) ** 2 - 3000**2)
        data = aimed(site, 10, 10 + aside).to_dict()
        assert data["delay_spread_ns"] == pytest.approx(share * guard_ns, rel=1e-3)
        assert (data["cause"] == "delays", data["link"]["rate_mbps"] is None) == (cause, cause)


def test_a_plate_too_small_for_the_formula_is_quoted_low_and_decides_nothing_within_the_error():
    tiny = POINT | RAIL | {"plates.width": 0.03, "plates.height": 0.03, "radio.rx_gain_dbi": 50}
    plan = aimed(yard(tiny, NO_HEIGHTS), 20)
    assert level(plan) < plan.to_dict()["expected_95_dbm"] - 4
    dbm = level(aimed(yard(tiny), 20))
    needs = [yard(tiny, {"plates.required_dbm": dbm + db}) for db in (-0.1, 2, 8)]
    assert [decision(aimed(site, 20)) for site in needs] == ["build", "undecided", "link_fails"]


def test_a_path_over_the_earths_bulge_and_a_height_that_is_an_altitude():
    assert "curvature" in flowing(aimed(yard(POINT, {"transmitter.position": [0, -30_000]}), 20))
    (note,) = yard({"transmitter.height": 1650}).notes
    assert "transmitter.height: 1650 m looks like an altitude" in note


def test_with_the_same_plates_each_remedy_gives_its_level_and_a_decibel_less_does_not():
    weak = {"radio.bandwidth": "160 MHz", "radio.uplink_power_dbm": 9} | POINT
    table = table_of(plan := aimed(yard(weak), 20))
    remedies = plan.to_dict()["remedies"]
    assert [next(iter(remedy["keys"])) for remedy in remedies] == [
        "radio.rx_gain_dbi",
        "radio.tx_gain_dbi",
        "radio.uplink_power_dbm",
        "radio.bandwidth",
    ]
    for remedy in remedies:
        again = checked(yard(weak, remedy["keys"]), table)
        assert decision(again) == "build"
        assert level(again) == pytest.approx(remedy["level_95_dbm"], abs=0.1)
    less = {key: dbi - 2 for key, dbi in remedies[0]["keys"].items()}
    assert decision(checked(yard(weak, less), table)) == "link_fails"


def test_a_narrower_channel_that_cannot_carry_the_rate_is_no_remedy():
    plan = aimed(yard(POINT, {"radio.bandwidth": "80 MHz", "radio.required_mbps": 300}), 20)
    changed = [key for remedy in plan.to_dict()["remedies"] for key in remedy["keys"]]
    assert decision(plan) == "link_fails"
    assert "radio.rx_gain_dbi" in changed
    assert "radio.bandwidth" not in changed


@pytest.mark.slow
def test_a_plate_more_is_a_remedy():
    needy = {"plates.required_dbm": round(level(planned()) + 1, 1)}
    remedies = planned(needy).to_dict()["remedies"]
    assert (remedies[0]["keys"], remedies[0]["meets_need"]) == ({"plates.count": 3}, True)
    assert {"plates.bend": True} in [remedy["keys"] for remedy in remedies]


@pytest.mark.slow
def test_another_height_is_the_remedy_for_a_low_wall():
    low = POINT | {"wall.height": 2, "plates.count": 1}
    (remedy,) = planned(low).to_dict()["remedies"]
    assert remedy["keys"]["plates.mount_height"] <= 2 - 0.3
    assert [decision(planned(low)), decision(planned(low, remedy["keys"]))] == ["illegal", "build"]


def in_town(folder, features, *changes, wall=None):
    text = site_text(wall=wall)
    for old, new in changes:
        text = text.replace(old, new)
    return planning.read_site(write_site(folder, features, text))


@pytest.mark.slow
def test_a_wall_whose_specular_point_is_hidden_gives_nothing(tmp_path):
    concrete, wall = ("[wall]", '[wall]\nmaterial = "concrete"'), [(-60, 50), (120, 50)]
    # Its sides are slanted, or it would be a mirror itself.
    silo = (shapely.Polygon([(28, 47), (52, 47), (40, 38)]), {"height": 30})
    shares = []
    for features in ([TOWN[0]], [TOWN[0], silo]):
        site = in_town(tmp_path, features, concrete, STRONG_UPLINK, wall=wall)
        data = checked(site, f"{ALONG}150,-30").to_dict()
        shares.append((data["wall"]["share"], data["decision"]))
    assert shares == [(1, "served"), (0, "link_fails")]


@pytest.mark.slow
def test_today_is_the_towns_own_paths_less_their_fading(tmp_path):
    depot = (shapely.box(10, -60, 70, -50), {"name": "Depot", "height": 4.9})
    features = [TOWN[0], TOWN[1], depot]
    plan = checked(in_town(tmp_path, features, STRONG_UPLINK), f"{ALONG}8,30")
    town = fr.town.Town(
        [(outline, height) for (outline, _), height in zip(features, (8, 12, 4.9), strict=True)]
    )
    grid = np.stack(np.meshgrid(np.arange(71, 90, 2), np.arange(-9, 5, 2), 1.5), axis=-1)
    gains = fr.town.paths(town, (0, 0, 6), grid, plan.site.scene.wavelength).gain
    # A path and its bounce off the ground arrive together, so their fields add.
    traced = np.quantile(fr.to_dbm(np.abs(gains.sum(axis=-1)) ** 2), 0.05)
    assert plan.to_dict()["link"]["before_95_dbm"] == pytest.approx(traced, abs=1.5)
    assert decision(plan) == "served"
    assert 'off the bare wall of "Depot"' in flowing(plan)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("tags", "default", "verdict"),
    [
        ({}, "", "undecided"),
        ({"building:levels": "1"}, "", "undecided"),
        ({"building:levels": "4"}, "", "build"),
        ({"height": 2}, "", "served"),
        ({}, "default_height = 12", "build"),
    ],
)
def test_a_building_in_the_way_decides_only_if_its_height_is_known(
    tmp_path, tags, default, verdict
):
    text = site_text(shapely.box(79, -3, 81, -1)).replace("[map]", f"[map]\n{default}")
    text = text.replace(*STRONG_UPLINK).replace("[radio]", "[radio]\nrx_gain_dbi = 6")
    features = [(TOWN[0][0], {"name": "Shed", **tags}), TOWN[1]]
    plan = aimed(planning.read_site(write_site(tmp_path, features, text)), 1)
    assert decision(plan) == verdict
    if verdict == "undecided":
        assert 'find out the height of the building "Shed"' in flowing(plan)
        assert ends_of(plan)[1] == ["served", "build"]
        measured = text.replace("height = 1.5", "height = 1.5\nmeasured_dbm = -95")
        site = planning.read_site(write_site(tmp_path, features, measured))
        assert decision(aimed(site, 1)) == "build"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"radio.standard": "5G"}, "radio.standard: write wifi"),
        ({"radio.noise_figure_db": -7}, "noise_figure_db: must lie between 0 and 40"),
        ({"radio.rx_sensitivity_dbm": 82}, "rx_sensitivity_dbm: .*check its sign"),
        ({"radio.tx_gain_dbi": 40}, "has about 16 dBi at most"),
        (NO_GAINS | {"transmitter.bearing_deg": 10}, "add beamwidth_deg"),
        ({"transmitter.beamwidth_deg": [1, 2, 3]}, r"one figure or as \[horizontal, vertical\]"),
        ({"transmitter.beamwidth_deg": 0}, "from 0.1 to 360"),
        ({"transmitter.downtilt_deg": 100}, "between -90 and 90"),
    ],
)
def test_keys_that_cannot_be_right(change, message):
    with pytest.raises(ValueError, match=message):
        yard(change)
