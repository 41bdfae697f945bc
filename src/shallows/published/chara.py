"""Thesis chapter 4: when is a bed of Chara an alternative stable state?"""

from collections.abc import Iterable
from typing import Any

import numpy as np

import shallows
from shallows.published.claims import (
    BIOMASS,
    THRESHOLD,
    Claim,
    Findings,
    How,
    Line,
    Plot,
    branches,
    final,
    holds,
    near,
    published,
    quick_scan,
    threshold,
)

K, VEGETATIVE = "lake.extinction", "plants.chara.vegetative_biomass"
EXTINCTION = "extinction (/m)"
#: As in table 4.1. The trickle of tubers moves recovery by 0.1%, and doubles the cost of a scan.
NO_INFLUX = {"plants.chara.tubers.influx": 0}


def tipping_points(cases: Iterable[dict[str, Any]], how: How, high: float = 12) -> np.ndarray:
    """Recovery and collapse along extinction, for each case."""
    scans = [quick_scan(shallows.load("chara", NO_INFLUX | changes), K, 0.5, high, how) for changes in cases]
    return np.array([[threshold(scan, effect) for scan in scans] for effect in ("recovery", "collapse")])


def tipping_plot(title: str, x: str, values: Any, points: np.ndarray) -> Plot:
    return Plot(
        title,
        x,
        EXTINCTION,
        [Line(values, points[0], "recovery", ".-"), Line(values, points[1], "collapse", ".-")],
    )


def chara_hysteresis(how: How) -> Findings:
    scan = quick_scan(shallows.load("chara"), K, 1, 8, how, outputs=[VEGETATIVE])
    yield near(
        "recovery",
        "thesis fig. 4.3",
        "Extinction below which Chara recovers (/m)",
        3.9,
        threshold(scan, "recovery"),
        THRESHOLD,
        evidence="independent",
    )
    yield near(
        "collapse",
        "thesis fig. 4.3",
        "Extinction above which it collapses (/m)",
        6.4,
        threshold(scan, "collapse"),
        THRESHOLD,
        evidence="independent",
    )
    points = {"clear": (1, 140), "at-recovery": (3.9, 115), "near-collapse": (6.4, 70)}
    for name, (extinction, biomass) in points.items():
        dense = shallows.load("chara", {K: extinction, "years": 100, "plants.chara.tubers.initial": 100})
        yield near(
            f"biomass-{name}",
            "thesis fig. 4.3",
            f"Summer biomass at {extinction} /m (g/m²)",
            biomass,
            final(dense, how)[VEGETATIVE],
            BIOMASS,
            "Seeds and tubers are left out of the biomass, because that fits these figures.",
            evidence="chosen",
        )
    yield Plot(
        "Fig. 4.3",
        EXTINCTION,
        "vegetative biomass (g/m²)",
        [*branches(scan, VEGETATIVE), published(*np.transpose([*points.values(), (3.9, 0)]))],
    )
    year = shallows.run(shallows.load("chara"), **how)["daily.plants.chara.biomass"].values[-365:]
    yield Plot("Fig. 4.2, without its unprinted data", "day", "biomass (g/m²)", [Line(range(1, 366), year)])


def chara_settling(how: How) -> Findings:
    biomass = shallows.run(shallows.load("chara", {"years": 40}), **how)[VEGETATIVE].values

    def settled(band: float) -> int:
        """The first year from which it stays this close to its last value."""
        return int(np.flatnonzero(np.abs(biomass / biomass[-1] - 1) > band).max(initial=-1)) + 2

    yield holds(
        "years",
        "thesis chapter 4",
        "Years from the published start to within 5% of the equilibrium",
        "about 5 to 10",
        str(settled(0.05)),
        5 <= settled(0.05) <= 10,
        f"The thesis does not say how close. It takes {settled(0.1)} years to 10%, and {settled(0.01)} to 1%.",
        evidence="independent",
    )


def chara_bank(how: How) -> Findings:
    from scipy.optimize import brentq

    def established(bank: float) -> float:
        start = {"plants.chara.seeds.initial": 0.2 * bank, "plants.chara.tubers.initial": 0.8 * bank}
        return final(shallows.load("chara", start | {K: 5, "years": 50}), how)[VEGETATIVE] - 30

    yield near(
        "smallest",
        "thesis chapter 4",
        "Smallest bank that establishes at 5 /m (g/m²)",
        10,
        brentq(established, 0.1, 100, xtol=0.05) if established(0.1) < 0 < established(100) else np.nan,
        0.2,
        evidence="independent",
    )


