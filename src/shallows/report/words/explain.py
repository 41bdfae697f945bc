from typing import Any

import xarray as xr

from shallows.report.text import amount, joined, number, sentence, short, summary_of
from shallows.report.words.cover import limits_text
from shallows.report.words.scan import telling, threshold_sentences, zone_words


def case_name(case: dict[str, Any]) -> str:
    if len(case["off"]) > 3:
        return "all feedbacks off"
    return f"without {joined(map(short, case['off']), 'or')}" if case["off"] else "all feedbacks on"


def findings(result: xr.Dataset) -> list[str]:
    summary = summary_of(result)
    units, whole, along = summary["unit"], summary.get("whole_lake"), f"along {summary['parameter']}"
    found = [limits_text(summary, units, f"{along}, ")] if "cover_limits" in summary else []
    for zone in telling(summary["zones"]):
        needs = [
            *map(short, zone["needs"]),
            *(f"one of {joined(map(short, off), 'or')}" for off in zone["needs_one_of"]),
        ]
        what = "That gap" if whole else f"{sentence(zone_words(zone, units))} That"
        found.append(
            f"{what} needs {joined(needs)}."
            if needs
            else f"{what} remains whichever feedback is switched off."
        )
    if not telling(summary["zones"]) and not summary.get("cover_margin", {}).get("acts_once"):
        found.append(f"With all feedbacks on, the lake's past makes no difference {along}.")
        found += [] if whole else threshold_sentences(summary["thresholds"], units)
    for path, effect in summary["switches"].items():
        if whole and effect["moves_cover_limits"]:
            case = next(case for case in summary["cases"] if case["off"] == [path])
            found.append(limits_text(case, units, f"without {short(path)}, "))
        elif effect["matters"]:
            changes = _changes(effect | ({"thresholds": []} if whole else {}), units)
            otherwise = (
                "cover tips elsewhere" if effect.get("moves_cover_limits") else "new thresholds appear"
            )
            found.append(f"Without {short(path)}, {'; '.join(changes) or otherwise}.")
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
    # A threshold that has left the range cannot be told from one that is no more.
    fate = "is gone, or has moved far" if len(gone) == 1 else "are gone, or have moved far"
    changes = moved + ([f"{joined(gone)} {fate}"] if gone else [])
    return changes or [
        f"{name} changes by {share:.0%} on average"
        for name, share in effect["change"].items()
        if share > 0.05
    ]


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    summary = summary_of(result)
    units = summary["unit"]
    return [
        {
            "case": case_name(case),
            "thresholds": " ".join(threshold_sentences(case["thresholds"], units)) or "none",
            "hysteresis": "; ".join(zone_words(zone, units) for zone in telling(case["zones"])) or "none",
        }
        | ({"cover": limits_text(case, units)} if "cover_limits" in case else {})
        for case in summary["cases"]
    ]


def shown_table(result: xr.Dataset) -> list[dict[str, Any]]:
    hidden = ("thresholds", "hysteresis") if summary_of(result).get("whole_lake") else ()
    return [{name: cell for name, cell in row.items() if name not in hidden} for row in table(result)]
