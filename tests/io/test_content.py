"""What a table holds decides how it is read, whatever its columns are called."""

import bz2
import gzip
import io
import lzma
import math
import zipfile

import pandas as pd
import pytest
from helpers import ROOT

from shallows import InputError

DAYS = [f"2020-06-{day:02}" for day in range(1, 15)]
PLAIN = "date,temp (degC)\n2020-06-01,18\n2020-06-02,19\n"


def text(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    "rows",
    [
        [
            (f"{day} 10:0{n}", round(2 * n + 0.31 + 0.013 * i, 3), 20 - n)
            for i, day in enumerate(DAYS)
            for n in range(4)
        ],
        [(day, round(z + 0.11 * i * (z > 1), 2), 20 - z) for i, day in enumerate(DAYS) for z in (0.5, 4)],
        [(f"{day} {hour:02}:00", 0.5 + hour % 3, 20 - hour % 3) for day in DAYS for hour in range(24)],
        [(day, *(("Pohjoinen", 20), ("Etelä", 16))[i % 2]) for i, day in enumerate(DAYS)],
        [(2020, month, 5 + month) for month in range(1, 13)],
    ],
    ids=["sonde", "top and bottom", "profiling buoy", "stations on other days", "months"],
)
def test_a_column_that_tells_series_apart(series, rows):
    with pytest.raises(InputError, match="'xq' tells several series apart"):
        series(text("year,xq,temp", rows))


