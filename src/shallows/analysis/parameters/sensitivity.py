"""Which parameters matter: by Klepper's method, by Sobol's or Morris's, or by their effect on thresholds."""

import warnings
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from shallows.analysis.parameters import klepper
from shallows.analysis.running import datasets
from shallows.analysis.running.datasets import variable, words
from shallows.analysis.running.ensembles import Ensemble, Looks, run_ensemble
from shallows.analysis.running.execution import Execution
from shallows.analysis.running.sampling import bounds_around, stream
from shallows.analysis.tipping.ranges import Range
from shallows.analysis.tipping.settling import is_cheap
from shallows.analysis.tipping.thresholds import Threshold
from shallows.analysis.tipping.variants import scan_variants
from shallows.core.errors import InputError
from shallows.core.limits import within_limit
from shallows.core.protocol import Batch, Model


@dataclass(frozen=True)
class Study:
    """Parameters, each varied by a share of itself, and the outputs to watch."""

    model: Model
    seed: int
    parameters: list[str]
    spread: float
    looks: Looks
    execution: Execution

    def run(self, places: np.ndarray, parameters: list[str], label: str = "Running members") -> Ensemble:
        """All members have one seed, so that only the parameters differ."""
        ranges = [Range(path, *bounds_around(self.model, path, self.spread)) for path in parameters]
        batch = Batch(
            {each.path: each.value(places[:, i]) for i, each in enumerate(ranges)},
            np.full(len(places), self.seed),
        )
        return run_ensemble(self.model, batch, self.looks, self.execution, label)

    def result(
        self,
        method: str,
        total: np.ndarray,
        significant: np.ndarray,
        found: dict,
        summary: dict,
        notes: list[str],
    ) -> xr.Dataset:
        order = np.argsort(-np.nan_to_num(total), kind="stable")
        names = np.array(self.parameters, object)
        found |= {
            "parameter": words("parameter", names, "Parameter"),
            "total": variable("parameter", total, "Total sensitivity", "1"),
            "significant": variable(
                "parameter", significant.astype(np.int8), "1 where the effect is significant"
            ),
        }
        main = {
            "method": method,
            "spread": self.spread,
            "total": dict(zip(names[order], total[order], strict=True)),
        }
        main |= {"significant": list(names[order][significant[order]]), "clusters": []}
        return datasets.result(found, main | summary, notes + self.model.notes)

    @property
    def outputs(self) -> dict[str, xr.Variable]:
        return {"output": words("output", self.looks.paths, "Output")}


