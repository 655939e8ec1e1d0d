"""What opens a sheet: the verdict, the few figures that it rests on, and the remedies."""

import json
import math
import re

from ...scene import SPEED_OF_LIGHT
from ..findings import End, Findings, Remedy, Unknown
from .phrases import Block, counted, dbm, hertz, margin, percent, rounded_down, series

STANDARDS = {"wifi": "Wi-Fi", "cellular": "a cellular link", "other": "a radio with no known rates"}


def verdict(found: Findings) -> str:
    decision, unknown = found.verdict.decision, found.verdict.unknown
    if unknown:
        return _undecided(unknown)
    if decision == "served":
        return _served(found)
    if decision == "illegal":
        rules = (rule.partition(": ")[2] for rule in found.verdict.broken)
        return f"Do not build it as it stands: {'; '.join(rules)}."
    if decision == "link_fails":
        return f"Do not build it: {_failure(found)}."
    opening = "Build it"
    if found.today.source in ("wall", "unknown"):
        enough = _at_least(found.verdict.served_from_dbm)
        opening += f", if a measurement there shows under {enough} today"
    text = (
        f"{opening}. With {metal(found)}, the link works both ways and beats the need by "
        f"{margin(-max(found.verdict.short_db))}."
    )
    if found.feels_rain:
        text += (
            f" That is in clear air: {_key('radio.margin_db')} must also cover your rain's loss."
        )
    return text


def metal(found: Findings) -> str:
    area = sum(plate.width_m * plate.plate_height_m for plate in found.plates)
    return f"{counted(len(found.plates), 'plate')} ({area:.3g} m² of metal)"


def _at_least(level: float) -> str:
    return dbm(-rounded_down(-level))


def _undecided(unknown: Unknown) -> str:
    sentences = [f"Undecided: find out {unknown.what}."]
    sentences += [f"If {end.case}, {_outcome(end)}." for end in unknown.ends]
    if unknown.keys:
        keys = series(map(_key, unknown.keys), "or" if unknown.ends else "and")
        sentences.append(f"Give {keys} in the site file, and run it again.")
    return " ".join(sentences)


def _key(key: str) -> str:
    section, _, name = key.partition(".")
    return f"{name} under [{section}]"


def _outcome(end: End) -> str:
    return {
        "build": "build it",
        "served": "do not build it: the place is served already",
        "link_fails": "do not build it: the plates fall short of the need",
        "illegal": "the plates cannot stand as planned",
        "undecided": "the verdict is still open",
    }[end.decision]


def _served(found: Findings) -> str:
    text = "Do not build it: the place is served already, both ways"
    if pointing := found.today.pointing_deg:
        text += (
            f", if the antenna points to a bearing of {pointing[0]:g} deg with a downtilt of "
            f"{pointing[1]:zg} deg"
        )
    if found.today.source == "measured":
        return f"{text}."
    enough = _at_least(found.verdict.served_from_dbm)
    return f"{text}. That is an estimate: a measurement of {enough} or more confirms it."


def _failure(found: Findings) -> str:
    if found.verdict.cause == "unserved":
        return f"the plates reach only {percent(found.served_share)} of the target"
    if found.verdict.cause == "delays":
        return (
            f"the plates' echoes spread over {found.delay_spread * 1e9:.0f} ns, and the radio's "
            f"guard interval is {found.guard * 1e9:.0f} ns"
        )
    lacks = [
        f"{-rounded_down(-short):.1f} dB on the {way}"
        for way, short in found.verdict.short_db._asdict().items()
        if 0 < short < math.inf
    ]
    if not lacks:
        return "the plates bring no usable signal"
    return f"the plates fall short of the need, by {series(lacks)}"


def headline(found: Findings) -> dict[str, str]:
    """The level, what it is held against, and what follows from it."""
    budget = found.budget
    level = f"{dbm(budget.level_95_dbm)} with the plates, in 95 % of places and mountings"
    if not math.isfinite(budget.level_95_dbm):
        level = "none, as over 5 % of the target gets no usable signal from the plates"
    elif found.site.scene.heights is None:
        level += ", if all stand at one height and the ground reflects nothing"
    rows = {"Level to quote": level, "Need": _need(found), "Today": _today(found)}
    if (enough := found.verdict.served_from_dbm) > found.need.downlink_dbm + 0.1:
        rows["Need"] += f"; for the uplink it must reach {_at_least(enough)}"
    if math.isfinite(budget.least_margin_db):
        rows["Margin"] = (
            f"downlink {margin(budget.margin_db)}, uplink {margin(budget.uplink_margin_db)}, over "
            f"a sensitivity of {budget.sensitivity_dbm:.1f} dBm"
        )
    if budget.rate_mbps > 0 or budget.uplink_rate_mbps > 0:
        rows["Rate"] = (
            f"downlink {budget.rate_mbps:.4g} Mbit/s, uplink {budget.uplink_rate_mbps:.4g} Mbit/s, "
            f"in {hertz(budget.bandwidth)}"
        )
    if found.site.radio.is_gain_unknown:
        for name in rows.keys() & {"Margin", "Rate"}:
            rows[name] += "; the uplink's is the least, as if the antenna had no gain"
    return rows


