"""The findings as plain data: what `--json` prints."""

import math
from collections.abc import Callable
from typing import Any

from ..findings import Findings, Proof, Surroundings
from .verdict import budget_rows, verdict

FORMAT = 2


def as_dict(found: Findings) -> dict[str, Any]:
    site, care, globe = found.site, found.care, found.site.wall.globe
    data = {
        "format": FORMAT,
        "name": site.name,
        "method": found.method,
        "decision": found.verdict.decision,
        "verdict": verdict(found),
        "cause": found.verdict.cause,
        "unknown": found.verdict.unknown,
        "link": _link(found),
        "remedies": found.remedies,
        "warnings": found.warnings,
        "plates": None,
        "left_out": found.left_out,
        "aim_tolerance_deg": care.aim_deg,
        "shape_tolerance_m": care.shape,
        "standoff_m": care.standoff,
        "room_behind_m": care.room_behind,
        "delay_spread_ns": found.delay_spread * 1e9,
        "served_share": found.served_share,
        "expected_95_dbm": found.expected_95_dbm,
        **_proof(found.proof),
        "wall": found.wall,
        "globe": globe
        and {"crs": globe.crs, "unit": globe.unit, "lat": globe.origin[1], "lon": globe.origin[0]},
        "buildings": found.surroundings and _buildings(found.surroundings),
    }
    return {**_plain(data), "plates": [plate.columns for plate in found.plates]}


def _link(found: Findings) -> dict[str, Any]:
    terms, today = found.budget._asdict(), found.today
    terms["bandwidth_hz"] = terms.pop("bandwidth")
    assumed = budget_rows(found).get("Assumed")
    return terms | {
        "need_dbm": found.need.downlink_dbm,
        "uplink_need_dbm": found.need.uplink_dbm,
        "before_95_dbm": today.levels.downlink,
        "uplink_before_95_dbm": today.levels.uplink,
        "before_source": today.source,
        "served_from_dbm": found.verdict.served_from_dbm,
        "assumed": assumed.split("; ") if assumed else [],
    }


def _proof(proof: Proof | None) -> dict[str, Any]:
    if proof is None:
        return dict.fromkeys(Proof._fields)
    return proof._asdict() | {
        "guaranteed_dbm": _towards(math.floor, proof.guaranteed_dbm),
        "bound_dbm": _towards(math.ceil, proof.bound_dbm),
    }


def _buildings(around: Surroundings) -> dict[str, Any]:
    return {
        **{f"with_{kind}": number for kind, number in around.record.counts.items()},
        "direct_share": around.direct_share,
        "stretches": around.stretches,
        "walls": [
            {("count" if key == "plates" else key): value for key, value in wall._asdict().items()}
            for wall in around.walls
        ],
        "passed_over": around.record.passed_over,
        "guessed": [
            guess._asdict() | {"building": guess.building or None} for guess in around.guesses
        ],
        "credit": around.record.credit or None,
    }


def _plain(value: Any) -> Any:
    """Records as objects, tuples as lists, and None for any figure that is not finite."""
    if hasattr(value, "_asdict"):
        value = value._asdict()
    if isinstance(value, dict):
        return {key: _plain(inner) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(inner) for inner in value]
    if isinstance(value, float):
        return round(float(value), 9) if math.isfinite(value) else None
    return value


def _towards(rounding: Callable[[float], int], dbm: float) -> float:
    return rounding(dbm * 1e6) / 1e6 if math.isfinite(dbm) else dbm
