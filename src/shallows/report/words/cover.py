"""The limits of a lake's cover, and its margin, in words."""

from typing import Any

import numpy as np
import xarray as xr

from shallows.report.text import amount, axis_label, joined, number, sentence

#: The classes of the margin map by their code, as the result names them.
CLASSES = (
    "cannot hold plants",
    "bare but able to hold plants once they are there",
    "would not come back if lost",
    "safe",
)
_AS_VERBS = (
    "cannot hold plants",
    "is bare but able to hold plants once they are there",
    "would not come back if lost",
    "is safe",
)


def percent(share: float) -> str:
    return f"{number(100 * share)}%"


def limit_sentences(found: dict[str, Any], units: str) -> list[str]:
    """For anything with `cover_limits` and `cover_margin`. The first sentence is left in lower case."""
    limits, margin = found["cover_limits"], found["cover_margin"]
    target, lost, regained = percent(limits["cover"]), limits["lost"], limits["regained"]
    up_to, harmful, safe = (
        ("up to", "above", "below") if margin["side"] == "above" else ("down to", "below", "above")
    )
    if margin["met_when_vegetated"] == margin["met_when_bare"] == "never":
        return [f"cover never reaches {target} in this range: it is {margin['most_cover']:.0%} at most"]
    if margin["met_when_vegetated"] == margin["met_when_bare"] == "always":
        bare = "" if margin["acts_once"] else ", and a bare lake always regains that"
        return [f"cover stays above {target} over the whole range{bare}"]
    if margin["acts_once"] and (lost, regained) != (None, None):
        ends, side, value = ("above", safe, regained) if lost is None else ("below", harmful, lost)
        return [f"the lake ends with cover {ends} {target} at any value {side} {amount(value, units)}"]

    reach = f"{up_to} {amount(lost, units)}" if lost is not None else f"{up_to} the end of the range"
    first = f"cover stays above {target} {reach}"
    if margin["met_when_vegetated"] == "never":
        first = f"a dense stand does not keep {target} cover anywhere in this range"
    if regained is None:
        where = {"never": "nowhere in this range", "always": "anywhere in this range", "in part": "there too"}
        second = f"once lost, it returns {where[margin['met_when_bare']]}"
    elif lost == regained:
        second = "once lost, it returns at that same value"
    else:
        second = f"once lost, it returns only {safe} {amount(regained, units)}"
    other = margin["lost_on_other_side"]
    return [first, second, *([f"it is also lost {safe} {amount(other, units)}"] if other is not None else [])]


def limits_text(found: dict[str, Any], units: str, opening: str = "") -> str:
    first, *rest = limit_sentences(found, units)
    return " ".join(map(sentence, [opening + first, *rest]))


def findings(result: xr.Dataset, summary: dict[str, Any]) -> list[str]:
    """What a scan opens with."""
    units, margin, ends = summary["unit"], summary["cover_margin"], result["value"].values[[0, -1]]
    found = [limits_text(summary, units, f"along {summary['parameter']}, "), _today(result, summary)]
    if step := margin.get("step"):
        low, high = step["between"]
        found.append(
            f"Between {number(low)} and {amount(high, units)} the lake changes between bare and {step['cover']:.0%} cover. "
            f"`--cover {step['cover'] / 2:.1g}` finds where."
        )
    if bands := _bands(margin.get("range", {}), units, ends):
        found.append(f"In 90% of {margin['range']['samples']} runs with the uncertain values drawn, {bands}.")
    shares = [margin.get("classes", {}).get(name, 0) for name in CLASSES]
    if max(shares) > 0 and ("depth" in result.dims or max(shares) < 0.995):
        parts = [
            f"{x:.0%} {text}" for x, text in zip(shares[::-1], _AS_VERBS[::-1], strict=True) if x >= 0.005
        ]
        found.append(f"Of the lake's bed, {joined(parts)}.")
    return found + _first_to_go(result, margin, units)