def chara_investment(how: How) -> Findings:
    shares = np.arange(10, 90, 10)
    cases = [
        {
            "plants.chara.seeds.fraction": share / 100 * 13 / 35,
            "plants.chara.tubers.fraction": share / 100 * 22 / 35,
        }
        for share in shares
    ]
    biomass = [final(shallows.load("chara", changes), how)[VEGETATIVE] for changes in cases]

    def best(id: str, text: str, wanted: int, scores: Any) -> Claim:
        found, claim = (
            int(shares[np.nan_to_num(scores).argmax()]),
            f"Investment in seeds and tubers that {text} (%), in steps of 10",
        )
        return Claim(id, "thesis fig. 4.4", claim, wanted, found, found == wanted, evidence="independent")

    yield best("most-biomass", "gives most biomass", 20, biomass)
    points = tipping_points(cases, how)
    yield best("widest-hysteresis", "gives the widest hysteresis", 40, points[1] - points[0])
    easiest, middle = shares[np.nan_to_num(points[0]).argmax()], points[:, (shares >= 20) & (shares <= 60)]
    recovery, collapse = np.ptp(middle, axis=1) / middle.max(axis=1)
    yield holds(
        "easiest-recovery",
        "thesis fig. 4.4a",
        "Investment at which a bare lake recovers in the most turbid water",
        "a less defined optimum, between 20 and 60%",
        f"{easiest}%; over that range it varies by {recovery:.0%}, and collapse by {collapse:.0%}",
        20 <= easiest <= 60 and recovery < collapse,
        evidence="independent",
    )
    hardiest = shares[np.nan_to_num(points[1]).argmax()]
    yield holds(
        "hardiest",
        "thesis fig. 4.4a",
        "Investment at which a bed withstands the most turbid water, in steps of 10%",
        "close to Chara's 35%",
        f"{hardiest}%",
        hardiest in (30, 40),
        evidence="independent",
    )
    yield tipping_plot("Fig. 4.4a", "investment (%)", shares, points)
    yield Plot("Fig. 4.4b", "investment (%)", "vegetative biomass (g/m²)", [Line(shares, biomass, "", ".-")])


def chara_clearing(how: How) -> Findings:
    values = [20, 40, 80, 160]
    recovery, collapse = points = tipping_points(
        [{"plants.chara.clearing_biomass": value} for value in values], how
    )
    moves = np.ptp(points, axis=1) / points.mean(axis=1)
    computed = f"recovery moves {moves[0]:.1%}, collapse {moves[1]:.0%}"
    agrees = (
        moves[0] < 0.01
        and moves[1] > THRESHOLD
        and np.all(np.diff(collapse) < 0)
        and np.all(collapse > recovery)
    )
    yield holds(
        "moves-collapse",
        "thesis fig. 4.5",
        "clearing_biomass moves collapse, and not recovery",
        "only collapse moves",
        computed,
        agrees,
    )
    slight, none = np.diff(
        tipping_points([{"plants.chara.clearing_biomass": 400}, {"feedbacks.clearing": False}], how), axis=0
    )[0]
    yield holds(
        "slight",
        "thesis chapter 4, discussion",
        "A tenth of the clearing still gives two states, over 1% of the recovery wide, and no clearing gives one",
        "even a slight clearing",
        f"a width of {np.nan_to_num(slight):.2f} /m, and {np.nan_to_num(none):.2f} without",
        slight > 0.01 * recovery[0] and not none > 0,
        "Here the two states merge at a fifth of the clearing. They last through the range measured in lakes.",
        evidence="independent",
        differs=True,
    )
    yield tipping_plot("Fig. 4.5", "clearing_biomass (g/m²)", values, points)


def chara_photosynthesis(how: How) -> Findings:
    scan = quick_scan(
        shallows.load("chara", {K: 0.5}),
        "plants.chara.max_photosynthesis",
        0.001,
        0.008,
        how,
        outputs=[VEGETATIVE],
    )
    least = min((each["value"] for each in shallows.summary(scan)["thresholds"]), default=np.nan)
    yield near(
        "least",
        "thesis fig. 4.6",
        "Least max_photosynthesis that persists in the clearest water (/h)",
        0.0022,
        least,
        THRESHOLD,
        evidence="independent",
    )
    yield Plot(
        "Fig. 4.6b, at 0.5 /m",
        "max_photosynthesis (/h)",
        "vegetative biomass (g/m²)",
        [*branches(scan, VEGETATIVE), published(0.0022, 0)],
    )
    rates = [0.004, 0.006, 0.008]
    points = tipping_points([{"plants.chara.max_photosynthesis": rate} for rate in rates], how)
    recovery, collapse = np.diff(points)
    yield holds(
        "widens",
        "thesis fig. 4.6a",
        "Faster photosynthesis raises recovery, and collapse more",
        "both rise",
        f"by {recovery.sum():.1f} and {collapse.sum():.1f} /m",
        np.all(recovery > 0) and np.all(collapse > recovery),
    )
    yield tipping_plot("Fig. 4.6a", "max_photosynthesis (/h)", rates, points)


STUDIES = (
    chara_hysteresis,
    chara_settling,
    chara_bank,
    chara_investment,
    chara_clearing,
    chara_photosynthesis,
)
