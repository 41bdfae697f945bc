"""Gaps in a series, and what `check` shows of a file."""

import numpy as np
import pandas as pd
import pytest
from helpers import CHARA, command

import shallows

pytestmark = pytest.mark.filterwarnings("ignore::shallows.InputWarning")


def monthly(*without):
    dates = pd.date_range("2018-01-01", "2021-01-01", freq="MS").strftime("%Y-%m-%d")
    rows = [f"{date},{10 * int(date[5:7])}\n" for date in dates if not date.startswith(without)]
    return "date,Secchi (cm)\n" + "".join(rows)


def load(path, end="2020-12-31"):
    document = {"start": "2018-01-01", "end": end, "lake": {"secchi": {"file": path}}}
    return shallows.load(document | {"plants": {"chara": CHARA}})


def test_one_missed_visit_is_interpolated_without_a_word(write):
    result = shallows.check(load(write(monthly("2019-06"))))
    assert result["forcing.lake.secchi"].sel(time="2019-06-01") == pytest.approx(0.6, abs=0.005)
    assert not any("filled" in note for note in shallows.summary(result)["notes"])


def test_a_long_gap_takes_the_mean_season_and_is_named(write):
    with pytest.warns(shallows.InputWarning, match=r"lake\.secchi.*2018-12-02 to 2019-12-31"):
        result = shallows.check(load(write(monthly("2019"))))
    assert result["forcing.lake.secchi"].sel(time="2019-07-01") == pytest.approx(0.7, abs=0.01)
    assert result["filled.lake.secchi"].sum() == 395


def test_a_series_may_end_three_months_early_and_no_more(write):
    path = write(monthly())
    with pytest.warns(shallows.InputWarning, match="filled"):
        load(path, end="2021-03-31")
    with pytest.raises(shallows.InputError, match=r"data1\.csv.*does not cover the run"):
        load(path, end="2021-05-01")


def test_a_value_for_a_year_holds_all_that_year(write):
    result = shallows.check(load(write("year,secchi\n2018,0.5\n2019,1\n2020,2\n")))
    assert np.array_equal(result["forcing.lake.secchi"], np.repeat([0.5, 1, 2], [365, 365, 366]))


def test_a_secchi_depth_of_zero_is_dropped_with_a_warning(write):
    with pytest.warns(shallows.InputWarning, match="1 Secchi reading"):
        result = shallows.check(load(write(monthly().replace("2019-06-01,60", "2019-06-01,0"))))
    assert result["forcing.lake.secchi"].min() == pytest.approx(0.1)


def test_check_shows_what_was_understood(write):
    write(monthly("2019").replace(",", ";").encode("utf-16"), "secchi.csv")
    text = 'start = 2018-01-01\nyears = 3\nlake.secchi.file = "secchi.csv"\nplants.a.species = "Chara aspera"'
    done = command("check", write(text, "lake.toml"))
    assert done.returncode == 0, done.stderr
    for fact in (
        *("secchi.csv", "utf-16", "semicolons, header on line 1", "Secchi (cm)", "cm (by the file)"),
        *("2018-01-01 to 2021-01-01, 25 dates, longest gap 396 days", "0.1 to 1.2"),
    ):
        assert fact in done.stdout
    assert "2018-12-02 to 2019-12-31" in done.stderr