def test_the_time_of_day_explains_several_rows(series, told):
    rows = [
        (f"{day} {hour:02}:00", 24 * i + hour, 12 + hour // 9 / 10, 10 + hour)
        for i, day in enumerate(DAYS)
        for hour in range(24)
    ]
    logger = text("aika,n,akku,temp (degC)", rows)
    assert (set(series(logger).values()), told(logger)) == ({21.5}, "")
    hourly = text("date,godzina,temp (degC)", [(day, hour, 10 + hour) for day in DAYS for hour in range(24)])
    assert set(series(hourly).values()) == {21.5}
    assert "'godzina' is taken as the hour" in told(hourly)


def test_what_may_be_several_series_is_a_warning(told):
    twice = "date,temp (degC),ph\n2020-06-01,18,7.1\n2020-06-01,19,7.4\n2020-06-02,19,8\n"
    assert "rows that differ in 'ph' are taken together" in told(twice)
    assert told(twice, average=True) == ""
    seasons = [
        (f"{year}-{month}-15", name, value)
        for year in range(2010, 2016)
        for month, name, value in (("01", "cold", 3), ("07", "warm", 21))
    ]
    assert "rows that differ in 'xq' (cold, warm)" in told(text("date,xq,temp", seasons))


def sun(hours, days=DAYS):
    return [
        (f"{day} {hour:02}:30", round(max(0, 600 * math.sin((hour - 5.5) / 12 * math.pi)), 1))
        for day in days
        for hour in hours
    ]


@pytest.mark.parametrize(
    "rows",
    [
        sun(range(24)),
        sun(range(6, 18)),
        sun([0, 3, *range(5, 19), 21]),
        sun(range(11, 24), ["2020-05-31"]) + sun(range(24)) + sun(range(9), ["2020-06-15"]),
    ],
    ids=["whole", "no nights", "uneven", "part of the first and last day"],
)
def test_light_is_a_mean_over_24_hours(series, rows):
    found = series(text("time,solar (W/m2)", rows), "irradiance")
    assert found == pytest.approx(dict.fromkeys(DAYS, 4.57 * 600 / math.pi), rel=0.005)


def test_light_of_a_part_of_the_day(series, told):
    with pytest.raises(InputError, match="must cover the whole day"):
        series(
            text("time,solar (W/m2)", [(time, value / 2) for time, value in sun(range(9, 16))]), "irradiance"
        )
    visits = [(f"{day} {9 + i % 5}:15", 300) for i, day in enumerate(DAYS)]
    assert "one reading, taken by day" in told(text("time,solar (W/m2)", visits), "irradiance")


def test_day_lengths_beside_means_over_24_hours_change_nothing(series):
    case = ROOT / "tests" / "io" / "cases" / "daymet-daylight-mean"
    both = pd.read_csv(case / "right.csv").assign(xq=pd.read_csv(case / "daymet.csv")["dayl (s)"])
    found = series(both.to_csv(index=False), "irradiance")
    assert list(found.values()) == pytest.approx(list(4.57 * both["shortwave (W/m2)"]))


def test_frost_is_not_of_water(series):
    cold = "date,lämpötila\n2020-01-01,-8\n2020-06-02,19\n"
    with pytest.raises(InputError, match="temperature of the air"):
        series(cold)
    assert series(cold, column="lämpötila")["2020-01-01"] == -8


@pytest.mark.parametrize("form", ["%Y,%m,%d", "%d,%m,%Y", "%Y,%j", "%Y.0,%m.0,%d.0"])
def test_parts_of_dates(series, form):
    dates = pd.date_range("2019-01-01", "2020-12-31", freq="11D")
    header = "rok,miesiąc,dzień,temp" if form.count(",") == 2 else "vuosi,päivä,temp"
    assert list(series(text(header, [(date.strftime(form), 9.5) for date in dates]))) == list(
        dates.strftime("%F")
    )


@pytest.mark.parametrize(
    ("written", "date"),
    [
        ("3. marraskuuta 2020", "2020-11-03"),
        ("3 października 2020", "2020-10-03"),
        ("3-ago-2020", "2020-08-03"),
        ("3 juil. 2020", "2020-07-03"),
        ("June 2020", "2020-06-15"),
        ("06/2020", "2020-06-15"),
    ],
)
def test_names_of_months(series, written, date):
    assert list(series(f"date;temp\n{written};9\n")) == [date]


def test_a_word_that_only_starts_like_a_month(series):
    with pytest.raises(InputError, match="'3 marker 2020' is not a date"):
        series("date;temp\n3 marker 2020;9\n")


@pytest.mark.parametrize("options", [{}, {"date_format": "%m/%d/%y"}])
def test_centuries(series, told, options):
    years = [1955, 1968, 1969, 1999, 2000, 2015]
    rows = text("date,temp", [(f"6/25/{year % 100:02}", 18) for year in years])
    assert list(series(rows, **options)) == [f"{year}-06-25" for year in years]
    assert "from 1955-06-25 to 2015-06-25" in told(rows, **options)


def test_a_stray_date(told):
    assert "2200-06-01, on line 2" in told(text("date,temp", [(day, 18) for day in ["2200-06-01", *DAYS]]))


@pytest.mark.parametrize(
    "empty", [",\n" * 1200, "2019-01-01,\n" * 1200, "2019-01-01,NA\n" * 9, "NA,NA\n" * 9], ids=len
)
def test_a_header_above_empty_rows(series, empty):
    found = series(f"date,secchi (ft)\n{empty}2020-06-01,2\n2020-06-02,2\n", "secchi")
    assert list(found.values()) == [0.6096, 0.6096]


def zipped(*names):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.writestr(name, PLAIN)
    return data.getvalue()


@pytest.mark.parametrize("pack", [gzip.compress, bz2.compress, lzma.compress, lambda _: zipped("a.csv")])
def test_compressed_tables(series, pack):
    data = pack(PLAIN.encode())
    assert series(data) == series(PLAIN)
    with pytest.raises(InputError, match=r"cannot be unpacked|not a readable"):
        series(data[:-12])


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (zipped("a.csv", "b.csv"), "zip archive of a.csv, b.csv"),
        (gzip.compress(b"X\n\0\0\0\x03"), "R data"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"<!DOCTYPE html><p>404", "web page"),
        ("<?xml version='1.0'?><kml>".encode("utf-16"), "KML"),
        (b'[{"date": "2020-06-01", "temp": 18}]', "JSON"),
        (b"II*\0\x08", "GeoTIFF"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_other_formats_are_named(series, data, name):
    with pytest.raises(InputError, match=name):
        series(data)
