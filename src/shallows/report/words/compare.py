from typing import Any

import xarray as xr

from shallows.report.text import amount, axis_label, chance, joined, number, short, summary_of, units_of
from shallows.report.words.cover import percent

_RISKS = ("margin_to_collapse", "chance_of_collapse", "years_to_recover", "recovered_in")


def findings(result: xr.Dataset) -> list[str]:
    summary = summary_of(result)
    options, found = summary["options"], []
    for path in [summary["objective"]] if summary["objective"] else shown(result)[:1]:
        ends = {
            name: row["outputs"][path] for name, row in options.items() if row["outputs"][path] is not None
        }
        what = "welfare" if summary["objective"] else short(path)
        found.append(
            _ranking(what, {name: round(end, 3) for name, end in ends.items()}, units_of(result[path]))
        )
    found += _margins(summary)
    back = {name: row.get("recovered_in") for name, row in options.items()}
    if len(set(back.values()) - {None}) > 1:
        order = sorted((when, name) for name, when in back.items() if when is not None)
        found.append(
            f"The lake has recovered by {joined(f'{_step(result)} {when:g} under {name}' for when, name in order)}."
        )
    if lost := [name for name, row in options.items() if row.get("collapsed")]:
        found.append(f"In the long run the lake collapses under {joined(lost)}.")
    if risky := [
        f"{name} ({chance(row['chance_of_collapse'])})"
        for name, row in options.items()
        if row.get("chance_of_collapse") and name not in lost
    ]:
        found.append(f"There is a chance of collapse under {joined(risky)}.")
    return [
        *found,
        "These models explain and compare; they do not forecast. Trust the order of the options more than their values.",
    ]


def _step(result: xr.Dataset) -> str:
    """A model without seasons counts days."""
    return result["when"].attrs["long_name"].lower()


def _places(values: dict[str, float], units: str, digits: int) -> dict[str, list[str]]:
    """The options under each value, from the highest. Those that are equal to the digits shown share a place."""
    places: dict[str, list[str]] = {
        amount(x, units, digits): [] for x in sorted(values.values(), reverse=True)
    }
    for name, value in values.items():
        places[amount(value, units, digits)].append(name)
    return places


def _ranking(what: str, values: dict[str, float], units: str) -> str:
    places = _places(values, units, 3)
    if len(places) == 1 and len(values) > 1:
        return f"The options do not differ in {what}: each ends at {next(iter(places))}."
    ranked = (
        f"{joined(names)} ({text}{' each' if len(names) > 1 else ''})" for text, names in places.items()
    )
    return f"From most to least {what}: {'; '.join(ranked)}."


def _margins(summary: dict[str, Any]) -> list[str]:
    options = {name: row for name, row in summary["options"].items() if "cover_limits" in row}
    if not options:
        return []
    path, units, found = summary["margin"]["parameter"], summary["margin"]["unit"], []
    target = percent(next(iter(options.values()))["cover_limits"]["cover"])
    held = {name: row["margin_to_collapse"] for name, row in options.items() if row["cover_margin"]["met"]}
    if known := {name: margin for name, margin in held.items() if margin is not None}:
        way = "rise" if options[next(iter(known))]["cover_margin"]["side"] == "above" else "fall"
        ranked = "; ".join(
            f"{text} under {joined(names)}" for text, names in _places(known, units, 2).items()
        )
        found.append(f"Before cover drops below {target}, {path} can {way} by {ranked}.")
    if beyond := [name for name in held if name not in known]:
        found.append(f"Under {joined(beyond)}, cover stays above {target} as far as {path} was tried.")
    for name, row in options.items():
        if name not in held:
            margin, needs = row["cover_margin"], "."
            if (margin["to_return"] or 0) > 0:
                needs = f", unless {path} {'falls' if margin['side'] == 'above' else 'rises'} by {amount(margin['to_return'], units, 2)}."
            found.append(f"Under {name}, cover settles below {target} in the long run{needs}")
    return found


def margin_label(summary: dict[str, Any]) -> str:
    margin, row = summary["margin"], next(iter(summary["options"].values()))
    label = f"rise of {short(margin['parameter'])} to collapse"
    if "cover_limits" in row:
        label = f"room in {short(margin['parameter'])} to {percent(row['cover_limits']['cover'])} cover"
    return axis_label(label, margin["unit"])


def shown(result: xr.Dataset) -> list[str]:
    """The outputs that are something under some option."""
    return [
        str(name)
        for name, values in result.items()
        if values.attrs.get("shown") and float(abs(values).max()) > 0
    ]


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    return [
        {"option": name}
        | row["outputs"]
        | {key: row.get(key) for key in _RISKS}
        | {f"cover_{key}": row["cover_limits"][key] for key in ("lost", "regained") if "cover_limits" in row}
        for name, row in summary_of(result)["options"].items()
    ]


def shown_table(result: xr.Dataset) -> list[dict[str, Any]]:
    """Options across, so that the many measures run down the page."""
    summary = summary_of(result)
    options, margin = summary["options"], summary["margin"]
    rows = [
        {"": axis_label(short(p), units_of(result[p]))}
        | {name: row["outputs"][p] and round(row["outputs"][p], 3) for name, row in options.items()}
        for p in shown(result)
    ]

    def add(label: str, key: str, otherwise: str, form: Any = number) -> None:
        if any(key in row for row in options.values()):
            cells = {
                name: "collapsed"
                if row.get("collapsed") and key != "chance_of_collapse"
                else otherwise
                if row.get(key) is None
                else form(row[key])
                for name, row in options.items()
            }
            rows.append({"": label} | cells)

    if margin:
        add(margin_label(summary), "margin_to_collapse", "not in range", lambda value: number(value, 2))
    for name in ("lost", "regained") if all("cover_limits" in row for row in options.values()) else ():
        limits = {option: row["cover_limits"][name] for option, row in options.items()}
        rows.append(
            {"": axis_label(f"{short(margin['parameter'])} at which that cover is {name}", margin["unit"])}
            | {
                option: "not in range" if value is None else number(value, 2)
                for option, value in limits.items()
            }
        )
    add(f"chance of collapse, of {summary['samples']} runs", "chance_of_collapse", "–", chance)
    add("years to recover from a 90% loss", "years_to_recover", "never")
    add(f"recovered by {_step(result)}", "recovered_in", "–", str)
    return rows
