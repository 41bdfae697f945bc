"""Print the tables of docs/validation.md that set the models beside measurements.

Run: python validation/lakes.py. The scenarios beside this file say where the data are expected.
"""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

import shallows

HERE = Path(__file__).parent
DATA = HERE.parent.parent / "shared" / "data"
FOOT = 0.3048


def show(title, table, digits=2):
    print(f"\n{title}\n\n| {table.index.name} | {' | '.join(table)} |\n{'|---' * (1 + table.shape[1])}|")
    for name, row in table.iterrows():
        print(f"| {name} | {' | '.join(f'{value:.{digits}f}' for value in row)} |")


def wingra():
    surveys = pd.read_csv(DATA / "wingra/dnr_macrophyte_sum.csv", index_col="Year").rename_axis("year")
    table = pd.DataFrame({"surveyed": surveys["Maximum depth of plants (ft) "] * FOOT}).loc[:2019]
    lake = shallows.run(shallows.load(HERE / "wingra.toml"))
    table["Chara"], table["pondweed"] = (
        lake[f"plants.{x}.max_depth"].to_series() for x in ("chara", "pondweed")
    )

    scenario = shallows.load(HERE / "wingra-calibration.toml")
    best = shallows.summary(shallows.calibrate(scenario))["best"]
    table["pondweed, calibrated"] = shallows.run(scenario.set(best))["plants.pondweed.max_depth"].to_series()

    visits = pd.read_csv(DATA / "wingra/ntl31_v9.csv", parse_dates=["sampledate"]).query("lakeid == 'WI'")
    summer = (
        visits[visits["sampledate"].dt.month.between(5, 9)].groupby("year4")["secnview"].mean()[table.index]
    )
    fitted = table.index <= 2012
    line = np.polyfit(summer[fitted], table["surveyed"][fitted], 1)
    table["Secchi regression"] = np.polyval(line, summer)

    squares = table.sub(table["surveyed"], axis=0) ** 2
    table.loc["RMSE to 2012"], table.loc["RMSE from 2013"] = (
        squares[fitted].mean() ** 0.5,
        squares[~fitted].mean() ** 0.5,
    )
    show(f"Lake Wingra's depth limit (m). Calibrated: {best}. Regression: {line}", table)


def veluwe():
    rows = pd.read_csv(
        DATA / "veluwemeer/veluwemeer_waterplanten.csv", sep=";", index_col="CollectieReferentie"
    )
    depth = rows.query("Grootheid == 'DIEPTE'")["WaardeGemeten"] / 100
    cover = rows.query("Grootheid == 'BEDKG' and Parameter == 'SUBMSPTN'")
    samples = pd.DataFrame(
        {
            "depth": depth,
            "cover": cover["WaardeGemeten"],
            "year": cover["CollectieDatumTijd"].str[6:10].astype(int),
        }
    ).dropna()
    lake = shallows.run(shallows.load(HERE / "veluwemeer.toml"))
    at = {name: xr.DataArray(samples[name].to_numpy(), dims="sample") for name in ("year", "depth")}
    modelled = lake[[name for name in lake if name.endswith("_by_depth")]].sel(at, method="nearest")
    columns = {
        "measured cover (%)": samples["cover"].to_numpy(),
        "samples with plants (%)": 100 * (samples["cover"].to_numpy() > 0),
        "modelled as vegetated (%)": 100 * modelled["lake.cover_by_depth"].values,
        "Chara (g/m²)": modelled["plants.chara.biomass_by_depth"].values,
        "pondweed (g/m²)": modelled["plants.pondweed.biomass_by_depth"].values,
    }
    classes = pd.DataFrame(columns).groupby(
        pd.cut(samples["depth"].to_numpy(), [0, 0.5, 1, 1.5, 2, 2.5, 3, 4, 5]), observed=True
    )
    table = classes.mean().assign(samples=classes.size()).rename(lambda each: f"{each.left:g}–{each.right:g}")
    show("Lake Veluwe, at each sample's depth and year", table.rename_axis("depth (m)"), 0)


def pikeperch():
    measured = pd.read_csv(DATA / "fish/Pikeperch age CL.csv").groupby("Age")["Length"]
    table = pd.DataFrame({"fish": measured.size(), "measured": measured.mean(), "SD": measured.std()}).loc[
        1:9
    ]
    alone = {"years": 20, "fish": {"pikeperch": {"species": "pikeperch"}}}
    for name, source in (("fixed growth", alone), ("in `frisian-lakes`", "frisian-lakes")):
        lengths = shallows.run(shallows.load(source))["fish.pikeperch.length_at_age"][-1]
        table[name] = lengths.to_series()
    show("Pikeperch's length (cm) on day 274", table.rename_axis("age"), 0)


def super_individuals():
    labels = ["bream", "pikeperch", "perch", "roach", "ruffe", "smelt"]

    def stocks(each):
        changes = {f"fish.{x}.super_individuals": each for x in labels} | {"spin_up": 0}
        final = shallows.summary(shallows.run(shallows.load("frisian-lakes", changes)))["final"]
        return pd.Series({x: final[f"fish.{x}.biomass"] for x in labels})

    truth = stocks(300)
    table = pd.DataFrame({each: 100 * (stocks(each) / truth - 1).abs() for each in (1, 3, 9, 27)}).T
    show("Error of the final biomass (%), against 300 in a year class", table.rename_axis("in a year class"))


if __name__ == "__main__":
    warnings.simplefilter("ignore", shallows.InputWarning)
    for table in (super_individuals, pikeperch, veluwe, wingra):
        table()
