"""What is ambiguous or damaged is refused, with the cause and the mend, and the mend works."""

import pytest

from shallows import InputError

HEAD = "date,temp\n"


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("date,temp\n", "no table of numbers"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (HEAD + "2020-06-01,18\n2020-06-02,warm\n2020-06-03,18\n", r"line 3: 'warm'.*missing = "),
        (HEAD + "2020-06-01,18\n2020-06-02,inf\n2020-06-03,18\n", "line 3: 'inf'"),
        (HEAD + "2020-06-01,18\n2020-06-02,18,5\n2020-06-03,18\n", "line 3.*decimal comma"),
        (HEAD + "2020-06-01,18,5\n2020-06-02,18,5\n", "decimal comma"),
        (HEAD + "2020-06-01,18\n2020-02-30,18\n", "line 3: '2020-02-30'"),
        (HEAD + "2020-O6-01,18\n2020-06-02,18\n2020-06-03,18\n", "line 2: '2020-O6-01'"),
        (HEAD + "2020-06-01,18\n,19\n2020-06-03,18\n", "line 3.*no date"),
        (HEAD + "13/01/2020,18\n01/14/2020,18\n", "line 3.*date_format"),
        (HEAD + '2020-06-01,18\n2020-06-02,"18\n2020-06-03,18\n', "line 3.*quotation mark"),
        (HEAD + "2020-06-01,NA\n2020-06-02,-999\n", "no values"),
        (HEAD + "2020-06-01,18\n2020-06-02,180\n2020-06-03,18\n", "line 3.*impossible"),
        ("year,month,day,temp\n2020,6,1,18\n2020,13,1,18\n", "line 3.*not a date"),
        ("date,top,bottom\n2020-06-01,18,12\n2020-06-02,18,12\n", "column = one of 'top', 'bottom'"),
        ("taken,analysed,temp\n2020-06-01,2020-06-03,18\n2020-06-08,2020-06-09,18\n", 'date = "taken"'),
        ("date,temp,depth\n2020-06-01,,3\n2020-06-02,,3\n", "'temp' has no values"),
        ("date,temp,depth\n2020-06-01,18 C,3\n2020-06-02,19 C,3\n", "line 2: '18 C'"),
        ("date,secchi\n2020-06-01,2\n2020-06-02,3\n", 'looks like Secchi depth.*column = "secchi"'),
        ("visit,temp\n1,18\n2,19\n", "date = "),
        ("date,value,unit\n2020-06-01,18,degC\n2020-06-02,65,degF\n", "several units"),
    ],
)
def test_refused_by_file_and_cause(series, content, message):
    with pytest.raises(InputError, match=rf"lake\.temperature: data1\.csv.*{message}"):
        series(content)


def test_day_or_month_first(series):
    text = HEAD + "01/02/2020,4\n01/03/2020,6\n"
    with pytest.raises(InputError, match=r'ambiguous.*date_format = "%d/%m/%Y" or "%m/%d/%Y"'):
        series(text)
    assert list(series(text, date_format="%d/%m/%Y")) == ["2020-02-01", "2020-03-01"]
    assert list(series(text, date_format="%m/%d/%Y")) == ["2020-01-02", "2020-01-03"]
    assert list(series(text + "13/03/2020,7\n")) == ["2020-02-01", "2020-03-01", "2020-03-13"]


def test_year_and_month_are_not_year_and_day(series):
    text, middles = "year,month,temp\n2020,5,14\n2020,6,18\n", {"2020-05-15": 14, "2020-06-15": 18}
    assert series(text, date=["year", "month"]) == series(text) == middles
    assert series(HEAD + "2020-05,14\n2020-06,18\n") == middles


def test_a_count_of_days_is_not_a_year(series):
    with pytest.raises(InputError, match=r"line 2.*not a date"):
        series("day,temp\n1,4\n180,20\n", date="day")


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [("station", "North", "South"), ("site_no", "1", "2"), ("Boje", "A", "B"), ("Boje", "11", "12")],
)
def test_two_stations(series, name, first, second):
    rows = [
        f"2020-06-0{day},{at},{value}\n" for day in (1, 2, 3) for at, value in ((first, 18), (second, 20))
    ]
    text = f"date,{name},temp\n" + "".join(rows)
    with pytest.raises(InputError, match=rf'where = {{ {name} = "{first}" }}.*average = true'):
        series(text)
    assert set(series(text, where={name: second}).values()) == {20}
    assert set(series(text, average=True).values()) == {19}


def test_two_stations_that_are_visited_on_other_days(series):
    with pytest.raises(InputError, match="North, South"):
        series("date,station,temp\n2020-06-01,North,18\n2020-06-02,South,20\n")


def test_a_selection_that_matches_nothing_offers_the_nearest(series):
    with pytest.raises(InputError, match="Did you mean 'North'"):
        series("date,station,temp\n2020-06-01,North,18\n2020-06-02,South,20\n", where={"station": "Nrth"})


def test_decimal_or_thousands_mark(series):
    text = 'date,irradiance\n2020-06-01,"1,234"\n2020-06-02,987\n'
    with pytest.raises(InputError, match=r"line 2.*decimal ="):
        series(text, "irradiance")
    assert list(series(text, "irradiance", decimal=".").values()) == [1234, 987]


@pytest.mark.parametrize(
    ("key", "usual", "code"),
    [("water_level", 0.2, -99), ("secchi", 1.2, 99), ("extinction", 2, 99.9), ("bicarbonate", 150, 999)],
)
def test_a_code_that_is_a_possible_value(series, key, usual, code):
    text = f"date,value\n2020-06-01,{usual}\n2020-06-02,{code}\n2020-06-03,{usual}\n2020-06-04,{usual}\n"
    with pytest.raises(InputError, match=rf"line 3.*missing = {code}"):
        series(text, key)
    assert set(series(text, key, missing=code).values()) == {usual}


def test_nines_among_like_values_are_values(series):
    text = "date,secchi (cm)\n2020-06-01,80\n2020-06-02,99\n2020-06-03,60\n"
    assert list(series(text, "secchi").values()) == pytest.approx([0.8, 0.99, 0.6])


def test_options_settle_the_layout(series):
    text = "2020-06-01~18~3\n2020-06-02~gone~3\n2020-06-03~19~3\n"
    found = series(text, delimiter="~", header=0, date=1, column=2, missing="gone")
    assert found == {"2020-06-01": 18, "2020-06-03": 19}


@pytest.mark.parametrize("option", [{"delimiter": "\n"}, {"date_format": "%d%d"}, {"encoding": "ansi?"}])
def test_an_option_that_cannot_work_is_named(series, option):
    with pytest.raises(InputError, match=next(iter(option))):
        series(HEAD + "2020-06-01,18\n2020-06-02,19\n", **option)


def test_another_code_page(series):
    data = "date;jezioro;temp\n2020-06-01;Łuknajno;18\n2020-06-01;Śniardwy;20\n".encode("cp1250")
    assert series(data, encoding="cp1250", where={"jezioro": "Łuknajno"}) == {"2020-06-01": 18}


def test_footnotes_and_a_repeated_header_are_not_data(series):
    text = f"{HEAD}2020-06-01,18\n{HEAD}2020-06-02,19\nMean,18.5\n'',''\nSource: the water board\n"
    assert series(text) == {"2020-06-01": 18, "2020-06-02": 19}
