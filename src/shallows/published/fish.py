"""Thesis chapters 7-9: bream, pikeperch and their fisheries."""

from typing import Any

import numpy as np

import shallows
from shallows.published.claims import Claim, Findings, How, Line, Plot, holds, near, published

BREAM = "fish.bream.biomass"
SPECIES = ("bream", "pikeperch", "perch", "roach", "ruffe", "smelt")
_FITTED = "The yearly recruitment is not printed. It is constant here, and fitted to {}."


def bream_veluwe(how: How) -> Findings:
    fished, left = (
        shallows.run(shallows.load("veluwe-bream", changes), **how) for changes in ({}, {"gear": None})
    )
    remark = _FITTED.format("the 100 kg/ha before the fishery")
    yield near(
        "decline",
        "thesis figs. 8.3, 9.6",
        "Bream after five winters of 38% seine mortality (kg/ha)",
        20,
        fished[BREAM].values[-1],
        0.5,
        remark,
    )
    yield near(
        "hold",
        "thesis fig. 9.5",
        "Without the seine they stay: last year over first",
        1,
        left[BREAM].values[-1] / left[BREAM].values[0],
        0.2,
        remark,
    )
    years = fished["year"].values
    yield Plot(
        "Fig. 8.3",
        "year",
        "bream (kg/ha)",
        [
            Line(years, fished[BREAM].values, "seine"),
            Line(years, left[BREAM].values, "no fishery"),
            published([1993, 1998], [100, 20]),
        ],
    )


def bream_volkerak(how: How) -> Findings:
    result = shallows.run(shallows.load("volkerak-bream"), **how)
    years, biomass = result["year"].values, result[BREAM].values
    yield Claim(
        "level",
        "thesis fig. 8.10",
        "Bream in 1998 (kg/ha)",
        140,
        biomass[-1],
        False,
        _FITTED.format("this value"),
        fitted=True,
    )
    taken = years[np.argmax(biomass >= 0.9 * biomass[-1])] - 1988
    yield near(
        "build-up",
        "thesis chapter 8",
        "Years that the build-up from 1 kg/ha takes, to 90% of that",
        10,
        taken,
        0.2,
        "This does not depend on the fitted recruitment.",
    )
    yield Plot(
        "Fig. 8.10", "year", "bream (kg/ha)", [Line(years, biomass), published([1988, 1998], [1, 140])]
    )


def frisian_fishery(how: How) -> Findings:
    result = shallows.compare(
        shallows.load("frisian-lakes", {"compare.outputs": ["gear.seine.catch.bream"]}), samples=0, **how
    )
    before = result.sel(option="no fishery", when=1989)
    share = float(before[BREAM] / sum(before[f"fish.{x}.biomass"] for x in SPECIES))
    yield Claim(
        "share",
        "thesis chapter 7",
        "Bream's share of the biomass",
        0.7,
        share,
        False,
        _FITTED.format("this make-up"),
        fitted=True,
    )
    catch = float(
        result["gear.seine.catch.bream"].sel(option="seine and gill nets", when=slice(1990, 1994)).mean()
    )
    remark = "The real stock was kept up by the strong year class of 1989 and three warm years, which constant inputs lack."
    yield holds(
        "catch",
        "thesis chapter 7",
        "Yearly catch of bream (kg/ha), to 20%",
        "40 to 50",
        f"{catch:.1f}",
        0.8 * 40 <= catch <= 1.2 * 50,
        remark,
    )
    wanted = ["gill nets only", "no fishery", "seine and gill nets", "seine only"]
    order = list(result["option"].values[np.argsort(-result[BREAM].values[:, -1])])
    yield holds(
        "order",
        "thesis fig. 7.5",
        "The four scenarios, from most bream to least",
        "; ".join(wanted),
        "; ".join(order),
        order == wanted,
    )
    for label in SPECIES[:2]:
        lines = [
            Line(result["when"].values, result[f"fish.{label}.biomass"].sel(option=name).values, name)
            for name in wanted
        ]
        yield Plot(f"Fig. 7.5: {label}", "year", "biomass (kg/ha)", lines)


