"""One run of a scenario, with all that it reports and the state that it ends in."""

from collections import defaultdict

import numpy as np
import xarray as xr

from shallows.analysis.running import datasets
from shallows.analysis.running.datasets import described, time_axis, variable
from shallows.analysis.running.execution import Execution
from shallows.analysis.running.stepping import reading_days, span_of
from shallows.core.calendar import YEAR
from shallows.core.errors import InputError
from shallows.core.forcing import Forcing
from shallows.core.limits import within_limit
from shallows.core.protocol import Batch, Model, Records, State

#: Daily values are kept for this many years at the end of a run; yearly ones for all.
DAILY_YEARS = 200
#: Maps are kept for as many of the last years as fit in this many values.
MAP_VALUES = 20_000_000


class Recorder:
    """Collects a run year by year."""

    def __init__(self, model: Model) -> None:
        self.model, self.notes = model, list(model.notes)
        #: By year: [output, day], and [output].
        self.daily: dict[int, np.ndarray] = {}
        self.yearly: dict[int, np.ndarray] = {}
        self._days = [output.day for output in model.outputs.values()]
        self._fluxes = [output.flux for output in model.outputs.values()]
        #: For each profile, its values by the day they were taken.
        self.profiles: dict[str, dict[int, np.ndarray]] = defaultdict(dict)
        maps = sum("cell" in profile.axes for profile in model.profiles.values())
        size = (
            maps * (model.geometry.inside.size if model.geometry else len(model.axes["cell"].values))
            if maps
            else 1
        )
        self.map_years = max(MAP_VALUES // size, 1)

    def snapshot_days(self, path: str, years: np.ndarray) -> np.ndarray:
        """A seasonal model's profile is taken on its day of the year; any other every so many days."""
        day = self.model.profiles[path].day
        if self.model.seasonal:
            return reading_days(self.model, years, day)
        first, last = span_of(self.model, years)
        days = np.arange(first[0], last[-1] + 1)
        return days[((days + 1) % day == 0) | (days == self.model.calendar.days - 1)]

    def add_days(self, days: np.ndarray, records: Records) -> None:
        model, of_year = self.model, self.model.calendar.year(days)
        table = np.array([records[path][0] for path in model.outputs])
        for year in range(of_year[0], of_year[-1] + 1):
            self.daily[year] = np.hstack(
                [*([self.daily[year]] if year in self.daily else []), table[:, of_year == year]]
            )
            self.daily.pop(year - DAILY_YEARS, None)
            first, last = span_of(model, np.array([year]))
            if days[-1] >= last[0]:
                self._close(year, first[0])

    def add_profile(self, path: str, day: int, values: np.ndarray) -> None:
        kept = self.profiles[path]
        kept[day] = values
        if "cell" in self.model.profiles[path].axes and len(kept) > self.map_years:
            del kept[min(kept)]

    def _close(self, year: int, first: int) -> None:
        """A year gets a row if the run includes one of its report days."""
        read = {day: reading_days(self.model, np.array([year]), day)[0] for day in set(self._days)}
        if max(read.values()) >= 0:
            table, days = self.daily[year], np.array([read[day] for day in self._days])
            levels = np.where(days >= 0, table[np.arange(len(days)), np.maximum(days - first, 0)], np.nan)
            self.yearly[year] = np.where(self._fluxes, table.cumsum(axis=1)[:, -1], levels)


def run(
    model: Model,
    seed: int,
    execution: Execution,
    initial: xr.Dataset | None = None,
    earlier: xr.Dataset | None = None,
) -> xr.Dataset:
    """Run from the model's own start, from the last state of an `initial` result, or on from an `earlier` one."""
    before = earlier if initial is None else initial
    runs_before = 0 if before is None else int(before.attrs.get("runs_before", 0)) + (initial is not None)
    # Draws go by the day of the run, so each run in a chain needs a seed that no other has.
    calendar, batch, recorder = model.calendar, Batch.of(seeds=seed + (runs_before << 31)), Recorder(model)
    within_limit("bytes of estimated memory", model.cost.bytes, "Use larger cells, or fewer species.")
    years = calendar.years
    if all(reading_days(model, years, day).max() < 0 for day in {o.day for o in model.outputs.values()}):
        raise InputError(
            f"the run ({calendar.describe()}) includes no report day. Lengthen it, or set report_day."
        )
    if earlier is not None:
        state, day = _stored_state(recorder, earlier), _take_over(recorder, earlier)
    elif initial is not None:
        state, day = _stored_state(recorder, initial), 0
    else:
        state, day = model.start(batch), calendar.first_day

    # A call to the model spans what takes a moment.
    begin, stride = day, int(np.clip(0.1 / model.cost.seconds_a_year, 1, 10))
    while day < 0:
        stop = min(day + stride * YEAR, 0)
        state, day = model.advance(batch, state, day, np.array([stop - 1]))[0], stop
        execution.progress("Spinning up", day - begin, calendar.days - begin)
    due = {path: recorder.snapshot_days(path, years) for path in model.profiles}
    year_ends = span_of(model, years)[1]
    stops = np.union1d(year_ends[stride - 1 :: stride], year_ends[-1:])
    if stride == 1:  # a large lake's old state has to be let go after each profile, to spare memory
        stops = np.unique(np.concatenate([stops, *due.values()]))
    for stop in map(int, stops[stops >= day]):
        days = np.arange(day, stop + 1)
        state, records, taken = model.follow(batch, state, days, due)
        _require_finite(model, days, records)
        recorder.add_days(days, records)
        for path, when, values in taken:
            recorder.add_profile(path, when, values[0])
        day = stop + 1
        execution.progress("Running", day - begin, calendar.days - begin)
    return _dataset(recorder, state, runs_before)


def _require_finite(model: Model, days: np.ndarray, records: Records) -> None:
    for path in model.headlines:
        if not (finite := np.isfinite(records[path][0])).all():
            raise InputError(
                f"{path} is no longer finite on day {days[finite.argmin()] + 1}: these values make the model blow up."
            )


def _stored_state(recorder: Recorder, result: xr.Dataset) -> State:
    """The final state of an earlier run, if it fits this model."""
    state = {
        str(n)[len("state.") :]: v.values[None] for n, v in result.items() if str(n).startswith("state.")
    }
    model = recorder.model
    state, expected = state and model.restored(state), model.start(Batch.of())
    for name, how in model.added_state.items():
        if name not in state:
            state[name] = expected[name]
            recorder.notes.append(f"the earlier result has no {name}, which starts {how}")
    if {name: a.shape for name, a in state.items()} != {name: a.shape for name, a in expected.items()}:
        raise InputError(
            "the saved state does not fit this scenario: its cells, patches, species or ages differ."
        )
    return state


def _take_over(recorder: Recorder, earlier: xr.Dataset) -> int:
    """Put an earlier result into the recorder, and return the day to go on from."""
    model, done = recorder.model, int(earlier.attrs["days"])
    if done > model.calendar.days:
        raise InputError(
            f"the earlier run is {done} days long, longer than this one. Nothing is left to resume."
        )
    prefix = "daily." if model.seasonal else ""

    def stored(name: str, axis: str) -> np.ndarray:
        """An output that is newer than the result is unknown for the days that it covers."""
        return earlier[name].values if name in earlier else np.full(earlier.sizes[axis], np.nan)

    if model.seasonal:
        rows = np.column_stack([stored(path, "year") for path in model.outputs])
        recorder.yearly = dict(zip(earlier["year"].values.tolist(), rows, strict=True))
    recorder.add_days(
        np.arange(done - earlier.sizes["time"], done),
        {p: stored(prefix + p, "time")[None] for p in model.outputs},
    )
    for path in filter(earlier.__contains__, model.profiles):
        axis, values = earlier[earlier[path].dims[0]].values, earlier[path].values
        days = recorder.snapshot_days(path, axis) if model.seasonal else axis - 1
        if model.geometry is not None and "cell" in model.profiles[path].axes:
            values = values[:, model.geometry.inside]
        due = recorder.snapshot_days(path, model.calendar.years)
        for day, each in zip(days, values, strict=True):
            if 0 <= day < done and day in due:
                recorder.add_profile(path, int(day), each)
    return done


def _dataset(recorder: Recorder, state: State, runs_before: int) -> xr.Dataset:
    model, calendar = recorder.model, recorder.model.calendar
    daily = dict(zip(model.outputs, np.hstack(list(recorder.daily.values())), strict=True))
    days = np.arange(calendar.days - len(daily[model.headlines[0]]), calendar.days)
    found = {"time": time_axis(model, days)}
    summary: dict = {"final": {path: daily[path][-1] for path in model.outputs}}
    years = np.array(list(recorder.yearly))
    if model.seasonal:
        found["year"] = variable("year", years, "Year")
        summary["yearly"] = {"year": years}
        for (path, output), values in zip(
            model.outputs.items(), np.column_stack(list(recorder.yearly.values())), strict=True
        ):
            summary["yearly"][path] = values
            summary["final"][path] = np.append(np.nan, values[~np.isnan(values)])[-1]
            found[path] = described("year", values, output)
            found[path].attrs |= {"cell_methods": "year: sum"} if output.flux else {"day_of_year": output.day}
    for path, output in model.outputs.items():
        found[f"daily.{path}" if model.seasonal else path] = described("time", daily[path], output)
    found |= _profiles(recorder, years) | forcing_variables(model, days)
    for name, array in model.stored(state).items():
        axes = tuple(f"state.{name}.{axis}" for axis in range(array.ndim - 1))
        found[f"state.{name}"] = variable(axes, array[0], "Model state after the last day")

    about = {"days": calendar.days, "next_day_of_year": int(calendar.day_of_year(calendar.days))}
    dataset = datasets.result(found, summary, recorder.notes, **about, runs_before=runs_before)
    dataset.coords["day_of_year"] = variable("time", calendar.day_of_year(days), "Day of the year")
    return dataset


def _profiles(recorder: Recorder, years: np.ndarray) -> dict[str, xr.Variable]:
    model, geometry = recorder.model, recorder.model.geometry
    found = {
        name: variable(name, axis.values, axis.meaning, axis.unit)
        for name, axis in model.axes.items()
        if name != "cell"
    }
    for path, by_day in recorder.profiles.items():
        profile, days = model.profiles[path], np.array(list(by_day))
        values, axes, when = np.array(list(by_day.values())), profile.axes, "year"
        if not model.seasonal:
            when, found["snapshot"] = "snapshot", variable("snapshot", days + 1, "Days since the start", "d")
        elif "cell" in axes:
            when, found["map_year"] = "map_year", variable("map_year", model.calendar.year(days), "Year")
        elif len(days) < len(years):
            padded = np.full((len(years), *values.shape[1:]), np.nan)
            padded[np.searchsorted(years, model.calendar.year(days))] = values
            values = padded
        if "cell" in axes and geometry is not None:
            values, axes = geometry.raster(values), ("y", "x")
        found[path] = described((when, *axes), values, profile)
    if "cell" in model.axes:
        found |= datasets.places(model)
        for each in found.values():
            if "x" in each.dims and "y" in each.dims and "crs" in found:
                each.attrs["grid_mapping"] = "crs"
    return found


def forcing_variables(model: Model, days: np.ndarray) -> dict[str, xr.Variable]:
    """Each forcing that is not constant, as the model got it and as it was read."""
    found = {}
    for path, forcing in model.settings.values.items():
        if not isinstance(forcing, Forcing) or forcing.constant:
            continue
        declared = model.settings.declared[path]
        found[f"forcing.{path}"] = described("time", forcing.on(model.calendar, days), declared)
        if forcing.readings is not None and forcing.daily is not None:
            read = np.full(len(days), np.nan)
            index = model.calendar.day_of(forcing.readings.dates) - days[0]
            inside = (index >= 0) & (index < len(days))
            read[index[inside]] = forcing.readings.values[inside]
            found[f"readings.{path}"] = described("time", read, declared)
        if forcing.filled is not None and forcing.filled.any():
            filled = forcing.filled[days].astype(np.int8)
            found[f"filled.{path}"] = variable("time", filled, "1 where the mean season stands in")
    return found