def by_klepper(study: Study, samples: int | None, dummies: int) -> xr.Dataset:
    model, names = study.model, study.parameters
    samples = samples or (10_000 if is_cheap(model) else 1000)
    within_limit("members", samples, "Ask for fewer samples.")
    problems: list[str] = []

    def analyse(parameters: list[str], count: int, round_: int) -> klepper.Coefficients:
        rng = stream(study.seed, f"klepper {round_}")
        places = rng.random((count, len(parameters)))
        ensemble = study.run(places, parameters, "Repeating on the rest" if round_ else "Running members")
        problems.extend(ensemble.failures())
        values = ensemble.values.reshape(count, -1)
        if not ensemble.ok.all():
            places, values = places[ensemble.ok], values[ensemble.ok]
        return klepper.regress(places, values, dummies, rng)

    first = analyse(names, samples, 0)
    # Strong parameters drown weak ones, so the rest get further rounds without them.
    rest, later = [name for name, yes in zip(names, first.significant, strict=True) if not yes], []
    for round_ in (1, 2):
        if not rest or len(rest) == len(names):
            break
        found = [
            name
            for name, yes in zip(rest, analyse(rest, max(samples // 2, 3), round_).significant, strict=True)
            if yes
        ]
        later += found
        rest = [name for name in rest if name not in found] if found else []

    chosen = np.flatnonzero(first.significant)
    clusters, tree = klepper.cluster(first.matrix[chosen])
    times = study.looks.times(model)
    variables = study.outputs | {
        "when": variable("when", times, "Year" if model.seasonal else "Day", "" if model.seasonal else "d"),
        "coefficient": variable(
            ("parameter", "output", "when"),
            first.matrix.reshape(len(names), -1, len(times)),
            "Relative change over the parameter's range",
            "1",
        ),
        "linkage": variable(
            ("merge", "linkage_column"),
            tree,
            "SciPy's average linkage of the significant parameters, on the absolute sine",
        ),
    }
    summary = {
        "clusters": [[names[chosen[row]] for row in rows] for rows in clusters],
        "significant_on_repeat": later,
    }
    summary |= {"dummy_threshold": first.chance, "dummies": dummies, "samples": samples, "warnings": problems}
    notes = (
        []
        if first.jointly
        else ["with so few samples each parameter was regressed alone, so only strong effects show"]
    )
    return study.result("klepper", first.total, first.significant, variables, summary, notes)


def by_salib(study: Study, method: str, samples: int | None) -> xr.Dataset:
    """Sobol's indices or Morris's elementary effects, on each output's last value."""
    from SALib.analyze import morris, sobol
    from SALib.sample import morris as morris_design
    from SALib.sample import sobol as sobol_design

    count = len(study.parameters)
    problem = {"num_vars": count, "names": study.parameters, "bounds": [[0.0, 1.0]] * count}
    group = count + (2 if method == "sobol" else 1)
    usual = (512 if is_cheap(study.model) else 64) if method == "sobol" else 20
    groups = usual if samples is None else samples // group
    if groups < 4:
        raise InputError(
            f"{method} needs at least {4 * group} samples for {count} parameters. Ask for more, or name fewer in [sensitivity]."
        )
    within_limit("members", groups * group, "Ask for fewer samples.")
    seed = study.seed + 1  # SALib takes 0 for no seed
    if method == "sobol":
        places = sobol_design.sample(problem, 2 ** int(np.log2(groups)), calc_second_order=False, seed=seed)
    else:
        places = morris_design.sample(problem, groups, seed=seed)
    ensemble = study.run(places, study.parameters)
    problems, whole = ensemble.failures(), np.repeat(ensemble.ok.reshape(-1, group).all(axis=1), group)
    if whole.sum() < 4 * group:
        raise InputError(
            f"Too many members failed for {method}, which needs whole groups of {group}. Use klepper, or a smaller spread."
        )

    keys = (
        ("S1", "S1_conf", "ST", "ST_conf")
        if method == "sobol"
        else ("mu", "sigma", "mu_star", "mu_star_conf")
    )
    indices = np.zeros((4, count, len(study.looks.paths)))
    varying = np.ptp(ensemble.values[whole, :, -1], axis=0) > 0
    for output in np.flatnonzero(varying):
        values = ensemble.values[whole, output, -1]
        with warnings.catch_warnings(action="ignore"):
            if method == "sobol":
                found = sobol.analyze(problem, values, calc_second_order=False, seed=seed)
            else:
                found = morris.analyze(problem, places[whole], values / np.abs(values).mean(), seed=seed)
        indices[..., output] = [found[key] for key in keys]

    meanings = _SOBOL if method == "sobol" else _MORRIS
    variables = study.outputs | {
        name: variable(("parameter", "output"), each, text, "1")
        for (name, text), each in zip(meanings.items(), indices, strict=True)
    }
    total = indices[2].sum(axis=1) / max(varying.sum(), 1)
    significant = np.any((indices[2] > indices[3]) & (indices[2] > 0.01), axis=1)
    if samples is not None and len(places) < samples:
        how_many = "a power of two of groups" if method == "sobol" else "whole groups"
        problems.append(
            f"{method} takes {how_many} of {group} members, so it ran {len(places):,} of the {samples:,} samples"
        )
    return study.result(
        method, total, significant, variables, {"samples": len(places), "warnings": problems}, []
    )


_SOBOL = {
    "first_order": "Share of the variance that the parameter causes alone",
    "first_order_margin": "Half its 95% confidence interval",
    "total_order": "Share of the variance that the parameter has a part in",
    "total_order_margin": "Half its 95% confidence interval",
}
_MORRIS = {
    "mean_effect": "Mean relative change over the parameter's range",
    "effect_deviation": "Its standard deviation, from curvature and interactions",
    "absolute_effect": "Mean absolute relative change",
    "absolute_effect_margin": "Half its 95% confidence interval",
}


def by_thresholds(study: Study, along: Range) -> xr.Dataset:
    """Each parameter up and down by itself, and how far that moves the thresholds; thesis table 4.2."""
    model, names = study.model, study.parameters
    columns = {name: np.full(2 * len(names) + 1, model.values[name]) for name in names}
    for index, name in enumerate(names):
        columns[name][2 * index + 1 : 2 * index + 3] = bounds_around(model, name, study.spread)
    scans = scan_variants(
        model, Batch.of(columns, study.seed), along, study.execution, steps=15, method="simulation"
    )
    usual = scans.thresholds[0]
    if not usual:
        advice = " A lake of many depths tips bed by bed: give it one depth." if "cell" in model.axes else ""
        raise InputError(
            f"There is no threshold along {along.path} from {along.low:g} to {along.high:g}, so none to move.{advice}"
        )

    def moved(threshold: Threshold, others: list[Threshold]) -> float:
        wanted = threshold.effect, threshold.above, threshold.population
        like = [t.value for t in others if (t.effect, t.above, t.population) == wanted]
        return min(like, key=lambda value: abs(value - threshold.value), default=np.nan)

    values = np.array([[moved(threshold, each) for threshold in usual] for each in scans.thresholds])
    labels = [" ".join(filter(None, (t.summary(model)["population"], t.effect))) for t in usual]
    labels = [
        f"{x} at {t.value:.4g}" if labels.count(x) > 1 else x for x, t in zip(labels, usual, strict=True)
    ]
    if loop := _loop(usual):
        values = np.column_stack([np.abs(values[:, loop[0]] - values[:, loop[1]]), values])
        labels.insert(0, "width of hysteresis")
    down, up = values[1::2], values[2::2]
    # Where a bound has cut a step short, the effect is scaled to a full step.
    steps = np.array([np.ptp(columns[name]) / (study.spread * abs(model.values[name])) for name in names])
    effect = (up - down) / steps[:, None] / np.abs(values[0])

    dims, unit = ("parameter", "threshold"), model.parameters[along.path].unit
    variables = {
        "threshold": words("threshold", labels, "What is moved"),
        "usual": variable("threshold", values[0], "Its value in the scenario", unit),
        "lowered": variable(dims, down, "Its value with the parameter lowered", unit),
        "raised": variable(dims, up, "Its value with the parameter raised", unit),
        "effect": variable(dims, effect, "Mean relative change for a raised parameter", "1"),
    }
    lost = [name for name, row in zip(names, effect, strict=True) if np.isnan(row).any()]
    problems = (
        [f"a threshold vanished or left the range for {', '.join(lost)}, so their rank is unknown"]
        if lost
        else []
    )
    summary: dict[str, Any] = {
        "parameter": along.path,
        "effect": dict(zip(names, effect[:, 0], strict=True)),
        "of": labels[0],
        "warnings": problems,
    }
    return study.result(
        "thresholds",
        np.abs(effect[:, 0]),
        np.nan_to_num(np.abs(effect[:, 0])) > 0.02,
        variables,
        summary,
        scans.notes,
    )


def _loop(thresholds: list[Threshold]) -> tuple[int, int] | None:
    """Which are the first collapse that has a way back, and that recovery of the same population."""
    for (one, lost), (other, back) in product(enumerate(thresholds), repeat=2):
        same = lost.population == back.population and lost.above != back.above
        if same and (lost.effect, back.effect) == ("collapse", "recovery"):
            return one, other
    return None
