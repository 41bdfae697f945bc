"""Parameters and outputs, each declared once.

Validation, kernel input, sensitivity ranges, NetCDF attributes, the explorer's controls and the
reference pages are all derived from these declarations.
"""

import math
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

Kind = Literal[
    "number",  # any real value in its range
    "day",  # a day or a number of days: any real value, rounded by the model
    "count",  # a whole number that shapes the model, so the same in every member of a batch
    "switch",
    "choice",
    "forcing",  # a number, a yearly wave or a dated series
    "depth",
    "zone",
    "survey",
    "days",  # a list of days of the year
    "dates",
    "moment",  # a date, or a year
    "labels",  # a list of labels of another section
    "species",
]


@dataclass(frozen=True)
class Parameter:
    """One thing that a scenario can set. A `*` in the name stands for a label of the user's."""

    name: str
    default: Any
    unit: str = "1"
    meaning: str = ""
    low: float = 0.0
    high: float = math.inf
    _: KW_ONLY
    kind: Kind = "number"
    symbol: str = ""
    source: str = ""
    choices: tuple[str, ...] = ()
    #: The section whose labels a `*` or a list of labels may name.
    refers_to: str = ""
    #: A key of the same table that says the same thing another way.
    instead_of: str = ""
    required: bool = False
    #: Whether sensitivity and uncertainty vary it when they are not told what to vary.
    uncertain: bool = False
    #: It acts once (a start, a single removal), so it picks an equilibrium but moves none.
    transient: bool = False
    #: The few that matter most, with the range that is worth exploring.
    explore: tuple[float, float] | None = None
    #: Its default is a northern date, which moves half a year for a southern lake.
    northern: bool = False
    #: A dated value holds until the next one, instead of being interpolated.
    stepwise: bool = False

    def allowed(self) -> str:
        """The range in words."""
        unit = "" if self.unit == "1" else f" {self.unit}"
        if math.isinf(self.high):
            return "a finite number" if math.isinf(self.low) else f"at least {self.low:g}{unit}"
        return f"between {self.low:g} and {self.high:g}{unit}"

    def admits(self, value: float) -> bool:
        return math.isfinite(value) and self.low <= value <= self.high


def switch(name: str, meaning: str, default: bool = True) -> Parameter:
    """An on-or-off parameter. In a batch it is 1 or 0."""
    return Parameter(name, default, "1", meaning, 0, 1, kind="switch")


def choice(name: str, meaning: str, *choices: str) -> Parameter:
    """One of a few words, of which the first is the default."""
    return Parameter(name, choices[0], "", meaning, kind="choice", choices=choices)


@dataclass(frozen=True)
class Section:
    """A table of the scenario, such as `lake`, or a family of them, such as `plants.*`."""

    name: str
    meaning: str
    parameters: tuple[Parameter, ...]

    @property
    def labelled(self) -> bool:
        return self.name.endswith(".*")

    @property
    def stem(self) -> str:
        return self.name.removesuffix(".*")


@dataclass(frozen=True)
class Output:
    """One thing that a model reports."""

    name: str
    unit: str
    meaning: str
    _: KW_ONLY
    #: An amount since the previous report, which a year adds up, rather than a level.
    flux: bool = False
    #: Among the few that summaries, scans and comparisons show first.
    headline: bool = False
    #: Something that a manager weighs, so a comparison shows it too.
    weighed: bool = False
    #: The day of the year on which a level is read.
    day: int = 365
    #: For a profile, its axes after the member's.
    axes: tuple[str, ...] = ()
