"""Van Nes et al. 2003 and thesis chapter 3: how the parameters move the contest of Chara and pondweed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

import shallows
from shallows.published.claims import BIOMASS, THRESHOLD, Findings, How, Line, Plot, holds, near
from shallows.published.competition import CHARA, PONDWEED

_SPECIES = {"Chara": CHARA, "pondweed": PONDWEED}
_EDGE = "The published start lies on the edge between the two attractors here, and a little on Chara's side in the thesis."


def competition_sensitivity(how: How) -> Findings:
    result = shallows.sensitivity(shallows.load("competition"), **how)
    summary = shallows.summary(result)
    first = list(summary["total"])[:2]
    yield holds(
        "temperature",
        "2003, fig. 3",
        "Temperature parameters rank first",
        "hPhotoTemp, sPhotoTemp",
        ", ".join(first),
        all("temperature" in path for path in first),
        "The temperature_scale of each species multiplies its max_photosynthesis, so those two rank alike.",
        evidence="independent",
    )
    yield near(
        "significant",
        "2003, fig. 3",
        "Share of the parameters that are significant",
        0.5,
        len(summary["significant"]) / len(summary["total"]),
        0.2,
        "Regressing on all parameters at once leaves less noise, so weaker effects show. The paper's repeat raises its own share to 0.69.",
        evidence="independent",
        differs=True,
    )
    production = {
        f"plants.chara.{trait}"
        for trait in ("temperature_half_saturation", "max_photosynthesis", "bicarbonate_half_saturation")
    }
    cluster = max(summary["clusters"], key=lambda paths: len(production.intersection(paths)))
    own = sum(".chara." in path for path in cluster)
    yield holds(
        "cluster",
        "2003, fig. 3",
        "Chara's half-saturations of temperature and bicarbonate cluster with its photosynthesis, among its own parameters",
        "one cluster, mostly Chara's",
        f"{len(production.intersection(cluster))} of the 3 in a cluster of {len(cluster)}, of which {own} are Chara's",
        production.issubset(cluster) and own > len(cluster) / 2,
        evidence="independent",
    )
    ranks = np.arange(1, len(summary["total"]) + 1)
    lines = [
        Line(ranks, list(summary["total"].values()), "", "."),
        Line(ranks[[0, -1]], [summary["dummy_threshold"]] * 2, "dummies", "--"),
    ]
    yield Plot("2003, fig. 3", "rank of the parameter", "total sensitivity", lines)
    yield from _effects_in_time(result["coefficient"])


def _effects_in_time(coefficient: xr.DataArray) -> Findings:
    def yearly(trait: str, output: str) -> np.ndarray:
        return (
            coefficient.sel(parameter=f"plants.chara.{trait}", output=output)
            .values.reshape(5, -1)
            .mean(axis=1)
        )

    def told(effects: np.ndarray) -> str:
        return ", ".join(f"{effect:.2f}" for effect in effects)

    source = "thesis fig. 3.3"
    own, other = yearly("max_photosynthesis", CHARA), yearly("max_photosynthesis", PONDWEED)
    early = yearly("tubers.germination_day", CHARA)
    yield holds(
        "effect-grows",
        source,
        "The effect of Chara's photosynthesis on its biomass grows from year to year",
        "strongest in year 5",
        told(own),
        own[0] > 0 and np.all(np.diff(own) > 0),
    )
    yield holds(
        "effect-on-pondweed",
        source,
        "Its effect on pondweed is opposite, and full after two years, to 20%",
        "full in year 2",
        told(other),
        other[1] < (1 - BIOMASS) * other.min() < 0,
        "It is opposite, but goes on growing: the contest is still open after five years.",
        evidence="independent",
        differs=True,
    )
    last = {
        outcome: [yearly("max_photosynthesis", f"plants.{x}.{outcome}")[-1] for x in ("chara", "pondweed")]
        for outcome in ("biomass", "weight", "number")
    }
    yield holds(
        "all-outcomes",
        "2003, section 4.1",
        "In year 5 it moves the biomass, weight and number of the two species in opposite ways",
        "opposite on all",
        "; ".join(f"{outcome} {own:+.2f} and {other:+.2f}" for outcome, (own, other) in last.items()),
        all(own * other < 0 for own, other in last.values()),
        evidence="independent",
    )
    yield holds(
        "effect-of-germination",
        source,
        "The effect of the day of germination hardly grows, to 20%",
        "about the same each year",
        told(early),
        abs(early[-1] / early[0] - 1) < BIOMASS,
        "It grows less than that of photosynthesis, but it grows.",
        evidence="independent",
        differs=True,
    )
    lines = [
        Line(
            coefficient["when"].values,
            coefficient.sel(parameter=f"plants.{name}", output=CHARA).values,
            name,
            ".-",
        )
        for name in (
            "chara.max_photosynthesis",
            "pondweed.max_photosynthesis",
            "chara.tubers.germination_day",
        )
    ]
    yield Plot("Fig. 3.3", "year", "effect on Chara", lines)


def _members(changes: dict[str, Any], cv: float, samples: int, how: How) -> xr.Dataset:
    """A century from 10 g/m² of tubers of each species."""
    start = {"years": 100, "plants.chara.tubers.initial": 10}
    return shallows.uncertainty(shallows.load("competition", start | changes), samples=samples, cv=cv, **how)


def _share(result: xr.Dataset, state: str = "chara") -> float:
    return shallows.summary(result)["attractors"].get(state, 0)


def _amplification(results: Sequence[xr.Dataset]) -> np.ndarray:
    """The spread of Chara, as a share of all biomass, over the spread of the parameters."""
    return np.array(
        [
            float(each[f"final.{CHARA}"].std() / (each[f"final.{CHARA}"] + each[f"final.{PONDWEED}"]).mean())
            / shallows.summary(each)["input_cv"]
            for each in results
        ]
    )


def competition_uncertainty(how: How) -> Findings:
    sizes = {0.001: 64, 0.01: 500, 0.025: 64, 0.1: 500}
    results = {cv: _members({}, cv, samples, how) for cv, samples in sizes.items()}
    bands = {name: results[0.1][path].values[:, :5] for name, path in _SPECIES.items()}
    widths = {name: band[-1] - band[0] for name, band in bands.items()}
    yield holds(
        "diverge",
        "thesis fig. 3.5",
        "At CV 0.1 the runs diverge during the first five years",
        "wider each year",
        "; ".join(f"{name} from {width[0]:.0f} to {width[-1]:.0f} g/m²" for name, width in widths.items()),
        np.all(np.diff(list(widths.values())) > 0),
    )
    lines = [
        Line(range(1, 6), row, name, style)
        for name, band in bands.items()
        for row, style in zip(band, (":", "--", "-", "--", ":"), strict=True)
    ]
    yield Plot("Fig. 3.5: percentiles 5 to 95", "year", "biomass (g/m²)", lines)

    for cv, figure, count in ((0.1, "3.6", 327), (0.01, "3.7", 500)):
        yield near(
            f"cv-{cv}",
            f"thesis fig. {figure}",
            f"Runs of 500 that end with Chara at CV {cv}",
            count,
            round(500 * _share(results[cv])),
            THRESHOLD,
            f"{_EDGE} The rule that species multiply their effects on the water was chosen on these counts.",
            evidence="chosen",
            differs=True,
        )
        chara, pondweed = (results[cv][f"final.{path}"].values for path in (CHARA, PONDWEED))
        yield Plot(
            f"Fig. {figure}: CV {cv}", "Chara (g/m²)", "pondweed (g/m²)", [Line(chara, pondweed, "", ".")]
        )

    chara, pondweed = (results[0.1][f"final.{path}"].values for path in (CHARA, PONDWEED))
    alone, mixed = np.mean((chara < 1) & (pondweed > 5)), np.mean((chara > pondweed) & (pondweed > 1))
    yield holds(
        "two-clusters",
        "thesis fig. 3.6",
        "At CV 0.1, nine in ten runs end with pondweed alone, or with Chara and a little pondweed",
        "two clusters",
        f"{alone:.0%} and {mixed:.0%}",
        min(alone, mixed) > THRESHOLD and alone + mixed > 1 - THRESHOLD,
        "There are two clusters, but in most runs that Chara wins less than 1 g/m² of pondweed is left.",
        evidence="independent",
        differs=True,
    )
    yield near(
        "spread",
        "thesis summary",
        "CV of the more uncertain species' biomass, at CV 0.1",
        0.9,
        max(shallows.summary(results[0.1])["cv"][path] for path in _SPECIES.values()),
        BIOMASS,
        "It rests on how the runs split between the attractors, and so on the same choice.",
        evidence="chosen",
        differs=True,
    )
    gains = _amplification(list(results.values()))
    yield holds(
        "critical-cv",
        "thesis fig. 3.8",
        "The amplification of uncertainty rises sharply above a critical CV",
        "low at CV 0.01, then higher",
        ", ".join(f"{gain:.0f} at {cv}" for cv, gain in zip(sizes, gains, strict=True)),
        gains.argmax() > 1,
        _EDGE,
        evidence="independent",
        differs=True,
    )
    yield Plot(
        "Fig. 3.8",
        "log10 of the parameters' CV",
        "amplification",
        [Line(np.log10(list(sizes)), gains, "", ".-")],
    )


def competition_start(how: How) -> Findings:
    banks = [1, 3, 5, 7, 9]
    starts = [
        {
            "plants.chara.seeds.initial": 0,
            "plants.chara.tubers.initial": bank,
            "plants.pondweed.tubers.initial": 10 - bank,
        }
        for bank in banks
    ]
    results = [_members(start, 0.02, 64, how) for start in starts]
    shares = [_share(result) for result in results]
    yield holds(
        "chance",
        "thesis fig. 3.9",
        "The more of the first 10 g/m² is Chara, the more often it wins",
        "more often",
        ", ".join(f"{share:.0%}" for share in shares),
        shares == sorted(shares) and shares[0] < shares[-1],
    )
    yield Plot(
        "Fig. 3.9, at CV 0.02",
        "Chara at the start (g/m²)",
        "amplification",
        [Line(banks, _amplification(results), "", ".-")],
    )


def competition_depth(how: How) -> Findings:
    depths = [0.5, 0.75, 1, 1.25, 1.5]
    for id, panel, cv, remark in (
        (
            "switch",
            "b",
            0.001,
            "The text gives no depths. At 0.3 m, where it too reaches the surface, Chara wins here.",
        ),
        ("sure-ends", "a", 0.02, "Neither species is that safe here."),
    ):
        results = [_members({"lake.depth": depth}, cv, 64, how) for depth in depths]
        shallow, deep, gains = _share(results[0], "pondweed"), _share(results[-1]), _amplification(results)
        yield holds(
            id,
            f"thesis fig. 3.10{panel}",
            f"At CV {cv}, pondweed wins shallow water and Chara deeper water, and the outcome is unsure between them",
            "pondweed, unsure, Chara",
            f"pondweed in {shallow:.0%} of the runs at 0.5 m, Chara in {deep:.0%} at 1.5 m, least sure at {depths[gains.argmax()]} m",
            min(shallow, deep) > 1 - THRESHOLD and 0 < gains.argmax() < len(depths) - 1,
            remark,
            evidence="independent",
            differs=panel == "a",
        )
        yield Plot(
            f"Fig. 3.10{panel}: CV {cv}", "depth (m)", "amplification", [Line(depths, gains, "", ".-")]
        )


STUDIES = (competition_sensitivity, competition_uncertainty, competition_start, competition_depth)
