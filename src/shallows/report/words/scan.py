from itertools import groupby
from typing import Any

import xarray as xr

from shallows.report.text import amount, joined, number, sentence, short, summary_of, units_of

_VERBS = {
    "collapse": "collapses",
    "recovery": "returns",
    "extinction": "fades out",
    "cycles": "gives way to cycles",
    "jump": "jumps",
}


def threshold_sentences(thresholds: list[dict[str, Any]], units: str) -> list[str]:
    """One sentence for each population, such as: Chara collapses above 6.6 /m, and returns below 4 /m."""
    found = []
    ordered = sorted(thresholds, key=lambda t: (t["population"] or "~", list(_VERBS).index(t["effect"])))
    for population, own in groupby(ordered, lambda threshold: threshold["population"]):
        parts = [(t["effect"], f"{t['side']} {amount(t['value'], units)}") for t in own]
        phrases = [
            f"{_VERBS[effect]} {joined(where for _, where in same)}"
            for effect, same in groupby(parts, lambda p: p[0])
        ]
        found.append(sentence(f"{population or 'the equilibrium'} {joined(phrases)}"))
    return found


def telling(zones: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The zones worth a mention: two states that are both all but bare are not."""
    return [zone for zone in zones if zone["states"] != ["none", "none"]]


def zone_words(zone: dict[str, Any], units: str) -> str:
    first, second = zone["states"]
    states = f"{first} at more than one level" if first == second else f"{first} or {second}"
    return f"from {number(zone['low'])} to {amount(zone['high'], units)}, the lake can hold {states}"


def findings(result: xr.Dataset) -> list[str]:
    summary = summary_of(result)
    units, path = summary["unit"], summary["parameter"]
    found = threshold_sentences(summary["thresholds"], units)
    if found:
        found[0] = f"Along {path}: {found[0]}"
    else:
        low, high = result["value"].values[[0, -1]]
        found.append(f"No threshold was found along {path} from {number(low)} to {amount(high, units)}.")
    if "now" in summary:
        found += _now(summary["now"], units)
    if zones := telling(summary["zones"]):
        found.append(sentence(f"history matters: {'; '.join(zone_words(zone, units) for zone in zones)}"))
    if "best" in summary:
        found += _best(result, summary["best"], units)
    if summary["not_settled"]:
        found.append(
            f"{summary['not_settled']} of {summary['runs']} runs had not settled, and do not count as states."
        )
    return found


def _now(now: dict[str, Any], units: str) -> list[str]:
    found = []
    if "distance" in now:
        found.append(
            f"Now, at {amount(now['value'], units)}, the lake is {amount(now['distance'], units, 2)} from {now['to']}."
        )
    if "largest_loss" in now:
        loss = (
            "any loss"
            if now["largest_loss"] > 0.9995
            else f"a loss of up to {number(100 * now['largest_loss'])}%"
        )
        text = f"As the scenario stands, {now['state']} survives {loss}"
        if (years := now["return_time"]) is not None:
            text += (
                f", and a small one fades in {number(years, 2)} years"
                if years >= 1
                else f", and a small one fades in {number(365 * years, 2)} days"
            )
        found.append(text + ".")
    return found


def _best(result: xr.Dataset, best: dict[str, Any], units: str) -> list[str]:
    objective = best["objective"]

    def told(point: dict[str, Any]) -> str:
        path, value = next(iter(point["outputs"].items()))
        state = (
            "" if path == objective else f", with {short(path)} at {amount(value, units_of(result[path]))}"
        )
        return f"{number(point['outputs'][objective], 2)}, at {amount(point['value'], units)}{state}"

    stable, unstable = best["stable"], best["unstable"]
    found = [f"The best welfare that can be held is {told(stable)}."] if stable else []
    if stable and unstable and unstable["outputs"][objective] > stable["outputs"][objective] + 0.005:
        found.append(f"The best of all, {told(unstable)}, lies on the unstable branch and cannot be held.")
    return found


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    """One row for each attractor at each value."""
    names = [
        "regime",
        "name",
        "period",
        "share",
        *(str(n) for n, v in result.items() if v.attrs.get("shown")),
    ]
    columns = {name: result[name].values.tolist() for name in names}
    path = summary_of(result)["parameter"]
    return [
        {path: float(value)} | {name: column[step][attractor] for name, column in columns.items()}
        for step, value in enumerate(result["value"].values)
        for attractor, regime in enumerate(columns["regime"][step])
        if regime
    ]


def shown_table(result: xr.Dataset) -> list[dict[str, Any]]:
    return [
        threshold | {"value": number(threshold["value"], 5), "population": threshold["population"] or ""}
        for threshold in summary_of(result)["thresholds"]
    ]
