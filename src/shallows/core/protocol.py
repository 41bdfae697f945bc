"""The one protocol that every model meets and every analysis is written against."""

import functools
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from shallows.core.declarations import Output, Parameter
from shallows.core.errors import InputError, suggestion
from shallows.core.forcing import Forcing
from shallows.core.grid import Geometry, Grid
from shallows.core.settings import Settings

Owner = TypeVar("Owner")
Kept = TypeVar("Kept")

#: Named arrays whose first axis is the member. A model never changes a state that it is given.
State = dict[str, np.ndarray]
#: Output path -> array of [member, report].
Records = dict[str, np.ndarray]
#: A profile's path, the day on which it was taken, and its values by member.
Taken = list[tuple[str, int, np.ndarray]]


@dataclass(frozen=True, eq=False)
class Batch:
    """Members that differ from the scenario in some values, and in their random seed. It never changes."""

    values: dict[str, np.ndarray]
    seeds: np.ndarray

    @classmethod
    def of(cls, values: Mapping[str, ArrayLike] | None = None, seeds: ArrayLike = 0) -> "Batch":
        """A batch from columns, of which single values apply to all members."""
        values = values or {}
        shape = np.broadcast_shapes((1,), np.shape(seeds), *map(np.shape, values.values()))
        columns = {path: np.full(shape, column, float) for path, column in values.items()}
        return cls(columns, np.full(shape, seeds, np.int64))

    def __len__(self) -> int:
        return len(self.seeds)

    def __getitem__(self, members: Any) -> "Batch":
        return Batch(take(self.values, members), self.seeds[members])

    def setting(self, values: Mapping[str, ArrayLike]) -> "Batch":
        return Batch.of({**self.values, **values}, self.seeds)


def once_a_batch(work: Callable[[Owner, Batch], Kept]) -> Callable[[Owner, Batch], Kept]:
    """Keep what a model works out from a batch while that lives: a coupled lake asks for it every year."""
    kept: WeakKeyDictionary[Batch, dict[Owner, Kept]] = WeakKeyDictionary()

    @functools.wraps(work)
    def remembering(model: Owner, batch: Batch) -> Kept:
        if model not in (known := kept.setdefault(batch, {})):
            known[model] = work(model, batch)
        return known[model]

    return remembering


def take(arrays: Mapping[str, np.ndarray], members: Any) -> dict[str, np.ndarray]:
    """Some members of a state or of records."""
    return {name: array[members] for name, array in arrays.items()}


def join(parts: Sequence[Mapping[str, np.ndarray]], axis: int = 0) -> dict[str, np.ndarray]:
    """States or records end to end: along members, or with axis=1 along reports."""
    return {name: np.concatenate([part[name] for part in parts], axis) for name in parts[0]}


@dataclass(frozen=True)
class Population:
    """Something that can die out or invade."""

    name: str
    output: str
    #: Below this value of its output it counts as absent.
    trace: float
    #: Below this, if that is more, it is too sparse to give a state its name.
    sparse: float = 0.0


@dataclass(frozen=True)
class Axis:
    """An axis of a profile, such as depth or length."""

    values: np.ndarray
    unit: str
    meaning: str


class Equilibria(ABC):
    """A model's equilibria as the zeros of a residual of a short vector, for continuation."""

    #: True if the residual is next year's vector less this year's; False if it is a rate a day.
    yearly: bool
    #: For each element of the vector, the index of its population, or -1 if it has none.
    owners: np.ndarray
    #: A typical size of each element.
    scale: np.ndarray
    #: The least that each element can be.
    lowest: np.ndarray
    #: For each population, the paths of what flows in from outside and so keeps it from zero.
    influx: tuple[tuple[str, ...], ...]

    @abstractmethod
    def vectors(self, batch: Batch, state: State) -> np.ndarray:
        """The [member, element] vectors of states at New Year."""

    @abstractmethod
    def residual(self, batch: Batch, vectors: np.ndarray) -> np.ndarray:
        """The change of each [member, element]."""

    @abstractmethod
    def state(self, batch: Batch, vectors: np.ndarray) -> State:
        """The states at New Year that go with vectors at equilibrium."""


