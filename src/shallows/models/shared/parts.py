"""What a model adds to the protocol to be a part of a lake: what it needs, and what it gives."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import ClassVar

import numpy as np

from shallows.core.declarations import Output, Parameter
from shallows.core.protocol import Batch, Model, Records, State, Taken


@dataclass(frozen=True)
class Link:
    """A quantity that one part of a lake gives, and others need. Switched off, it is 0."""

    name: str
    unit: str
    #: Its key in `[feedbacks]`.
    switch: Parameter
    #: For a link that is read once a year and holds until the next, that day of a northern year.
    read_on: int | None = None
    #: The lake's output for it, if the part that gives it has none.
    output: Output | None = None
    #: Whether a reading is the total since the one before.
    adds_up: bool = False

    def __hash__(self) -> int:
        return hash(self.name)


@dataclass(frozen=True)
class Given:
    """What a part gets from the others: for each link that is on, [member, day] from day `first`."""

    first: int = 0
    values: dict[Link, np.ndarray] = field(default_factory=dict)

    def __contains__(self, link: Link) -> bool:
        return link in self.values

    def on(self, link: Link, batch: Batch, days: np.ndarray) -> np.ndarray:
        """[member, day]; 0 where no part gives it."""
        return self.values[link][:, days - self.first] if link in self else np.zeros((len(batch), len(days)))


NOTHING = Given()


class Part(Model):
    """A model that can share a lake with others, without knowing them."""

    #: Its table in a scenario.
    name: ClassVar[str]
    needs: tuple[Link, ...] = ()
    gives: tuple[Link, ...] = ()
    #: Whether its records have every day of its daily links, by name, so that it need not report every day.
    records_links: ClassVar[bool] = False
    #: The user's names for its species.
    labels: Sequence[str] = ()

    @abstractmethod
    def advance(
        self, batch: Batch, state: State, first: int, reports: np.ndarray, given: Given = NOTHING
    ) -> tuple[State, Records]:
        """As for any model, with what the other parts give."""

    @abstractmethod
    def give(self, link: Link, batch: Batch, days: np.ndarray, records: Records, given: Given) -> np.ndarray:
        """[member, day] of a link in `gives`, from its own records on those days."""

    def follow(
        self,
        batch: Batch,
        state: State,
        days: np.ndarray,
        due: Mapping[str, np.ndarray],
        given: Given = NOTHING,
    ) -> tuple[State, Records, Taken]:
        return self._follow(partial(self.advance, given=given), batch, state, days, due)

    def steady(self, paths: Sequence[str] = ()) -> "Part":
        return type(self)(self.settings.steady())
