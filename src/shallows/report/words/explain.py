from typing import Any

import xarray as xr

from shallows.report.text import amount, joined, number, sentence, short, summary_of
from shallows.report.words.scan import telling, threshold_sentences, zone_words


def case_name(case: dict[str, Any]) -> str:
    return f"without {joined(map(short, case['off']), 'or')}" if case["off"] else "all feedbacks on"


def findings(result: xr.Dataset) -> list[str]:
    summary = summary_of(result)
    units, found = summary["unit"], []
    for zone in telling(summary["zones"]):
        needs = [
            *map(short, zone["needs"]),
            *(f"one of {joined(map(short, off), 'or')}" for off in zone["needs_one_of"]),
        ]
        cause = f"That needs {joined(needs)}" if needs else "No switch that was tried removes that"
        found.append(f"{sentence(zone_words(zone, units))} {cause}.")
    if not found:
        found = [
            f"With all feedbacks on, there is no hysteresis along {summary['parameter']}.",
            *threshold_sentences(summary["thresholds"], units),
        ]
    for path, effect in summary["switches"].items():
        if effect["matters"]:
            found.append(
                f"Without {short(path)}, {'; '.join(_changes(effect, units)) or 'new thresholds appear'}."
            )
    if idle := [short(path) for path, effect in summary["switches"].items() if not effect["matters"]]:
        found.append(f"Switching off {joined(idle, 'or')} changes little.")
    return found


def _changes(effect: dict[str, Any], units: str) -> list[str]:
    moved, gone = [], []
    for t in effect["thresholds"]:
        what = f"{t['population']}'s {t['effect']}" if t["population"] else f"the onset of {t['effect']}"
        if t["moves_to"] is None:
            gone.append(f"{what} at {amount(t['value'], units)}")
        elif number(t["moves_to"], 2) != number(t["value"], 2):
            moved.append(f"{what} moves from {number(t['value'])} to {amount(t['moves_to'], units)}")
    changes = moved + ([f"the range loses {joined(gone)}"] if gone else [])
    return changes or [
        f"{name} changes by {share:.0%} on average"
        for name, share in effect["change"].items()
        if share > 0.05
    ]


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    summary = summary_of(result)
    return [
        {
            "case": case_name(case),
            "thresholds": " ".join(threshold_sentences(case["thresholds"], summary["unit"])) or "none",
            "hysteresis": "; ".join(zone_words(zone, summary["unit"]) for zone in telling(case["zones"]))
            or "none",
        }
        for case in summary["cases"]
    ]