def _need(found: Findings) -> str:
    radio, need = found.site.radio, found.need
    spare = f"{radio.margin_db:g} dB to spare both ways"
    if need.key == "required_dbm":
        return f"{spare}, and {need.downlink_dbm:g} dBm on the downlink"
    wanted = "a link"
    if radio.required_mbps:
        wanted = f"{radio.required_mbps:g} Mbit/s down and a working uplink,"
    if math.isnan(need.downlink_dbm):
        return f"{wanted} with {spare}, over a sensitivity that is unknown"
    return f"{wanted} with {spare}, which takes {_at_least(need.downlink_dbm)} on the downlink"


def _today(found: Findings) -> str:
    today, level = found.today, found.today.levels.downlink
    if today.source == "measured":
        return f"{level:g} dBm, as measured"
    if found.verdict.unknown and (ends := found.verdict.unknown.ends):
        low, high = sorted(max(end.today_dbm, -math.inf) for end in ends)
        if high - low >= 1:
            return f"from {f'{low:.0f} dBm' if math.isfinite(low) else 'nothing'} to {high:.0f} dBm"
    if today.source == "map" and level == -math.inf:
        return "the map shows no path to the target's weak places"
    if not math.isfinite(level):
        return "unknown without a map or a measurement"
    if today.source == "wall":
        return f"about {level:.0f} dBm off the bare wall; more may arrive by other ways"
    return f"about {level:.0f} dBm by the map{f', mostly {today.way}' if today.way else ''}"


def budget_terms(found: Findings) -> dict[str, str]:
    """The downlink from end to end. The path takes up the rounding, so that the terms add up."""
    budget = found.budget
    sent = {
        "power": budget.tx_power_dbm,
        "cable": -budget.tx_loss_db,
        "antenna": budget.tx_gain_dbi,
    }
    if found.site.radio.is_gain_unknown:
        sent = {"radiated power": sum(sent.values())}
    heard = {"receiver's antenna": budget.rx_gain_dbi, "receiver's cable": -budget.rx_loss_db}
    known = sum(round(term, 1) for term in (sent | heard).values())
    terms = sent | {"path": rounded_down(budget.level_95_dbm) - known} | heard
    return {
        name: f"{term:+z.1f} {'dBm' if 'power' in name else 'dB'}"
        for name, term in terms.items()
        if math.isfinite(term) and (term or "power" in name)
    }


def budget_rows(found: Findings) -> dict[str, str]:
    budget, radio, rows = found.budget, found.site.radio, {}
    if math.isfinite(budget.level_95_dbm):
        terms = ", ".join(f"{name} {term}" for name, term in budget_terms(found).items())
        rows["Budget"] = (
            f"{terms}. The path, at {hertz(SPEED_OF_LIGHT / found.site.scene.wavelength)}, "
            f"includes fading, errors of aim{', the ground' if found.site.scene.heights else ''} "
            "and the antennas' beams"
        )
    words = {
        "radio.standard": STANDARDS[radio.standard],
        "radio.bandwidth": f"a channel of {hertz(budget.bandwidth)}",
        "radio.noise_figure_db": f"a noise figure of {radio.noise_figure_db:g} dB",
        "radio.uplink_power_dbm": f"an uplink of {budget.uplink_power_dbm:g} dBm",
        "radio.margin_db": f"a margin of {radio.margin_db:g} dB",
        "radio.rx_sensitivity_dbm": "the standard's sensitivity",
    }
    if beam := radio.beamwidth_deg:
        words["transmitter.beamwidth_deg"] = f"a round beam of {beam[0]:g} deg, from the gain"
    assumed = [words[key] for key in found.site.assumed]
    if radio.rx_beamwidth_deg:
        assumed.append(f"a receiver whose beam of {radio.rx_beamwidth_deg:g} deg faces the plates")
    if assumed:
        rows["Assumed"] = "; ".join(assumed)
    return rows


def remedies(found: Findings) -> Block:
    if not found.remedies:
        if found.method == "check" and (found.verdict.cause or found.verdict.broken):
            return ["Run plan on this site for other plates."]
        return ["No change that was tried would help."] if found.verdict.cause else []
    if not (found.verdict.cause or found.verdict.broken or max(found.verdict.short_db) > 0):
        opening = "This would do better:"
    elif all(remedy.meets_need for remedy in found.remedies):
        opening = f"{'Each of these' if found.remedies[1:] else 'This'} would meet the need:"
    else:
        opening = "No one change that was tried meets the need. These help most:"
    return [opening, tuple(map(_remedy, found.remedies))]


def _written(value: object) -> str:
    """As TOML, without the ".0" of a whole number."""
    return re.sub(r"\.0\b", "", json.dumps(value))


def _remedy(remedy: Remedy) -> str:
    text = f"{remedy.change[0].upper()}{remedy.change[1:]}: {dbm(remedy.level_95_dbm)}"
    if math.isfinite(remedy.least_margin_db):
        text += f", with a margin of {margin(remedy.least_margin_db)}"
    edits = ", ".join(f"{key} = {_written(value)}" for key, value in remedy.keys.items())
    return f"{text} ({edits})."