@dataclass(frozen=True)
class Sketch:
    """A lake cut down to the few places that decide its cover. A place is a patch at one depth, or in one cell.

    Cells of one depth and zone are of one kind, and each patch of a kind lies between two places.
    """

    model: "Model"
    #: The kind of each of the lake's cells, and the wet area of each kind.
    kind_of: np.ndarray
    area: np.ndarray
    #: [2, patch, kind]: the two places; and [kind]: how far it is from the first to the second, 0 to 1.
    between: np.ndarray
    weight: np.ndarray
    #: Where places do not affect each other, each is a member of its own. This makes members into these places.
    lanes: Callable[[Batch, np.ndarray], Batch] | None = None
    #: The outputs of what lives around the plants and answers to them.
    around: tuple[str, ...] = ()

    @property
    def places(self) -> int:
        return int(self.between.max()) + 1

    def shares(self) -> np.ndarray:
        """The share of the lake that each place stands for."""
        parts = np.array([1 - self.weight, self.weight])[:, None] * self.area / self.area.sum()
        parts = np.broadcast_to(parts, self.between.shape) / self.between.shape[1]
        return np.bincount(self.between.ravel(), parts.ravel())

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Values by place as [patch, kind]: interpolated or, where one is not finite, the nearer."""
        first, second = values[self.between]
        with np.errstate(invalid="ignore"):
            mixed = first + self.weight * (second - first)
        return np.where(np.isfinite(mixed), mixed, np.where(self.weight > 0.5, second, first))


@dataclass
class Cost:
    """Rough needs of one member. They size batches, so they are a formula and never a timing."""

    seconds_a_year: float
    bytes: float = 1e4
    #: How many members advance for the price of one.
    together: int = 1
    #: What a call costs each year, however few its members.
    overhead: float = 0.0


@dataclass(eq=False)
class Model(ABC):
    """Advances a batch of parameter sets, and reports named outputs.

    A member's result depends on its own values, seed and state, and on nothing else: not on the
    other members, the threads, or how its days are split over calls.
    """

    settings: Settings
    outputs: dict[str, Output] = field(default_factory=dict)
    #: Outputs that have axes of their own. `snapshot` gives them.
    profiles: dict[str, Output] = field(default_factory=dict)
    axes: dict[str, Axis] = field(default_factory=dict)
    populations: tuple[Population, ...] = ()
    #: The paths of the feedbacks that can be switched off.
    switches: tuple[str, ...] = ()
    #: Whether it has a yearly cycle. If not, time is continuous and years are only a measure.
    seasonal: bool = True
    stochastic: bool = False
    #: An output that its users want as high as possible.
    objective: str = ""
    #: The parameter whose rise usually threatens a collapse.
    pressure: str = ""
    #: The output that is its vegetated share. A model that has one offers `sketch`, `stands` and `rescaled`.
    cover: str = ""
    #: Where the axis `cell` lies on a map.
    geometry: Geometry | None = None
    cost: Cost = field(default_factory=lambda: Cost(1e-4))
    #: What a user should know about how the scenario was read.
    notes: list[str] = field(default_factory=list)
    #: What every report on it should say about how far the model can be trusted.
    caveats: tuple[str, ...] = ()
    #: State that earlier releases did not have, and in words how `start` begins it when a result lacks it.
    added_state: dict[str, str] = field(default_factory=dict)
    #: Of a steady model: the paths that it does without, as they act only for a while.
    passing: frozenset[str] = frozenset()
    #: Tells it apart from other models of one analysis, among saved batches.
    identity: str = ""
    #: What a batch can vary, and its value in the scenario. For a forcing that is its mean.
    parameters: dict[str, Parameter] = field(init=False)
    values: dict[str, float] = field(init=False)

    def __post_init__(self) -> None:
        self.calendar = self.settings.calendar
        self.values = {
            path: _as_number(value)
            for path, value in self.settings.values.items()
            if value is not None and self.settings.declared[path].kind in _VARIABLE
        }
        self.parameters = {path: self.settings.declared[path] for path in self.values}

    @abstractmethod
    def start(self, batch: Batch) -> State:
        """The state before the first day, spin-up included."""

    @abstractmethod
    def advance(self, batch: Batch, state: State, first: int, reports: np.ndarray) -> tuple[State, Records]:
        """Live from the morning of day `first` to the end of the last of the rising `reports`."""

    @abstractmethod
    def disturb(self, batch: Batch, state: State, keep: np.ndarray, add: np.ndarray) -> State:
        """Keep a share of each [member, population], and add a share of a dense one."""

    def stored(self, state: State) -> State:
        """A state with all that a later run needs to take it over."""
        return state

    def restored(self, stored: State) -> State:
        """The state for this model from what an earlier run stored."""
        return stored

    def snapshot(self, batch: Batch, state: State, day: int) -> dict[str, np.ndarray]:
        """The profiles of a state at the end of a day."""
        return {}

    def follow(
        self, batch: Batch, state: State, days: np.ndarray, due: Mapping[str, np.ndarray]
    ) -> tuple[State, Records, Taken]:
        """Live through consecutive days with a report on each, and take each profile on the days it is due."""
        return self._follow(self.advance, batch, state, days, due)

    def _follow(
        self,
        advance: Callable[[Batch, State, int, np.ndarray], tuple[State, Records]],
        batch: Batch,
        state: State,
        days: np.ndarray,
        due: Mapping[str, np.ndarray],
    ) -> tuple[State, Records, Taken]:
        wanted = {path: due[path][(due[path] >= days[0]) & (due[path] <= days[-1])] for path in self.profiles}
        first, parts, taken = int(days[0]), [], []
        for stop in map(int, np.unique(np.concatenate([days[-1:], *wanted.values()]))):
            state, records = advance(batch, state, first, np.arange(first, stop + 1))
            parts.append(records)
            if paths := [path for path in wanted if stop in wanted[path]]:
                profiles = self.snapshot(batch, state, stop)
                taken += [(path, stop, profiles[path]) for path in paths]
            first = stop + 1
        return state, join(parts, axis=1), taken

    def steady(self, paths: Sequence[str] = ()) -> "Model":
        """This model with every year alike, so that it has equilibria along these paths."""
        return type(self)(self.settings.steady())

    def equilibria(self, paths: Sequence[str]) -> Equilibria | str:
        """The residual for continuation along these paths, or the reason that there is none."""
        return "the model's state is not a short vector"

    def sketch(self, paths: Sequence[str], apart: bool = True) -> Sketch:
        """This lake in few places, as it is written, for varying these paths. Only if `apart` may they be lanes."""
        raise NotImplementedError

    def stands(self, batch: Batch, state: State) -> np.ndarray:
        """[member, population, place] of the plants, which come first, in units of what counts as vegetated."""
        raise NotImplementedError

    def rescaled(self, state: State, factors: np.ndarray) -> State:
        """A state with each [member, population, place] of the plants multiplied."""
        raise NotImplementedError

    def at_reports(self, reports: np.ndarray, stops: np.ndarray, records: Records) -> Records:
        """Records at some of their stops: levels as they are there, and fluxes added up."""
        if len(reports) == len(stops):
            return records
        last = np.searchsorted(stops, reports)
        first = np.append(0, last[:-1] + 1)
        return {
            p: np.add.reduceat(v, first, axis=1) if self.outputs[p].flux else v[:, last]
            for p, v in records.items()
        }

    def column(self, batch: Batch, path: str) -> np.ndarray:
        """A parameter's value in each member."""
        if path in batch.values:
            return batch.values[path]
        return np.full(len(batch), self.values[path])

    def parameter(self, path: str) -> Parameter:
        """The declaration of something that a user asks to vary."""
        if path in self.parameters:
            return self.parameters[path]
        if path in self.settings.values:
            raise InputError(
                f"'{path}' cannot be varied within an analysis: it is unset, is not a number, or "
                "shapes the model. Set it in the scenario, or compare options that set it."
            )
        raise InputError(f"Unknown parameter '{path}'. {suggestion(path, self.parameters)}")

    def output(self, path: str) -> Output:
        """The declaration of something that a user asks to see."""
        if path not in self.outputs:
            raise InputError(f"Unknown output '{path}'. {suggestion(path, self.outputs)}")
        return self.outputs[path]

    @property
    def headlines(self) -> list[str]:
        return [path for path, output in self.outputs.items() if output.headline]


_VARIABLE = ("number", "day", "switch", "forcing", "depth")


def _as_number(value: Any) -> float:
    if isinstance(value, Forcing):
        return value.mean
    return value.mean_depth if isinstance(value, Grid) else float(value)
