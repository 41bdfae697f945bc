"""Zambrano et al. 2001: carp turn a pond turbid."""

import numpy as np

import shallows
from shallows.published.claims import THRESHOLD, Findings, How, Line, Plot, curves, holds, near


def carp(how: How) -> Findings:
    def solids(changes: dict[str, float]) -> np.ndarray:
        return shallows.run(shallows.load("carp", changes | {"days": 400}), **how)[
            "carp.suspended_solids"
        ].values

    ponds = {start: solids({"carp.initial.fish": start}) for start in (0.001, 0.11, 1.5)}
    poor = solids({"carp.benthos_capacity": 0.1, "carp.initial.benthos": 0.1})
    jumps = [int(np.diff(values).argmax()) + 1 for values in ponds.values()]

    def suddenness(values: np.ndarray) -> float:
        return np.max(values[20:] - values[:-20]) / values.max()

    source = "Zambrano et al., fig."
    yield holds(
        "sudden",
        f"{source} 3",
        "Turbidity comes suddenly",
        "a sharp rise",
        f"{suddenness(ponds[0.11]):.0%} of it within 20 days",
        suddenness(ponds[0.11]) > 0.5,
        evidence="independent",
    )
    yield holds(
        "earlier",
        f"{source} 4",
        "and earlier with more carp",
        "earlier",
        f"on day {jumps[0]}, {jumps[1]} and {jumps[2]}",
        jumps[0] > jumps[1] > jumps[2],
    )
    yield holds(
        "poor-pond",
        f"{source} 5",
        "and not at a benthos capacity of 0.1",
        "gradual",
        f"at most {suddenness(poor):.0%} within 20 days",
        suddenness(poor) < 0.25,
        evidence="independent",
    )
    settled = shallows.run(shallows.load("carp", {"days": 20_000}), **how)
    benthos, fish = (settled[f"carp.{name}"].values for name in ("benthos", "fish"))
    yield near(
        "critical-stock",
        "Zambrano et al., discussion",
        "Share of their final biomass that the fish have when the benthos gives way",
        0.3,
        fish[np.argmax(benthos < benthos[0] / 2)] / fish[-1],
        THRESHOLD,
        "The paper puts that moment at half the benthos's capacity. The steepest rise in solids comes later, at 0.34.",
        evidence="independent",
    )
    yield near(
        "half-capacity",
        f"{source} 3",
        "Share of its capacity at which the benthos turns most sharply from a smooth to a swift decline",
        0.5,
        benthos[np.diff(benthos, 2).argmin() + 1] / benthos[0],
        THRESHOLD,
        "With the printed values the top of the isocline is at 0.43, and the benthos lags behind it.",
        evidence="independent",
        differs=True,
    )
    days = np.arange(1, 401)
    yield Plot(
        "Zambrano et al., figs. 3-5",
        "day",
        "suspended solids (g/m³)",
        [*(Line(days, v, f"{start} g/m²") for start, v in ponds.items()), Line(days, poor, "k = 0.1")],
    )


def carp_map(how: How) -> Findings:
    regions = shallows.map(
        shallows.load("carp"),
        "carp.benthos_capacity",
        0.1,
        2,
        "carp.loss_rate",
        0.0002,
        0.035,
        steps=15,
        **how,
    )
    found, usual = (
        set(shallows.summary(regions)["regions"]) - {"not settled"},
        regions["region"].sel(first=1.1, second=0.0006, method="nearest").item(),
    )
    yield holds(
        "regimes",
        "Zambrano et al., figs. 1, 2",
        "Three regimes, with the default in the stable one",
        "stable, cycles, extinct",
        "; ".join(sorted(found)),
        found == {"fish", "fish (cycle)", "none"} and usual == "fish",
        evidence="independent",
    )
    yield Plot(
        "Zambrano et al., fig. 2",
        "benthos capacity (g/m²)",
        "loss rate (/d)",
        [*curves(regions), Line([1.1], [0.0006], "default", "o")],
    )


STUDIES = (carp, carp_map)
