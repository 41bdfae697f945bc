"""Made-up readings in the layouts of agencies, loggers and other programs."""

import datetime
import io

import pandas as pd
import pytest

from shallows import InputError

WARM = {"2020-06-01": 18.5, "2020-06-02": 19.0, "2020-06-13": 21.25}

KNMI = """\
BRON: KONINKLIJK NEDERLANDS METEOROLOGISCH INSTITUUT (KNMI)

YYYYMMDD  = Datum (YYYY=jaar MM=maand DD=dag) / Date (YYYY=year MM=month DD=day)
TG        = Etmaalgemiddelde temperatuur (in 0.1 graden Celsius) / Daily mean temperature in (0.1 degrees Celsius)
Q         = Globale straling (in J/cm2) / Global radiation (in J/cm2)

# STN,YYYYMMDD,   FG,   TG,    Q

  269,20200601,   31,  185, 2592
  269,20200602,     ,  190, 1728
  269,20200603,   40,     ,\x20\x20\x20\x20\x20
"""
KNMI_HOURLY = (
    "# STN         LON(east)   LAT(north)  ALT(m)      NAME\n"
    "# 269         5.520       52.458      -3.70       Lelystad\n"
    "# Q         : Globale straling (in J/cm2) per uurvak\n"
    "# STN,YYYYMMDD,HH,    Q\n"
) + "".join(
    f"  269,2020060{day},{hour:5},{216 * (6 < hour <= 18):5}\n" for day in (1, 2) for hour in range(1, 25)
)

WATERINFO = (
    "MONSTER_IDENTIFICATIE;MEETPUNT_IDENTIFICATIE;GROOTHEID_OMSCHRIJVING;GROOTHEID_ CODE;PARAMETER_ CODE;"
    "EENHEID_CODE;WAARNEMINGDATUM;WAARNEMINGTIJD (MET/CET);LIMIETSYMBOOL;NUMERIEKEWAARDE;ALFANUMERIEKEWAARDE;"
    "KWALITEITSOORDEEL_CODE;BEMONSTERINGSHOOGTE;EPSG;X;Y;TAXON_NAME\r\n"
) + "".join(
    f";Meer midden;{what};;{unit};{date};10:20:00;;{value};{value};{verdict};-100;25831;682311,25;5808123,5;\r\n"
    for what, unit, date, value, verdict in (
        ("Temperatuur;T", "oC", "01-06-2020", "18,5", "Normale waarde"),
        ("Temperatuur;T", "oC", "02-06-2020", "19", "Normale waarde"),
        ("Temperatuur;T", "oC", "03-06-2020", "999999999999", "Hiaat waarde"),
        ("Doorzicht;ZICHT", "dm", "01-06-2020", "4", "Normale waarde"),
        ("Doorzicht;ZICHT", "dm", "02-06-2020", "4,5", "Normale waarde"),
    )
)

USGS = """\
# Data provided for site 05400000
#            TS   parameter     statistic     Description
#        150001       00010     00003     Temperature, water, degrees Celsius (Mean)
#        150002       00065     00003     Gage height, feet (Mean)
#
agency_cd\tsite_no\tdatetime\t150001_00010_00003\t150001_00010_00003_cd\t150002_00065_00003\t150002_00065_00003_cd
5s\t15s\t20d\t14n\t10s\t14n\t10s
USGS\t05400000\t2020-06-01\t18.5\tA\t1.00\tA
USGS\t05400000\t2020-06-02\t19.0\tA\t2.00\tA
USGS\t05400000\t2020-06-03\tEqp\tP\t\t
USGS\t05400000\t2020-06-13\t21.25\tP\tIce\tP
"""

HOBO = """\
"Plot Title: 2001 north buoy"
"#","Date Time, GMT-05:00","Temp, °F (LGR S/N: 2001, SEN S/N: 2001)","Intensity, Lux (LGR S/N: 2001)","Coupler Detached","End Of File (LGR S/N: 2001)"
1,06/01/20 01:00:00 AM,64.400,0.0,Logged,
2,06/01/20 01:00:00 PM,66.200,"1,377.8",,
3,06/02/20 01:00:00 PM,66.200,"12,400.1",,
4,06/13/20 01:00:00 PM,70.250,990.3,,
5,06/13/20 01:07:12 PM,,,,Logged
"""

TOA5 = """\
"TOA5","Raft","CR1000","4021","CR1000.Std.32","CPU:raft.CR1","1877","Daily"
"TIMESTAMP","RECORD","BattV_Min","WTemp_Avg","SlrW_Avg"
"TS","RN","Volts","Deg C","W/m^2"
"","","Min","Avg","Avg"
"2020-06-01 00:00:00",0,12.61,18.5,300
"2020-06-02 00:00:00",1,12.58,19,200
"2020-06-03 00:00:00",2,12.55,"NAN",-7999
"2020-06-13 00:00:00",3,12.5,21.25,"NAN"
"""

