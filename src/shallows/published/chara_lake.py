"""Thesis chapter 4: how depth, a clear spring and a sloping bed change the hysteresis of Chara."""

from typing import Any

import numpy as np

import shallows
from shallows.published.chara import EXTINCTION, NO_INFLUX, VEGETATIVE, K, tipping_plot, tipping_points
from shallows.published.claims import (
    BIOMASS,
    THRESHOLD,
    Findings,
    How,
    Line,
    Plot,
    branches,
    holds,
    near,
    quick_scan,
    threshold,
)


def chara_depth(how: How) -> Findings:
    depths = [0.35, 0.5, 0.75, 1, 2]
    points = np.hstack(
        [tipping_points([{"lake.depth": depth}], how, high=max(12, 15 / depth**1.5)) for depth in depths]
    )
    widest = depths[int(np.nanargmax(points[1] - points[0]))]
    remark = "It goes on widening in shallower water: with the published values, waves hardly kill plants deeper than 0.3 m."
    yield holds(
        "widest",
        "thesis fig. 4.7",
        "Depth at which the hysteresis is widest",
        "0.5 to 1 m",
        f"{widest} m, the shallowest tried" if widest == depths[0] else f"{widest} m",
        0.5 <= widest <= 1,
        remark,
        evidence="independent",
        differs=True,
    )
    yield tipping_plot("Fig. 4.7a", "depth (m)", depths, points)


def chara_shore(how: How) -> Findings:
    def limit(changes: dict[str, float]) -> float:
        scan = quick_scan(shallows.load("chara", NO_INFLUX | changes), "lake.depth", 0.1, 0.7, how)
        return min((each["value"] for each in shallows.summary(scan)["thresholds"]), default=np.nan)

    yield near(
        "limit",
        "2003, section 2.4",
        "Least depth at which waves leave plants (m)",
        0.3,
        limit({}),
        THRESHOLD,
        f"The paper's table has a wave_depth of 0.1 m, as here. The 0.15 m of its text gives {limit({'plants.chara.wave_depth': 0.15}):.2f}.",
        evidence="independent",
        differs=True,
    )


def chara_water_level(how: How) -> Findings:
    scans = {
        extinction: quick_scan(
            shallows.load("chara", {K: extinction}), "lake.depth", 0.4, 3, how, outputs=[VEGETATIVE]
        )
        for extinction in (3, 4.5, 6)
    }
    widths = np.array([threshold(scan, "collapse") - threshold(scan, "recovery") for scan in scans.values()])
    yield holds(
        "constant",
        "thesis fig. 4.7",
        "Along depth, the hysteresis is about as wide at any extinction, to 20%",
        "quite constant",
        ", ".join(
            f"{width:.2f} m at {extinction} /m" for extinction, width in zip(scans, widths, strict=True)
        ),
        np.all(np.abs(widths - widths.mean()) < 0.2 * widths.mean()),
        evidence="independent",
    )
    lines = [
        line for extinction, scan in scans.items() for line in branches(scan, VEGETATIVE, f"{extinction} /m")
    ]
    yield Plot("Fig. 4.7b", "depth (m)", "vegetative biomass (g/m²)", lines)


def chara_clear_water(how: How) -> Findings:
    starts = [100, 121, 142, 163, 184, 205]
    points = tipping_points(
        [{"lake.clear_water": {"start": day, "length": 28}} for day in starts], how, high=20
    )
    middle = starts[int(np.nan_to_num(points[1]).argmax())] + 14
    yield holds(
        "timing",
        "thesis fig. 4.8",
        "Middle of the clear-water phase that protects a bed best",
        "June (day 152 to 181)",
        f"day {middle}",
        152 <= middle <= 181,
        "For recovery, July is best here.",
        evidence="independent",
    )
    moves = np.ptp(points, axis=1)
    yield holds(
        "persistence",
        "thesis fig. 4.8",
        "The timing matters more for collapse than for recovery",
        "more for collapse",
        f"{moves[1]:.1f} against {moves[0]:.1f} /m",
        moves[1] > moves[0],
    )
    yield tipping_plot("Fig. 4.8", "first day of the phase", starts, points)


def chara_slope(how: How) -> Findings:
    cases: dict[str, dict[str, Any]] = {
        "flat": {"lake.depth": 1.5},
        "slope": {},
        "mixed": {"lake.mixing_distance": 100},
        "dispersal": {"plants.chara.seeds.radius": 20},
    }
    jump, gap, lines = {}, {}, []
    for name, changes in cases.items():
        scan = shallows.scan(
            shallows.load("slope", changes), K, 1, 6, steps=16, samples=3, method="simulation", **how
        )
        passes, rising = scan["pass.plants.chara.biomass"].values, scan["rising"].values > 0
        up, down = np.fmax.reduce(passes[rising]), np.fmin.reduce(passes[~rising])
        jump[name], gap[name] = np.nanmax(np.abs(np.diff(up))), np.nanmean(up - down)
        lines += [Line(scan["value"].values, up, name), Line(scan["value"].values, down, name, "--")]
    source = "thesis fig. 4.10"
    yield holds(
        "smooth",
        source,
        "A slope smooths the response",
        "no abrupt collapse",
        f"largest step {jump['slope']:.0f} g/m², against {jump['flat']:.0f} when flat",
        jump["slope"] < jump["flat"] / 2,
    )
    for name, text in (("mixed", "Mixing"), ("dispersal", "Dispersal")):
        computed = f"mean gap {gap[name]:.1f} g/m², against {gap['slope']:.1f}"
        yield holds(
            name,
            source,
            f"{text} shrinks the hysteresis",
            "smaller",
            computed,
            gap[name] < (1 - THRESHOLD) * gap["slope"],
            evidence="independent",
        )
    yield Plot("Fig. 4.10: rising solid, falling dashed", EXTINCTION, "biomass (g/m²)", lines)


def chara_refuge(how: How) -> Findings:
    beds = {}
    for name, distance in (("unmixed", 0), ("mixed", 100)):
        changes = {K: 10, "lake.mixing_distance": distance, "years": 45, "plants.chara.tubers.initial": 100}
        result = shallows.run(shallows.load("slope", changes), **how)
        # The map includes seeds and tubers, whose share is the same in every cell.
        share = float(result[VEGETATIVE][-1] / result["plants.chara.biomass"][-1])
        beds[name] = np.nan_to_num(share * result["plants.chara.biomass_map"].values[-1].ravel())
    unmixed, mixed = (bed.max() for bed in beds.values())
    yield holds(
        "mixing",
        "thesis fig. 4.10b",
        "At 10 /m a dense bed (70 g/m², to 20%) holds in the shallows, unless the water mixes",
        "gone with mixing",
        f"up to {unmixed:.0f} g/m² without mixing, and {mixed:.0f} with it",
        unmixed > (1 - BIOMASS) * 70 > mixed,
        "The text gives no extinction. A thin bed remains with mixing, where the plants reach the surface.",
        evidence="independent",
    )
    lines = [Line(result["bed_depth"].values.ravel(), bed, name, ".-") for name, bed in beds.items()]
    yield Plot("Fig. 4.10 at 10 /m, by depth", "depth (m)", "vegetative biomass (g/m²)", lines)


STUDIES = (chara_depth, chara_shore, chara_water_level, chara_clear_water, chara_slope, chara_refuge)
