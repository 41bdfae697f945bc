"""The days of a run. Day 0 is the first; spin-up years have negative days."""

import datetime
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

YEAR = 365
HALF_YEAR = 182


@dataclass(frozen=True)
class Calendar:
    """Real dates from `start`, or idealised years of 365 days numbered from 1."""

    days: int
    start: datetime.date | None = None
    spin_up: int = 0

    @property
    def first_day(self) -> int:
        """Where the spin-up begins. Its years are idealised on either calendar."""
        return -YEAR * self.spin_up

    def dates(self, days: ArrayLike) -> np.ndarray:
        return np.datetime64(self.start, "D") + np.asarray(days, dtype="timedelta64[D]")

    def day_of(self, dates: ArrayLike) -> np.ndarray:
        """The day of the run on which each date falls."""
        return (np.asarray(dates, "datetime64[D]") - np.datetime64(self.start, "D")).astype(int)

    def day_of_year(self, days: ArrayLike) -> np.ndarray:
        """1 to 365, or to 366 in a real leap year."""
        days = np.asarray(days)
        if self.start is None:
            return days % YEAR + 1
        idealised = (days + self.start.timetuple().tm_yday - 1) % YEAR + 1
        return np.where(days < 0, idealised, day_of_year(self.dates(days)))

    def year(self, days: ArrayLike) -> np.ndarray:
        days = np.asarray(days)
        if self.start is None:
            return days // YEAR + 1
        idealised = self.start.year + (days + self.start.timetuple().tm_yday - 1) // YEAR
        real = self.dates(days).astype("datetime64[Y]").astype(int) + 1970
        return np.where(days < 0, idealised, real)

    def last_years_length(self, days: ArrayLike) -> np.ndarray:
        """How long the year before each day's year was."""
        if self.start is None:
            return np.full(np.shape(days), YEAR)
        return self.day_of_year(np.asarray(days) - self.day_of_year(days))

    def day_in(self, years: ArrayLike, day_of_year: ArrayLike = 1) -> np.ndarray:
        """The day of the run that is this day of each year."""
        years, offset = np.asarray(years, dtype=np.int64), np.asarray(day_of_year) - 1
        if self.start is None:
            return (years - 1) * YEAR + offset
        return self.day_of((years - 1970).astype("datetime64[Y]")) + offset

    def moment(self, when: datetime.date | int, day_of_year: int = 1) -> int:
        """The day of the run for a date, or for a day of a year."""
        if isinstance(when, datetime.date):
            return int(self.day_of(np.datetime64(when)))
        return int(self.day_in(when, day_of_year))

    @property
    def years(self) -> np.ndarray:
        """Every year that the run touches."""
        return np.arange(int(self.year(0)), int(self.year(self.days - 1)) + 1)

    def describe(self) -> str:
        if self.start is not None:
            text = f"{self.start} to {self.dates(self.days - 1)}"
        elif self.days % YEAR:
            text = f"{self.days} days" if self.days > 1 else "one day"
        else:
            text = f"{self.days // YEAR} idealised years"
        return text + (f", after {self.spin_up} years of spin-up" if self.spin_up else "")


def day_of_year(dates: np.ndarray) -> np.ndarray:
    return (dates - dates.astype("datetime64[Y]")).astype(int) + 1


def half_a_year_later(day: float) -> float:
    return (day + HALF_YEAR - 1) % YEAR + 1
