"""`compare`."""

from typing import Unpack

import xarray as xr

from shallows.analysis import comparison
from shallows.analysis.community import Range
from shallows.analysis.execution import Execution
from shallows.analysis.sampling import chosen_outputs
from shallows.analysis.scanning import checked_range
from shallows.api.parameters import variation_of
from shallows.api.scenario import Scenario
from shallows.api.session import How, perform, whole
from shallows.core.errors import InputError
from shallows.io.scenarios import about

BASELINE = "baseline"


def compare(scenario: Scenario, *, samples: int | None = None, **how: Unpack[How]) -> xr.Dataset:
    """Run the scenario's `[options.NAME]` side by side, on the same random draws.

    The scenario as it stands is an option too, called "baseline" unless an empty option names it.
    `samples` is the number of members behind each chance of collapse.
    """

    def analysis(execution: Execution) -> xr.Dataset:
        whole("samples", samples, 0)
        variants, plan = scenario._variants(), scenario._plan("compare")
        if not variants:
            raise InputError(
                f"{scenario._name} has no options. Add tables such as [options.clearer] with lake.extinction = 1.5."
            )
        if all(scenario._options.values()) and BASELINE not in variants:
            variants = {BASELINE: scenario.set({})} | variants
        options = []
        for name, variant in variants.items():
            with about(f"{scenario._name}: [options.{name}]"):
                model = variant._model
                if (model.calendar, variant._seed, model.settings.report_day) != (
                    scenario._model.calendar,
                    scenario._seed,
                    scenario._model.settings.report_day,
                ):
                    raise InputError("an option cannot change the period, the report day or the seed.")
                options.append(comparison.Option(name, model, variation_of(variant), _margin(variant)))
        with about("[compare]"):
            outputs = chosen_outputs(scenario._model, plan.outputs)
        return comparison.compare(options, scenario._seed, outputs, plan.last_years, samples, execution)

    hashes = (
        [sorted(variant._hashes().values()) for variant in scenario._variants().values()]
        if isinstance(scenario, Scenario)
        else []
    )
    return perform("compare", scenario, {"samples": samples, "files": hashes}, how, analysis)


def _margin(scenario: Scenario) -> Range | None:
    """From the option's own value, as far up as `[compare]` says or as is worth looking."""
    plan, model = scenario._plan("compare"), scenario._model
    if not (path := plan.margin or model.pressure):
        return None
    parameter, now = model.parameter(path), model.values[path]
    furthest = plan.up_to or min(max(1.5 * (parameter.explore or (0, 0))[1], 3 * now), parameter.high)
    return checked_range(model, path, now, furthest)