GLM = """\
time,Volume,Lake Level,Surface Area,Surface Temp,Light
2020-06-01 24:00:00,3.1e+06,2.5,1.3e+06,18.5,0
2020-06-02 24:00:00,3.1e+06,2.5,1.3e+06,19.0,0
2020-06-13 24:00:00,3.1e+06,2.5,1.3e+06,21.25,0
"""
ENSEMBLR_WEATHER = """\
datetime,Air_Temperature_celsius,Shortwave_Radiation_Downwelling_wattPerMeterSquared,Longwave_Radiation_Downwelling_wattPerMeterSquared
2020-06-01 00:00:00,15.1,300,330
2020-06-02 00:00:00,16.4,200,345
"""
ENSEMBLR_PROFILES = "datetime,Depth_meter,Water_Temperature_celsius\n" + "".join(
    f"{date} 00:00:00,{depth},{value - depth + 0.5}\n" for date, value in WARM.items() for depth in (0.5, 2.5)
)
R_CSV = '"","date","temp"\n"1",2020-06-01,18.5\n"2",2020-06-02,19\n"4",2020-06-03,NA\n"7",2020-06-13,21.25\n'
R_CSV2 = R_CSV.replace(",", ";").replace(".", ",")
R_TABLE = R_CSV.replace('"",', "").replace(",", " ")
R_PRINTED = "        date  temp\n1 2020-06-01 18.50\n2 2020-06-02 19.00\n3 2020-06-13 21.25\n"


@pytest.mark.parametrize("name", ["USGS", "HOBO", "TOA5", "GLM", "R_CSV", "R_CSV2", "R_TABLE", "R_PRINTED"])
def test_temperature_needs_no_options(series, name):
    assert series(globals()[name]) == pytest.approx(WARM)


@pytest.mark.parametrize("name", ["KNMI", "TOA5", "ENSEMBLR_WEATHER"])
def test_radiation_needs_no_options(series, name):
    assert list(series(globals()[name], "irradiance").values()) == pytest.approx([300 * 4.57, 200 * 4.57])


def test_knmi_tenths_of_degrees(series):
    assert series(KNMI, column="TG") == pytest.approx({"2020-06-01": 18.5, "2020-06-02": 19})


def test_knmi_hourly_sums_are_not_taken_for_daily_ones(series):
    with pytest.raises(InputError, match="J/cm2/h"):
        series(KNMI_HOURLY, "irradiance")
    assert list(series(KNMI_HOURLY, "irradiance", unit="J/cm2/h").values()) == pytest.approx([300 * 4.57] * 2)


def test_waterinfo(series):
    data = WATERINFO.encode("cp1252")
    assert series(data, where={"GROOTHEID_CODE": "T"}) == {"2020-06-01": 18.5, "2020-06-02": 19}
    secchi = series(data, "secchi", where={"grootheid_omschrijving": "doorzicht"})
    assert secchi == pytest.approx({"2020-06-01": 0.4, "2020-06-02": 0.45})
    with pytest.raises(InputError, match=r"GROOTHEID_OMSCHRIJVING.*where"):
        series(data)


def test_usgs_gives_its_units_in_the_comments(series):
    levels = series(USGS, "water_level", column="150002_00065_00003")
    assert list(levels.values()) == pytest.approx([0.3048, 0.6096])


def test_a_profile_needs_a_depth_or_leave_to_average(series):
    with pytest.raises(InputError, match=r"Depth_meter.*where.*average"):
        series(ENSEMBLR_PROFILES)
    assert series(ENSEMBLR_PROFILES, where={"Depth_meter": 0.5}) == WARM
    assert series(ENSEMBLR_PROFILES, average=True) == {date: value - 1 for date, value in WARM.items()}


@pytest.mark.parametrize("name", ["KNMI", "ENSEMBLR_WEATHER"])
def test_air_is_not_taken_for_water_unasked(series, name):
    with pytest.raises(InputError, match=r"of the air.*column ="):
        series(globals()[name])


def workbook(engine, **sheets):
    data = io.BytesIO()
    with pd.ExcelWriter(data, engine=engine) as book:
        for name, rows in sheets.items():
            pd.DataFrame(rows).to_excel(
                book, sheet_name=name, header=False, index=False, startrow=1, startcol=1
            )
    return data.getvalue()


@pytest.mark.parametrize("engine", ["openpyxl", "odf"])
def test_workbook_with_real_dates_and_several_sheets(series, engine):
    north = [["Date", "Temp"], *([datetime.datetime.fromisoformat(d), v] for d, v in WARM.items())]
    south = [["Date", "Temp"], [datetime.date(2020, 1, 2), 1.234], [datetime.date(2020, 2, 1), 25]]
    assert series(workbook(engine, About=[["Read me"]], North=north)) == WARM
    both = workbook(engine, North=north, South=south)
    with pytest.raises(InputError, match='sheet = "North"'):
        series(both)
    assert series(both, sheet="south") == series(both, sheet=2) == {"2020-01-02": 1.234, "2020-02-01": 25}
    with pytest.raises(InputError, match="Did you mean 'South'"):
        series(both, sheet="Suth")
    with pytest.raises(InputError, match="not a readable workbook"):
        series(both[:900])
