"""Van Nes et al. 2002 and thesis chapter 5: can plants be held at a middling biomass, and should they?"""

import numpy as np
import xarray as xr

import shallows
from shallows.published.claims import (
    THRESHOLD,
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
_CHOSEN = "The paper gives no values; these are chosen."
#: The paper's plants "can not reduce the turbidity below" 1 /m.
_BACKGROUND = {"lake.background_extinction": 1}
_PONDWEED = "plants.pondweed.biomass"
_STAND = "harvested_plants.biomass"


def _minimal(most: float, how: How, clearing: bool = True, **values: float) -> xr.Dataset:
    changes = {f"harvested_plants.{key}": value for key, value in values.items()}
    scenario = shallows.load("harvested-plants", changes | {"feedbacks.clearing": clearing})
    return shallows.scan(scenario, "harvested_plants.harvest_rate", 0, most, steps=13, samples=12, **how)


def harvest_minimal(how: How) -> Findings:
    scans = {
        "3b": _minimal(0.12, how, clearing=False),
        "5b": _minimal(0.12, how),
        "6a": _minimal(4, how, clearing=False, holling=2),
        "6b": _minimal(4, how, holling=2),
    }
    for id, figure, claim, wanted in (
        ("linear", "3b", "Without clearing, biomass fades out gradually", ["extinction"]),
        ("fold", "5b", "With clearing it collapses, and does not return", ["collapse"]),
        (
            "holling",
            "6a",
            "With Holling II it collapses, and returns at a lower harvest",
            ["collapse", "recovery"],
        ),
        ("holling-clearing", "6b", "With both it collapses, and does not return", ["collapse"]),
    ):
        found = sorted(each["effect"] for each in shallows.summary(scans[figure])["thresholds"])
        yield holds(
            id,
            f"2002, fig. {figure}",
            claim,
            " and ".join(wanted),
            " and ".join(found),
            found == wanted,
            _CHOSEN,
            evidence="chosen",
        )
    for figures, x in ((("3b", "5b"), "harvest rate (/d)"), (("6a", "6b"), "greatest harvest (g/m²/d)")):
        lines = [line for figure in figures for line in branches(scans[figure], _STAND, f"fig. {figure}")]
        yield Plot(f"2002, figs. {' and '.join(figures)}", x, "biomass (g/m²)", lines)


def harvest_stopping(how: How) -> Findings:
    plain, safe, unsafe = scans = [
        _minimal(4, how, clearing, holling=2, stop_biomass=30, clearing_biomass=needed)
        for clearing, needed in ((False, 20), (True, 20), (True, 35))
    ]
    least, states = float(plain[_STAND].min()), int(safe[_STAND].count("attractor").max())
    held, lost = (float(scan[_STAND][-1].max()) for scan in (safe, unsafe))
    for id, figure, claim, wanted, computed, agrees in (
        (
            "stabilises",
            "6c",
            "A rule to stop at 30 g/m² prevents overexploitation",
            "never below it",
            f"at least {least:.1f} g/m²",
            least >= 30,
        ),
        (
            "three-states",
            "6d",
            "With clearing there can be three states, and a large harvest holds the stand at the rule",
            "3 states",
            f"{states} states; {held:.1f} g/m²",
            states == 3 and 30 <= held < 31,
        ),
        (
            "collapse",
            "6e",
            "If the stand needs more than that to clear its water, a large harvest ends it",
            "collapse",
            f"{lost:.1f} g/m²",
            lost < 1,
        ),
    ):
        yield holds(id, f"2002, fig. {figure}", claim, wanted, computed, agrees, _CHOSEN, evidence="chosen")
    for panel, scan in zip("cde", scans, strict=True):
        lines = [Line(scan["value"].values, each, "", "o") for each in scan[_STAND].values.T]
        yield Plot(f"2002, fig. 6{panel}", "greatest harvest (g/m²/d)", "stable biomass (g/m²)", lines)


def harvest_chara(how: How) -> Findings:
    clear, turbid = (
        quick_scan(shallows.load("chara", _BACKGROUND | {"lake.extinction": k, RATE: 0}), RATE, 0, 0.02, how)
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
        "At 2 /m, biomass declines almost linearly, to nothing",
        "near-linear",
        f"R² = {linearity:.3f}, down to {biomass.min():.0f} g/m²",
        linearity > 0.95 and biomass.min() < THRESHOLD * biomass.max(),
        "It holds under large errors in the clearing, too.",
    )
    peak = biomass[harvest.argmax()] / biomass.max()
    yield holds(
        "humped",
        "2002, fig. 7b",
        "and the yield is greatest at a middling biomass",
        "a hump",
        f"at {peak:.0%} of the greatest biomass",
        0.25 < peak < 0.75,
        "A hump follows from the decline.",
    )
    fold, returns = threshold(turbid, "collapse"), np.isfinite(threshold(turbid, "recovery"))
    yield holds(
        "collapse",
        "2002, fig. 8",
        "At 4.5 /m it collapses, and does not return",
        "collapse",
        f"collapse at {fold:.4f} /d",
        np.isfinite(fold) and not returns,
        evidence="independent",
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
            shallows.load("chara", _BACKGROUND | {"harvest.holling": holling}),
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
        THRESHOLD,
        "With the background extinction of 1 /m that the paper states for this figure. With 0.5 it is 1.85.",
        evidence="independent",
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
        "The half-saturation of the harvest is not printed; it is the default of 10 g/m².",
        evidence="independent",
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


def harvest_mowing(how: How) -> Findings:
    def left(changes: dict[str, None]) -> np.ndarray:
        """Pondweed in the twenty summers from a single cut, as a share of that without it."""
        lake = shallows.load("mowing", {"options": None, "mowing.cut.days": [160]} | changes)
        uncut = lake.set({"mowing": None})
        settled = shallows.run(uncut, **how)
        cut = shallows.run(lake.set({"years": 1}), initial=settled, **how)
        after = shallows.run(uncut.set({"years": 19}), initial=cut, **how)
        usual = shallows.run(uncut, initial=settled, **how)
        return np.append(cut[_PONDWEED], after[_PONDWEED]) / usual[_PONDWEED].values

    runs = {"with Chara": left({}), "alone": left({"plants.chara": None})}
    mixed, alone = (int(np.sum(shares < 0.8)) for shares in runs.values())
    yield holds(
        "years",
        "2002, discussion",
        "Summers in which one cut above the Chara leaves over 20% less pondweed; fewer without Chara",
        "2 to 4",
        f"{mixed} of 20, and {alone} without Chara",
        2 <= mixed <= 4 and alone < mixed,
        "The paper prints neither the lake nor the cut. These are those of the mowing example, "
        "where the cut takes a tenth of the pondweed, and little Chara is left to compete.",
        evidence="independent",
        differs=True,
    )
    lines = [
        Line(range(20), shares, name, style)
        for (name, shares), style in zip(runs.items(), (".-", "--"), strict=True)
    ]
    yield Plot("2002: a single cut", "years since the cut", "pondweed, as a share of the uncut", lines)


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
            evidence="chosen",
        )
        lines = [
            Line(result["biomass"].values, result[f"welfare.{name}_curve"].values[-1], name)
            for name in ("nature", "recreation", "total")
        ]
        yield Plot(f"Fig. {figure}: {preset}", "biomass (g/m²)", "welfare", lines)


STUDIES = (harvest_minimal, harvest_stopping, harvest_chara, harvest_cusp, harvest_mowing, welfare)
