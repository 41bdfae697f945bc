from typing import Any

import xarray as xr

from shallows.report.text import joined, number, summary_of


def findings(result: xr.Dataset) -> list[str]:
    claims = summary_of(result)["claims"]
    tests, fitted = (
        [claim for claim in claims if not claim["fitted"]],
        [claim["id"] for claim in claims if claim["fitted"]],
    )
    found = [f"{sum(claim['agrees'] for claim in tests)} of {len(tests)} published claims agree."]
    for claim in (claim for claim in tests if not claim["agrees"]):
        found.append(
            f"Differs: {claim['id']} ({claim['source']}). Published: {_told(claim['published'])}. Computed: {_told(claim['computed'])}."
        )
    return found + (
        [f"Not counted, because an input was fitted to them: {joined(fitted)}."] if fitted else []
    )


def _told(value: Any) -> str:
    return (
        value
        if isinstance(value, str)
        else "none"
        if value is None
        else number(value, 6 if 0 < abs(value) < 0.1 else 4)
    )


def table(result: xr.Dataset) -> list[dict[str, Any]]:
    return summary_of(result)["claims"]


def shown_table(result: xr.Dataset) -> list[dict[str, Any]]:
    return [
        {
            "source": claim["source"],
            "claim": f"{claim['claim']}. {claim['remark']}".strip(),
            "published": _told(claim["published"]),
            "computed": _told(claim["computed"]),
        }
        | {"agrees": "fitted" if claim["fitted"] else claim["agrees"]}
        for claim in table(result)
    ]
