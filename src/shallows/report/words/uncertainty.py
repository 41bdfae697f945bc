from typing import Any

import xarray as xr

from shallows.report.text import amount, chance, joined, number, short, summary_of, units_of


def findings(result: xr.Dataset) -> list[str]:
    summary = summary_of(result)
    causes = (
        [f"{summary['varied']} uncertain value{'s' * (summary['varied'] > 1)}"] if summary["varied"] else []
    )
    causes += [f"good and bad years in {joined(summary['noise'])}"] if summary["noise"] else []
    ranges = [
        f"{short(path)} between {number(round(band['5'], 3))} and {amount(round(band['95'], 3), units_of(result[path]))}"
        for path, band in list(summary["percentiles"].items())[:4]
    ]
    found = [
        f"Of {summary['samples']:,} runs with {joined(causes) or 'only chance to tell them apart'}, 90% end with {joined(ranges)}."
    ]
    if gains := {path: gain for path, gain in summary["amplification"].items() if gain}:
        most = max(gains, key=gains.__getitem__)
        found.append(
            f"For its size, {short(most)} is {number(gains[most], 2)} times as uncertain as those values."
        )
    if len(summary["attractors"]) > 1:
        found.append(
            f"The runs part ways: {joined(f'{chance(share)} {_ending(name)}' for name, share in summary['attractors'].items())}."
        )
    if summary["chance_of_collapse"] is not None:
        found.append(f"The chance of collapse within the run is {chance(summary['chance_of_collapse'])}.")
    return found


def _ending(state: str) -> str:
    return {"none": "end with nothing left", "not settled": "have not settled"}.get(
        state, f"end with {state}"
    )


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    summary = summary_of(result)
    return [
        {"output": path}
        | {f"{level}%": value for level, value in band.items()}
        | {"cv": summary["cv"][path], "amplification": summary["amplification"][path]}
        for path, band in summary["percentiles"].items()
    ]
