"""Numbers, units and names as they are written for people."""

import json
import math
import re
from collections.abc import Iterable
from typing import Any

import xarray as xr

COMMANDS = {
    "check": "What was read",
    "run": "What happens",
    "score": "How well it matches the surveys",
    "scan": "Where it tips",
    "map": "Where it tips, over two parameters",
    "explain": "Which feedback causes it",
    "sensitivity": "Which parameters matter",
    "uncertainty": "How sure the result is",
    "calibrate": "Which values fit",
    "compare": "How the options differ",
    "reproduce": "The published results",
}


def summary_of(result: xr.Dataset) -> dict[str, Any]:
    return json.loads(result.attrs["summary"])


def unit(text: str) -> str:
    """`g/m2` as g/m², and nothing for a pure number."""
    if text == "1":
        return ""
    text = re.sub(r"^1/", "/", text).replace("degC", "°C").replace("umol", "µmol").replace("ug/", "µg/")
    return text.replace("m2", "m²").replace("m3", "m³").replace("degrees_north", "°N")


def chance(share: float) -> str:
    """A share of runs in percent. What did happen is never rounded to none."""
    return "under 1%" if 0 < share < 0.01 else f"{share:.0%}"


def number(value: float | None, digits: int = 3) -> str:
    """Rounded to significant digits, without an exponent where a reader would not write one."""
    if value is None or not math.isfinite(value):
        return "–"
    if abs(value) < 1e-9:
        return "0"
    if abs(value) < 1e-5:
        return f"{value:.1e}"
    decimals = max(digits - 1 - math.floor(math.log10(abs(value))), 0)
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: float | None, units: str, digits: int = 3) -> str:
    return f"{number(value, digits)} {unit(units)}".strip()


def units_of(variable: xr.DataArray) -> str:
    return variable.attrs.get("units", "1")


def axis_label(name: str, units: str) -> str:
    return f"{name} ({unit(units)})" if unit(units) else name


def short(path: str) -> str:
    """`plants.chara.biomass` as `chara`, and `lake.cover` as `cover`."""
    parts = path.split(".")
    if len(parts) > 2 and parts[-1] == "biomass":
        parts = parts[:-1]
    return " ".join(parts[parts[0] not in ("welfare", "mussels", "harvest", "grazing") :]).replace("_", " ")


def joined(words: Iterable[str], last: str = "and") -> str:
    *first, final = [*words] or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def sentence(text: str) -> str:
    return text[0].upper() + text[1:] + "."


def headlines(result: xr.Dataset, dims: tuple[str, ...]) -> list[str]:
    """The names of the headline outputs that have these dimensions."""
    return [str(name) for name, v in result.items() if v.attrs.get("headline") and v.dims == dims]


def labels(result: xr.Dataset, section: str, output: str = "biomass") -> list[str]:
    """The labels under a section, such as the species of `plants`."""
    matches = (re.fullmatch(rf"{section}\.([^.]+)\.{output}", str(name)) for name in result)
    return [match[1] for match in matches if match]
