from typing import Any

import xarray as xr

from shallows.report.text import amount, axis_label, joined, number, short, summary_of, units_of

_RISKS = ("margin_to_collapse", "chance_of_collapse", "years_to_recover", "recovered_in")


def findings(result: xr.Dataset) -> list[str]:
    summary = summary_of(result)
    options, found = summary["options"], []
    for path in [summary["objective"]] if summary["objective"] else shown(result)[:1]:
        ends = {
            name: row["outputs"][path] for name, row in options.items() if row["outputs"][path] is not None
        }
        ranked = [
            f"{name} ({amount(round(ends[name], 3), units_of(result[path]))})"
            for name in sorted(ends, key=ends.__getitem__, reverse=True)
        ]
        found.append(
            f"From most to least {'welfare' if summary['objective'] else short(path)}: {'; '.join(ranked)}."
        )
    if lost := [name for name, row in options.items() if row.get("collapsed")]:
        found.append(f"In the long run the lake is collapsed under {joined(lost)}.")
    if risky := [
        f"{name} ({row['chance_of_collapse']:.0%})"
        for name, row in options.items()
        if row.get("chance_of_collapse") and name not in lost
    ]:
        found.append(f"There is a chance of collapse under {joined(risky)}.")
    return [
        *found,
        "These models explain and compare; they do not forecast. Trust the order of the options more than their values.",
    ]


def shown(result: xr.Dataset) -> list[str]:
    """The outputs that are something under some option."""
    return [
        str(name)
        for name, values in result.items()
        if values.attrs.get("shown") and float(abs(values).max()) > 0
    ]


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    return [
        {"option": name} | row["outputs"] | {key: row.get(key) for key in _RISKS}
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
        add(
            axis_label(f"rise of {short(margin['parameter'])} to collapse", margin["unit"]),
            "margin_to_collapse",
            "not in range",
            lambda value: number(value, 2),
        )
    add(f"chance of collapse, of {summary['samples']} runs", "chance_of_collapse", "–", "{:.0%}".format)
    add("years to recover from a 90% loss", "years_to_recover", "never")
    add("recovered in year", "recovered_in", "–", str)
    return rows
