"""Thesis chapters 8 and 9: the bream of Lakes Veluwe and Volkerak."""

import numpy as np
import xarray as xr

import shallows
from shallows.published.claims import Claim, Findings, How, Line, Plot, holds, near, published

BREAM = "fish.bream.biomass"
FITTED = "The yearly recruitment is not printed. It is fitted to {}."


def longer_than(result: xr.Dataset, label: str, length: float, year: int) -> float:
    """The biomass (kg/ha) of a species' fish above a length."""
    return float(result[f"fish.{label}.length_biomass"].sel(year=year, length=slice(length, None)).sum())


def bream_veluwe(how: How) -> Findings:
    fished = shallows.run(shallows.load("veluwe-bream"), **how)
    remark = FITTED.format("the 100 kg/ha before the fishery, and is constant")
    yield near(
        "decline",
        "thesis figs. 8.3, 9.6",
        "Bream after five winters of 38% seine mortality (kg/ha)",
        20,
        fished[BREAM].values[-1],
        0.25,
        remark,
        evidence="independent",
    )
    winters = np.arange(1994, 1999)
    catches = [
        float(fished["daily.gear.seine.catch"].sel(time=slice(f"{year - 1}-07", f"{year}-06")).sum())
        for year in winters
    ]
    yield holds(
        "first-catch",
        "thesis figs. 8.4, 9.7",
        "The first winter's catch (kg/ha) is under the measured one, by at most a quarter",
        "somewhat under 40",
        f"{catches[0]:.1f}",
        30 <= catches[0] < 40,
        remark,
        evidence="independent",
    )
    left = shallows.run(shallows.load("veluwe-bream", {"gear": None}), **how)
    large = longer_than(left, "bream", 25, 1998) / left[BREAM].values[-1]
    yield holds(
        "large",
        "thesis figs. 9.3-9.5",
        "Without the seine, bream above 25 cm are most of the biomass",
        "they dominate",
        f"{large:.0%}",
        large > 2 / 3,
        evidence="independent",
    )
    yield near(
        "hold",
        "thesis fig. 9.5",
        "Without the seine they stay: last year over first",
        1,
        left[BREAM].values[-1] / left[BREAM].values[0],
        0.2,
        "With constant recruitment any stock stays once it has settled.",
    )
    years, lengths = fished["year"].values, fished["length"].values
    stocks = [Line(years, fished[BREAM].values, "seine"), Line(years, left[BREAM].values, "no fishery")]
    yield Plot("Fig. 8.3", "year", "bream (kg/ha)", [*stocks, published([1993, 1998], [100, 20])])
    yield Plot("Figs. 8.4, 9.7", "winter", "catch (kg/ha)", [Line(winters, catches), published(1994, 40)])
    for figures, result in (("Figs. 9.4, 9.6: seine", fished), ("Fig. 9.5: no fishery", left)):
        sizes = result["fish.bream.length_biomass"]
        lines = [
            Line(lengths, sizes.sel(year=year).values, str(year), style)
            for year, style in ((1993, "-"), (1995, "--"), (1998, ":"))
        ]
        yield Plot(figures, "length (cm)", "bream (kg/ha in each cm)", lines)


def bream_volkerak(how: How) -> Findings:
    result = shallows.run(shallows.load("volkerak-bream", {"end": "2018-12-31"}), **how)
    years, biomass = result["year"].values, result[BREAM].values
    level = float(result[BREAM].sel(year=1998))
    yield Claim(
        "level",
        "thesis fig. 8.10",
        "Bream in 1998 (kg/ha)",
        140,
        level,
        False,
        FITTED.format("this value, and is constant"),
        fitted=True,
    )
    yield near(
        "build-up",
        "thesis chapter 8",
        "Years that the build-up from 1 kg/ha takes, to 90% of the lasting stock",
        10,
        years[np.argmax(biomass >= 0.9 * biomass[-1])] - 1988,
        0.2,
        f"After ten years the stock is {level / biomass[-1]:.0%} of the lasting one, whatever the recruitment. "
        "The surveys end there, and the thesis does not say that the stock had stopped growing.",
        differs=True,
    )
    yield Plot(
        "Fig. 8.10", "year", "bream (kg/ha)", [Line(years, biomass), published([1988, 1998], [1, 140])]
    )


STUDIES = (bream_veluwe, bream_volkerak)
