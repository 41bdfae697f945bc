from typing import Any

import xarray as xr

from shallows.report.text import joined, number, summary_of


def findings(result: xr.Dataset) -> list[str]:
    summary = summary_of(result)
    values = joined(f"{path} = {number(value, 4)}" for path, value in summary["best"].items())
    found = [f"The best of {summary['tries']:,} tries has {values}."]
    for score in summary["scores"]:
        text = f"On {score['count']} {score['part']} values of {score['output']}, the root mean square error"
        found.append(f"{text} goes from {number(score['rmse_before'])} to {number(score['rmse'])}.")
        if tests := score.get("kolmogorov_smirnov"):
            differing = sum(test["p"] < 0.05 for test in tests)
            found.append(
                f"{differing} of those {len(tests)} surveys differ from the model by Kolmogorov and Smirnov's test (p < 0.05)."
            )
    return found


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    summary = summary_of(result)
    return [
        {"parameter": path, "before": summary["before"][path], "best": value}
        | dict(zip(("near-best from", "near-best to"), summary["near_best"][path], strict=True))
        for path, value in summary["best"].items()
    ]
