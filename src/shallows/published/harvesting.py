"""Van Nes et al. 2002 and thesis chapter 5: can plants be held at a middling biomass, and should they?"""

import numpy as np

import shallows
from shallows.published.claims import (
    Findings,
    How,
    Line,
    Plot,
    branches,
    curves,
    holds,
    near,
    quick_scan,
    threshold,
)

RATE, BIOMASS = "harvest.rate", "plants.chara.biomass"
_EXACT = "The paper gives no values. This is the exact one for the values chosen here."


def harvest_minimal(how: How) -> Findings:
    rate, biomass, lines = "harvested_plants.harvest_rate", "harvested_plants.biomass", []
    plain = quick_scan(shallows.load("harvested-plants", {"feedbacks.clearing": False}), rate, 0, 0.12, how)
    cleared = quick_scan(shallows.load("harvested-plants"), rate, 0, 0.12, how)
    saturating = quick_scan(
        shallows.load("harvested-plants", {"feedbacks.clearing": False, "harvested_plants.holling": 2}),
        rate,
        0,
        4,
        how,
    )
    yield near(
        "linear",
        "2002, fig. 3",
        "Without clearing, biomass fades out at h = r (/d)",
        0.1,
        threshold(plain, "extinction"),
        1e-6,
        _EXACT,
    )
    yield near(
        "fold",
        "2002, figs. 4, 5",
        "With clearing, it collapses at (/d)",
        0.0531633,
        threshold(cleared, "collapse"),
        1e-6,
        _EXACT,
    )
    yield near(
        "holling-recovery",
        "2002, fig. 6",
        "With Holling II it recovers below (g/m²/d)",
        1,
        threshold(saturating, "recovery"),
        1e-6,
        _EXACT,
    )
    yield near(
        "holling-collapse",
        "2002, fig. 6",
        "and collapses above (g/m²/d)",
        3.025,
        threshold(saturating, "collapse"),
        1e-6,
        _EXACT,
    )
    lines += branches(plain, biomass, "logistic") + branches(cleared, biomass, "with clearing")
    yield Plot("2002, figs. 3b and 5b", "harvest rate (/d)", "biomass (g/m²)", lines)
    yield Plot("2002, fig. 6a", "greatest harvest (g/m²/d)", "biomass (g/m²)", branches(saturating, biomass))


def harvest_chara(how: How) -> Findings:
    clear, turbid = (
        quick_scan(shallows.load("chara", {"lake.extinction": k, RATE: 0}), RATE, 0, 0.02, how)
        for k in (2, 4.5)
    )
    living = (clear["branch.stability"].values > 0) & (clear[f"branch.{BIOMASS}"].values > 1)
    rate, biomass, harvest = (
        clear[f"branch.{name}"].values[living] for name in ("value", BIOMASS, "lake.yield")
    )
    even = np.linspace(0, rate.max(), 50)
    linearity = np.corrcoef(even, np.interp(even, np.sort(rate), biomass[np.argsort(rate)]))[0, 1] ** 2
    yield holds(
        "linear",
        "2002, fig. 7a",
        "At 2 /m, biomass declines almost linearly",
        "near-linear",
        f"R² = {linearity:.3f}",
        linearity > 0.95,
    )
    peak = biomass[harvest.argmax()] / biomass.max()
    yield holds(
        "humped",
        "2002, fig. 7b",
        "and the yield is greatest at a middling biomass",
        "a hump",
        f"at {peak:.0%} of the greatest biomass",
        0.25 < peak < 0.75,
    )
    fold, returns = threshold(turbid, "collapse"), np.isfinite(threshold(turbid, "recovery"))
    yield holds(
        "collapse",
        "2002, fig. 8",
        "At 4.5 /m it collapses, and does not return",
        "collapse",
        f"collapse at {fold:.4f} /d",
        np.isfinite(fold) and not returns,
    )
    both = (("2 /m", clear), ("4.5 /m", turbid))
    yield Plot(
        "2002, figs. 7a and 8a",
        "harvest rate (/d)",
        "biomass (g/m²)",
        [line for name, scan in both for line in branches(scan, BIOMASS, name)],
    )
    yield Plot(
        "2002, figs. 7b and 8b",
        "biomass (g/m²)",
        "yield (g/m²)",
        [line for name, scan in both for line in branches(scan, "lake.yield", name, BIOMASS)],
    )


def harvest_cusp(how: How) -> Findings:
    first, second = (
        shallows.map(
            shallows.load("chara", {"harvest.holling": holling}),
            "lake.extinction",
            1,
            7,
            RATE,
            0,
            most,
            steps=15,
            **how,
        )
        for holling, most in ((1, 0.02), (2, 2.0))
    )
    cusps = [shallows.summary(each)["cusps"] for each in (first, second)]
    cusp = cusps[0][0] if cusps[0] else {"lake.extinction": np.nan, RATE: np.nan}
    yield near(
        "holling-1",
        "2002, fig. 9a",
        "With Holling I, hysteresis ends in a cusp at (/m)",
        2.2,
        cusp["lake.extinction"],
        0.2,
    )
    bistable = "chara or none" in second["region"].values[:, 0]
    computed = f"{len(cusps[1])} cusps; {'two states' if bistable else 'one state'} at 1 /m"
    yield holds(
        "holling-2",
        "2002, fig. 9b",
        "With Holling II there is none",
        "no cusp",
        computed,
        not cusps[1] and bistable,
    )
    yield Plot(
        "2002, fig. 9a",
        "extinction (/m)",
        "harvest rate (/d)",
        [
            *curves(first),
            Line([cusp["lake.extinction"]], [cusp[RATE]], "cusp", "o"),
            Line([2.2, 2.2], [0, 0.02], "published", ":"),
        ],
    )
    yield Plot("2002, fig. 9b", "extinction (/m)", "greatest harvest (g/m²/d)", curves(second))


def welfare(how: How) -> Findings:
    for figure, preset, wanted in (
        ("5.1", "low", "best"),
        ("5.2", "canopy", "worst"),
        ("5.3", "invasive", "eradicate"),
    ):
        result = shallows.run(shallows.load("welfare", {"welfare.preset": preset}), **how)
        at = shallows.summary(result)["final"]
        if wanted == "eradicate":
            claim, computed, agrees = (
                "Invaders are best eradicated",
                f"best at {at['welfare.best_biomass']:g} g/m²",
                at["welfare.best_biomass"] == 0,
            )
        else:
            claim, computed = (
                f"For {preset} plants the compromise is {wanted}",
                f"{at['welfare.compromise']:.3f}, and the {wanted} is {at[f'welfare.{wanted}']:.3f}",
            )
            agrees = abs(at["welfare.compromise"] - at[f"welfare.{wanted}"]) < 0.005
        yield holds(
            preset,
            f"thesis fig. {figure}",
            claim,
            wanted,
            computed,
            agrees,
            "The thesis gives no values; these are chosen.",
        )
        lines = [
            Line(result["biomass"].values, result[f"welfare.{name}_curve"].values[-1], name)
            for name in ("nature", "recreation", "total")
        ]
        yield Plot(f"Fig. {figure}: {preset}", "biomass (g/m²)", "welfare", lines)


STUDIES = (harvest_minimal, harvest_chara, harvest_cusp, welfare)
