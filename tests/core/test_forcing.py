import datetime

import numpy as np
import pytest

from shallows import InputError
from shallows.core import forcing
from shallows.core.calendar import Calendar

RUN = Calendar(4 * 365 + 1, datetime.date(2001, 1, 1), spin_up=2)


def readings(first, last, every=14, without=("", "")):
    dates = np.arange(first, last, every, dtype="datetime64[D]")
    dates = dates[(dates.astype(str) < without[0]) | (dates.astype(str) > without[1])]
    return forcing.Readings(dates, 10 + 8 * np.sin(dates.astype(int) * 2 * np.pi / 365.25))


def test_the_real_calendar_has_leap_days_and_the_spin_up_has_none():
    assert RUN.day_of_year(RUN.days - 1) == 366
    assert list(RUN.day_of_year([-730, -366, -1, 0])) == [1, 365, 365, 1]
    assert list(RUN.years) == [2001, 2002, 2003, 2004]
    assert RUN.dates(RUN.day_in(2004, 183)) == np.datetime64("2004-07-01")


def test_a_spin_up_leads_up_to_a_start_in_mid_year():
    assert list(Calendar(400, datetime.date(2001, 10, 1), 1).day_of_year([-365, -1, 0])) == [274, 273, 274]


def test_a_wave_has_its_extremes_where_asked():
    season = forcing.wave(1.1, 18.8, 23).season
    assert (season.argmin() + 1, season.min()) == (23, pytest.approx(1.1))
    assert season.max() == pytest.approx(18.8, abs=1e-3)


def test_short_gaps_are_interpolated_without_a_word():
    given = readings("2000-12-20", "2005-01-20", every=30)
    made = forcing.series(given, RUN)
    assert made.notes == ()
    assert made.on(RUN, np.array([3]))[0] == pytest.approx(given.values[:2].mean())


def test_a_long_gap_gets_the_mean_season_and_is_named():
    made = forcing.series(readings("2000-12-20", "2005-01-20", without=("2002-02-01", "2002-12-01")), RUN)
    assert "2002-01-31 to 2002-12-03" in made.notes[0]
    days = np.arange(RUN.days)
    truth = 10 + 8 * np.sin(RUN.dates(days).astype(int) * 2 * np.pi / 365.25)
    assert np.abs(made.on(RUN, days) - truth).max() < 0.2


def test_a_series_may_start_three_months_late_but_no_more():
    assert "2001-01-01 to 2001-03-24" in forcing.series(readings("2001-03-25", "2005-01-20"), RUN).notes[0]
    for first, last in (("2001-04-20", "2005-01-20"), ("2000-01-01", "2004-09-01")):
        with pytest.raises(InputError, match="does not cover the run"):
            forcing.series(readings(first, last), RUN)
    with pytest.raises(InputError, match="does not cover the run"):
        forcing.series(readings("1995-01-01", "2010-01-01", without=("1999", "2007")), RUN)


def test_spin_up_has_the_mean_season_of_the_first_years():
    dates = np.arange("2001-01-01", "2021-01-01", 10, dtype="datetime64[D]")
    made = forcing.series(forcing.Readings(dates, np.where(dates < np.datetime64("2008"), 4.0, 1.0)), RUN)
    assert made.on(RUN, np.arange(-730, 0)) == pytest.approx(4)


def test_a_season_that_was_never_sampled_is_pointed_out():
    dates = np.array(
        [f"{year}-{month:02}-15" for year in range(2000, 2006) for month in (5, 6, 7, 8, 9)], "datetime64[D]"
    )
    assert (
        "no year has readings" in forcing.series(forcing.Readings(dates, np.ones(len(dates))), RUN).notes[0]
    )


def test_a_dated_step_applies_from_its_date_to_the_end():
    dates = np.array(["2001-01-01", "2002-07-01"], "datetime64[D]")
    made = forcing.steps(forcing.Readings(dates, np.array([0.0, 3.0])), RUN)
    assert list(made.on(RUN, RUN.day_of(["2002-06-30", "2002-07-01", "2004-12-31"]))) == [0, 3, 3]