def frisian_clusters(how: How) -> Findings:
    from scipy.cluster.hierarchy import fcluster

    coupled, traits = (
        ("bream", "pikeperch", "smelt"),
        ("growth", "growth_scale", "length_weight_factor", "recruitment.number", "background.adult"),
    )
    plan = {
        "parameters": [f"fish.{x}.{trait}" for x in coupled for trait in traits]
        + ["gear.*.effort", "gear.*.mesh", "gear.seine.efficiency.bream", "gear.*nets.efficiency.pikeperch"],
        "outputs": [f"fish.{x}.{output}" for x in coupled for output in ("biomass", "number")]
        + ["gear.*.catch"],
        "days": [152, 213, 274],
    }
    changes = {"sensitivity": plan, "start": "1990-01-01", "end": "1993-12-31", "spin_up": 0} | {
        f"fish.{x}.super_individuals": 3 for x in SPECIES
    }
    result = shallows.sensitivity(shallows.load("frisian-lakes", changes), samples=300, **how)
    chosen = result.isel(parameter=result["significant"].values > 0)
    owners = np.array([path.split(".")[1].rpartition("-gill-")[2] for path in chosen["parameter"].values])
    clusters = fcluster(result["linkage"].values, 5, "maxclust")  # the thesis, too, cuts its tree into five
    purity = sum(
        np.unique(owners[clusters == each], return_counts=True)[1].max() for each in np.unique(clusters)
    ) / len(owners)
    computed = f"{purity:.0%} of {len(owners)} belong to their cluster's main species or gear"
    yield holds(
        "owners",
        "thesis fig. 7.3",
        "Parameters cluster by species and gear",
        "mostly",
        computed,
        purity > 0.7,
        "On 24 of the parameters, to save time.",
    )
    yield Plot(
        "Fig. 7.3",
        "cluster",
        "total sensitivity",
        [Line(clusters[owners == x], chosen["total"].values[owners == x], x, "o") for x in np.unique(owners)],
    )


def fish_cycles(how: How) -> Findings:
    labels = ("pikeperch", "ruffe", "smelt")
    young = {"pikeperch": 400, "ruffe": 3000, "smelt": 20_000}
    document: dict[str, Any] = {
        "years": 160,
        "fish": {
            x: {"species": x, "super_individuals": 3, "recruitment": {"number": young[x]}} for x in labels
        },
        "food": {kind: {"kind": kind, "capacity": 100} for kind in ("zooplankton", "benthos")},
        "feedbacks": {way: dict.fromkeys(labels, True) for way in ("growth", "predation")},
    }
    scales, lines, swings = [2, 3, 4, 6], [], []
    for scale in scales:
        ruffe = shallows.run(shallows.load(document, {"fish.pikeperch.growth_scale": scale}), **how)[
            "fish.ruffe.biomass"
        ].values[-40:]
        lines.append(Line(np.full(len(ruffe), scale), ruffe, "", "."))
        lasting = np.ptp(ruffe[20:]) > 0.9 * np.ptp(ruffe[:20])
        swings.append(lasting * np.ptp(ruffe[20:]) / ruffe.mean())
    computed = f"lasting swings of up to {max(swings):.0%} of the mean, after 140 years"
    remark = (
        "The IJsselmeer community of the figure is not printed; this one has three species and chosen values."
    )
    yield holds(
        "cycles",
        "thesis fig. 7.9",
        "Fully coupled, stocks swing from year to year under constant inputs",
        "cycles or chaos",
        computed,
        max(swings) > 0.1,
        remark,
    )
    yield Plot("Fig. 7.9: forty years at each value", "pikeperch growth_scale", "ruffe (kg/ha)", lines)


STUDIES = (bream_veluwe, bream_volkerak, frisian_fishery, frisian_clusters, fish_cycles)