def _today(result: xr.Dataset, summary: dict[str, Any]) -> str:
    units, margin, target = summary["unit"], summary["cover_margin"], summary["cover_limits"]["cover"]
    now, later, to_loss, to_return = (
        margin[x] for x in ("cover_today", "cover_later", "to_loss", "to_return")
    )
    text = f"Today, at {amount(margin['today'], units)}, cover is {now:.0%}."
    if abs(later - now) >= 0.05 or (later >= target - 1e-9) != (now >= target - 1e-9):
        text += f" If nothing changes, it settles at {later:.0%}."
    worse, better = ("rise", "fall") if margin["side"] == "above" else ("fall", "rise")
    values = result["cover.value"].values
    if not values[0] <= margin["today"] <= values[-1]:
        return f"{text} That value is outside the range: include it to see the margin."
    if later >= target - 1e-9 and (to_loss or 0) > 0:
        # A lake that holds much less than it could may give way sooner than a fully vegetated one.
        short_of_it = later < np.interp(margin["today"], values, result["cover.vegetated"].values) - 0.15
        return (
            f"{text} The margin is {'at most ' * int(short_of_it)}a {worse} of {amount(to_loss, units, 2)}."
        )
    if later < target - 1e-9 and (to_return or 0) > 0:
        return f"{text} It takes a {better} of {amount(to_return, units, 2)} to be sure of {percent(target)}."
    return text


def band_ends(band: dict[str, Any], ends: np.ndarray) -> tuple[float, float]:
    """From 5% to 95% of a limit, cut at the ends of the range."""
    low = (
        band["low"]
        if band["low"] is not None
        else ends[int(band["above_range"] > 0.9 and not band["below_range"] > 0.05)]
    )
    return low, band["high"] if band["high"] is not None else ends[
        int(band["below_range"] < 0.9 or band["above_range"] > 0.05)
    ]


def _bands(bands: dict[str, Any], units: str, ends: np.ndarray) -> str:
    parts = []
    for name, verb in (("lost", "is lost"), ("regained", "returns")):
        if name in bands:
            low, high = band_ends(bands[name], ends)
            first = number(low) + (" or less" if bands[name]["low"] is None else "")
            last = amount(high, units) + (" or more" if bands[name]["high"] is None else "")
            outside = low == high and bands[name]["low"] is None
            parts.append(f"{verb} outside this range" if outside else f"{verb} between {first} and {last}")
    return "cover " + ", and ".join(parts) if parts else ""


def _first_to_go(result: xr.Dataset, margin: dict[str, Any], units: str) -> list[str]:
    """The depth, among those that hold plants today, with the least margin."""
    if "by_depth.class" not in result:
        return []
    harm, lost = 1 if margin["side"] == "above" else -1, result["by_depth.lost"].values
    held = np.flatnonzero(np.isin(result["by_depth.class"].values, CLASSES[2:]) & np.isfinite(lost))
    if len(held) < 2 or np.ptp(lost[held]) < 0.03 * np.abs(lost[held]).max():
        return []
    first = held[np.argmin(harm * lost[held])]
    depth = amount(float(result["depth"][first]), "m")
    return [f"The beds at a depth of {depth} go first, {margin['side']} {amount(lost[first], units)}."]


def by_depth(result: xr.Dataset, summary: dict[str, Any]) -> list[dict[str, Any]]:
    side, harm = summary["cover_margin"]["side"], 1 if summary["cover_margin"]["side"] == "above" else -1

    def told(value: float, beyond: str) -> str:
        return number(value) if np.isfinite(value) else beyond if harm * value > 0 else "none in range"

    rows = []
    for index in range(result.sizes["depth"]):
        own = {name: result[f"by_depth.{name}"].values[index] for name in ("share", "lost", "regained")}
        row = {
            "depth (m)": number(float(result["depth"][index]), 4),
            "share of the lake": f"{own['share']:.1%}",
        }
        row[axis_label(f"plants are lost {side}", summary["unit"])] = told(own["lost"], "always held")
        row[axis_label(f"they return {'below' if harm > 0 else 'above'}", summary["unit"])] = told(
            own["regained"], "always return"
        )
        rows.append(
            row | ({"today": result["by_depth.class"].values[index]} if "by_depth.class" in result else {})
        )
    return rows
