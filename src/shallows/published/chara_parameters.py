"""Thesis table 4.2: how the parameters of Chara move its biomass and the width of its hysteresis."""

from typing import Any

import numpy as np

import shallows
from shallows.published.chara import VEGETATIVE, tipping_points
from shallows.published.claims import THRESHOLD, Findings, How, Line, Plot, final, holds

_SOURCE = "thesis table 4.2"
#: The width of the hysteresis (%) with each parameter 20% higher and 20% lower, from the strongest effect down.
_WIDTHS = {
    "clearing_biomass": (75, 150), "max_photosynthesis": (125, 75), "temperature_half_saturation": (75, 121),
    "bicarbonate_half_saturation": (83, 117), "specific_extinction": (88, 117), "light_half_saturation": (92, 117),
    "tubers.germination_day": (83, 104), "bicarbonate_depletion_biomass": (108, 92), "root_fraction": (92, 108),
    "tubers.fraction": (104, 92), "respiration": (92, 100), "periphyton_shading": (92, 100),
    "temperature_power": (104, 96), "seeds.fraction": (96, 104), "seeds.germination": (104, 96),
    "seeds.mortality": (96, 104), "seeds.weight": (100, 104),
}  # fmt: skip
#: The mean effects above 4%.
_EFFECTS = {name: (up - down) / 2 for name, (up, down) in list(_WIDTHS.items())[:16]}
#: The rest of table 4.1, without its zeros, its starting values, and temperature_scale.
_OTHERS = (
    "bicarbonate_power", "reserve_transfer", "respiration_q10", "max_length", "weight_per_length",
    "ageing_distance", "clearing_power", "wave_depth", "max_age", "wave_mortality", "wave_power",
    "seeds.germination_day", "release_day", "tubers.weight", "tubers.germination",
)  # fmt: skip


def _effect(pair: Any) -> float:
    return (pair[0] - pair[1]) / 2


def _varied(name: str) -> list[dict[str, float]]:
    """One parameter 20% higher, and 20% lower. All tubers germinate already."""
    path = f"plants.chara.{name}"
    usual = shallows.load("chara").parameters[path]
    return [{path: usual * factor} for factor in (1 if name == "tubers.germination" else 1.2, 0.8)]


def chara_effects(how: How) -> Findings:
    yield from _on_biomass(how)
    usual = np.diff(tipping_points([{}], how), axis=0).item()

    def widths(name: str) -> np.ndarray:
        recovery, collapse = tipping_points(_varied(name), how)
        return 100 * (collapse - recovery) / usual

    found, wanted = np.array([widths(name) for name in _WIDTHS]), np.array([*_WIDTHS.values()])
    yield from _ranking({name: _effect(pair) for name, pair in zip(_EFFECTS, found, strict=False)})
    close = np.abs(found / wanted - 1) <= THRESHOLD
    missed = ", ".join(name for name, pair in zip(_WIDTHS, close, strict=True) if not pair.all())
    yield holds(
        "sizes",
        _SOURCE,
        "Widths of the hysteresis with each parameter 20% higher and lower, to 10%",
        f"{close.size} widths",
        f"{close.sum()} agree" + f"; not those of {missed}" * bool(missed),
        close.all(),
        "Those that miss are the three strongest, whose order differs too.",
        evidence="independent",
        differs=True,
    )
    others = ((name, _effect(widths(name))) for name in _OTHERS)
    strong = next((f"{name} {effect:+.0f}%" for name, effect in others if not abs(effect) < 2.1), None)
    yield holds(
        "others",
        _SOURCE,
        "The other parameters have a minor effect",
        "under 2.1%",
        f"{strong}, the first that is stronger" if strong else "under 2.1%",
        not strong,
        "It cannot hold in the thesis either: temperature_scale, left out here, multiplies max_photosynthesis.",
        evidence="independent",
        differs=True,
    )
    lines = [Line(wanted[:, i], found[:, i], name, "o") for i, name in enumerate(("+20%", "-20%"))]
    yield Plot(
        "Table 4.2",
        "published width (%)",
        "computed width (%)",
        [*lines, Line([60, 150], [60, 150], "equal", ":")],
    )


def _on_biomass(how: How) -> Findings:
    usual = final(shallows.load("chara"), how)[VEGETATIVE]

    def effect(name: str) -> float:
        pair = [final(shallows.load("chara", changes), how)[VEGETATIVE] for changes in _varied(name)]
        return abs(_effect(pair)) / usual

    large = {name: effect(name) for name in list(_WIDTHS)[1:9]}
    small = {name: effect(name) for name in ("respiration", "periphyton_shading", "temperature_power")}
    least, most = min(large, key=large.__getitem__), max(small, key=small.__getitem__)
    yield holds(
        "biomass",
        "thesis chapter 4",
        "The eight after clearing_biomass in table 4.2 move the summer biomass more than the rest, reproduction aside",
        "large against small",
        f"at least {large[least]:.1%} ({least}), against at most {small[most]:.1%} ({most})",
        large[least] > small[most],
        "The thesis gives no limit between large and small. Here the two groups just overlap.",
        evidence="independent",
        differs=True,
    )


def _ranking(effects: dict[str, float]) -> Findings:
    same = sum(effect * _EFFECTS[name] > 0 for name, effect in effects.items())
    yield holds(
        "signs",
        _SOURCE,
        "Signs of the effects on the width of the hysteresis",
        "16 signs",
        f"{same} the same",
        same == len(effects),
        evidence="independent",
    )
    top = sorted(effects, key=lambda name: -abs(effects[name]))[:3]
    yield holds(
        "top-three",
        _SOURCE,
        "The three strongest, in order",
        ", ".join(f"{name} {_EFFECTS[name]:+.0f}%" for name in list(_EFFECTS)[:3]),
        ", ".join(f"{name} {effects[name]:+.0f}%" for name in top),
        top == list(_EFFECTS)[:3],
        "They are the same three, in reverse. Growth counts for more here, and clearing for less.",
        evidence="independent",
        differs=True,
    )


STUDIES = (chara_effects,)
