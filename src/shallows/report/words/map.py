from typing import Any

import xarray as xr

from shallows.report.text import amount, joined, summary_of, units_of


def findings(result: xr.Dataset) -> list[str]:
    summary = summary_of(result)
    first, second = summary["parameters"]
    regions = "; ".join(
        f"{name} in {share:.0%}" for name, share in summary["regions"].items() if share >= 0.005
    )
    found = [f"Over {first} and {second}, the lake holds: {regions} of the map."]
    if summary["curves"]:
        found.append(f"The borders are {joined(dict.fromkeys(summary['curves']))} curves.")
    for cusp in summary["cusps"]:
        place = [
            f"{path} = {amount(cusp[path], units_of(result[axis]))}"
            for path, axis in ((first, "first"), (second, "second"))
        ]
        found.append(f"Hysteresis ends in a cusp at {joined(place)}.")
    if "fold" in summary["curves"] and not summary["cusps"]:
        found.append("There is no cusp within these ranges.")
    return found


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    first, second = summary_of(result)["parameters"]
    frame = result[[name for name, v in result.items() if v.dims == ("second", "first")]].to_dataframe()
    return frame.reset_index().rename(columns={"first": first, "second": second}).to_dict("records")


def shown_table(result: xr.Dataset) -> list[dict[str, Any]]:
    return [
        {"stable states": name, "share of the map": share}
        for name, share in summary_of(result)["regions"].items()
    ]
