"""Thesis chapter 2, Zambrano et al. 2001 and Strange et al. 2019."""

import numpy as np

import shallows
from shallows.published.claims import Findings, How, Line, Plot, curves, final, holds


def cohort(how: How) -> Findings:
    from scipy.signal import find_peaks

    result = shallows.run(shallows.load("cohort", {"days": 1700}), **how)
    biomass = result["cohort.biomass"].values
    peaks = find_peaks(biomass)[0][:4]
    growing = len(peaks) >= 3 and np.all(np.diff(peaks, 2) > 0) and np.all(np.diff(biomass[peaks]) > 0)
    computed = ", ".join(f"{biomass[day]:.0f} g/m³ on day {day + 1}" for day in peaks)
    yield holds(
        "cycles",
        "thesis fig. 2.3",
        "Die-off cycles lengthen and grow",
        "both",
        computed,
        growing,
        "The thesis gives no values; these are chosen.",
    )
    days = result["time"].values[:600]
    yield Plot(
        "Fig. 2.3",
        "day",
        "g/m³",
        [Line(days, result[f"cohort.{name}"].values[:600], name) for name in ("biomass", "food")],
    )

    def density(method: str, count: int) -> np.ndarray:
        """After the first die-off, for forty seeds."""
        scenario = shallows.load(
            "cohort",
            {
                "days": 100,
                "cohort.method": method,
                "cohort.model_animals": count,
                "cohort.mortality": "hybrid",
            },
        )
        return shallows.uncertainty(scenario, samples=40, cv=0, **how)["final.cohort.density"].values

    counts, truth = [20, 100, 500], density("individuals", 10_000).mean()
    errors = {
        method: [100 * np.mean(np.abs(density(method, count) / truth - 1)) for count in counts]
        for method in ("super", "resampling")
    }
    computed = "; ".join(
        f"{count}: {a:.1f}% against {b:.1f}%" for count, a, b in zip(counts, *errors.values(), strict=True)
    )
    remark = "On the cohort model, against 10,000 individuals: the striped bass model is not described well enough to build."
    yield holds(
        "few-animals",
        "thesis fig. 2.4, table 2.2",
        "Super-individuals err less than resampling",
        "at 20 to 1,000 model animals",
        computed,
        np.all(np.less(errors["super"], errors["resampling"])),
        remark,
    )
    yield Plot(
        "Table 2.2",
        "model animals",
        "error of the survivors (%)",
        [Line(counts, values, method, ".-") for method, values in errors.items()],
    )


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
    )
    days = np.arange(1, 401)
    yield Plot(
        "Zambrano et al., figs. 3-5",
        "day",
        "suspended solids (g/m³)",
        [*(Line(days, v, f"{start} g/m²") for start, v in ponds.items()), Line(days, poor, "k = 0.1")],
    )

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
        f"{source}s 1, 2",
        "Three regimes, with the default in the stable one",
        "stable, cycles, extinct",
        "; ".join(sorted(found)),
        found == {"fish", "fish (cycle)", "none"} and usual == "fish",
    )
    yield Plot(
        "Zambrano et al., fig. 2",
        "benthos capacity (g/m²)",
        "loss rate (/d)",
        [*curves(regions), Line([1.1], [0.0006], "default", "o")],
    )


def floating_plants(how: How) -> Findings:
    from scipy.optimize import brentq

    def lead(control: float, nutrients: float) -> float:
        changes = {"floating_plants.control": control, "floating_plants.nutrients": nutrients, "days": 1460}
        at = final(shallows.load("floating-plants", changes), how)
        return at["floating_plants.floating"] - at["floating_plants.submerged"]

    rich, poor = (brentq(lead, 0, 0.2, args=(nutrients,), xtol=1e-6) for nutrients in (10, 5))
    remark = "The paper's values were in a figure that is not at hand; these are chosen."
    yield holds(
        "control",
        "Strange et al., fig. 3",
        "Control flips dominance, and less is needed in poor water",
        "less when poor",
        f"{rich:.5f} /d when rich, {poor:.5f} when poor",
        0 < poor < rich,
        remark,
    )
    controls = np.linspace(0, 0.1, 6)
    lines = [
        Line(controls, [lead(control, level) for control in controls], name, ".-")
        for name, level in (("rich", 10), ("poor", 5))
    ]
    yield Plot("Strange et al., fig. 3", "control (/d)", "floating less submerged", lines)


STUDIES = (cohort, carp, floating_plants)
