"""Print the figures on `[water]` in docs/validation.md: python validation/water.py [NAME...]

Errors are root mean squares of log10, so 0.30 is a factor of two.
"""

import sys
import tempfile
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import shallows
from shallows.analysis.running.execution import Execution
from shallows.analysis.running.stepping import spun_up, yearly
from shallows.analysis.tipping.cover.limits import find_limits
from shallows.analysis.tipping.ranges import checked_range
from shallows.api.scenario import setup_of
from shallows.core.protocol import Batch

HERE = Path(__file__).resolve().parent
DATA = HERE.parent.parent / "shared" / "data"
WATER = {"load": 1, "flushing": 10, "fetch": 300}
#: A water counts as vegetated from this cover, and as bare below that one.
VEGETATED, BARE = 0.2, 0.05
#: Shallower (m) than this, a water is more marsh than lake.
MARSH = 0.5
#: Depth, flushing, fetch, and the two critical loads of PCLake+ 6.13.16 with its shipped values and an N:P of 10.
PCLAKE = [
    (2, 20, 1000, 2.01, 1.17),
    (1, 20, 1000, 10.9, 6.33),
    (2, 5, 1000, 1.14, 0.422),
    (2, 20, 300, 4.11, 1.88),
]


def error(modelled, observed):
    return f"{np.sqrt(np.mean(np.log10(np.asarray(modelled) / np.asarray(observed)) ** 2)):.3f}"


def vollenweider(load, flushing, depth):
    """Total phosphorus in mg/l."""
    return load / flushing / (1 + np.sqrt(1000 * depth / flushing / 365))


def left_out(y, *columns):
    """Each value as a regression on all the others has it."""
    x = np.column_stack([np.ones(len(y)), *columns])
    hat = x @ np.linalg.pinv(x)
    return y - (y - hat @ y) / (1 - np.diag(hat))


def waternet():
    lakes = pd.read_csv(DATA / "phosphorus" / "waternet-lakes.csv", index_col="water")
    own = pd.read_csv(DATA / "phosphorus" / "waternet-critical-loads.csv", sep=";", index_col="EAG")
    names = ["Diepte_50P (m)", "Debiet (mm/d)", "Strijklengte (m)"]
    names += ["Helder naar troebel (mg P/m2/d)", "Troebel naar helder (mg P/m2/d)"]
    own = own[names].set_axis(["own_depth", "own_flushing", "fetch", "lost", "regained"], axis=1)
    load = (lakes["low_load_mg_m2_d"] + lakes["high_load_mg_m2_d"]) / 2
    return lakes.join(own[own.index.notna()]).assign(cover=lakes["plant_cover_pct"] / 100, load=load)


def members(depth, flushing, fetch):
    return {"lake.depth": depth, "water.flushing": flushing, "water.fetch": np.nan_to_num(fetch, nan=300)}


def last_year(document, values, path):
    model, batch = setup_of(shallows.load({"years": 1, "water": WATER} | document)).model, Batch.of(values)
    return yearly(model, batch, spun_up(model, batch), np.array([1]), [path])[1][path][:, 0]


def by_day(values):
    model, batch = setup_of(shallows.load({"years": 1, "water": WATER})).model, Batch.of(values)
    return model.advance(batch, spun_up(model, batch), 0, np.arange(365))[1]


def critical_loads(species, values, highest):
    """[lake, lost and regained]"""
    model = setup_of(shallows.load({"water": WATER, "plants": {"plant": {"species": species}}})).model
    batch, along = Batch.of(values), checked_range(model, "water.load", 0.02, highest)
    limits = find_limits(model, batch, along, 0.5, Execution())
    return np.array([limits.pair(index, 1) for index in range(len(batch))])


def arreso():
    """The loads before 1989 are guessed, apart from those of 1973 and 1976."""
    table = pd.read_csv(DATA / "phosphorus" / "arreso.csv", index_col="year")
    seen = table.loc[1989:]
    years = pd.DataFrame(index=pd.RangeIndex(1900, 2022, name="year"))
    guessed = pd.Series({1900: 0.4, 1950: 1.5, 1979: 5.8})
    years["load"] = table["load_mg_m2_d"].combine_first(guessed).reindex(years.index).interpolate()
    years["outflow"] = table["outflow_mm_d"].reindex(years.index).fillna(seen["outflow_mm_d"].mean())
    observed = seen["outflow_total_p_ug_l"] / 1000
    with tempfile.TemporaryDirectory() as folder:
        years.assign(phosphorus=observed).to_csv(file := f"{folder}/arreso.csv")
        scenario = shallows.load(
            {
                "start": "1900-01-01",
                "end": "2021-12-31",
                "lake": {"depth": 3.1},
                "water": {
                    "area": 3987,
                    "load": {"file": file, "column": "load", "unit": "mg/m2/d"},
                    "flushing": {"file": file, "column": "outflow", "unit": "mm/d"},
                },
                "calibrate": {
                    "method": "local",
                    "hold_out_from": 2005,
                    "parameters": {"water.release": [0.0005, 0.02], "water.burial": [1e-5, 0.001]},
                    "observations": [
                        {
                            "output": "water.yearly.phosphorus",
                            "file": file,
                            "column": "phosphorus",
                            "unit": "mg/l",
                        }
                    ],
                },
            }
        )
        (scored,) = shallows.summary(shallows.score(scenario))["errors"]
        fit = shallows.calibrate(scenario)
        fitted = shallows.score(shallows.load(tomllib.loads(fit.attrs["fitted"])))["measured.model"].values
    rule, later = vollenweider(seen["load_mg_m2_d"], seen["outflow_mm_d"], 3.1), seen.index >= 2005
    yield f"Arresø, {scored['count']} years: {scored['log10_rmse']:.3f}; Vollenweider {error(rule, observed)}"
    yield (
        f"fitted to 2004 ({shallows.summary(fit)['best']}), tested after: {error(fitted[later], observed[later])}; "
        f"no change {error(observed[2004], observed[later])}"
    )


def tables():
    for row in shallows.summary(shallows.score(shallows.load(HERE / "water.toml")))["errors"]:
        yield (
            f"{row['source']}, {row['count']} lakes, {row['output']}: {row['log10_rmse']:.3f}, "
            f"bias {row['log10_bias']:+.3f}; their own mean {row['log10_rmse_of_mean']:.3f}"
        )
    us, dutch = pd.read_csv(DATA / "phosphorus" / "us-survey.csv"), waternet().dropna(subset="load")
    for name, lakes, load, depth in (
        ("US survey", us, "load_mg_m2_d", "mean_depth_m"),
        ("Waternet, high estimate", dutch, "high_load_mg_m2_d", "depth_m"),
        ("Waternet, low estimate", dutch, "low_load_mg_m2_d", "depth_m"),
    ):
        rule = vollenweider(lakes[load], lakes["outflow_mm_d"], lakes[depth])
        yield f"{name}, Vollenweider: {error(rule, lakes['total_p_ug_l'] / 1000)}"
    lakes = dutch[dutch["depth_m"] > MARSH]
    for load in ("high_load_mg_m2_d", "low_load_mg_m2_d"):
        values = members(lakes["depth_m"], lakes["outflow_mm_d"], lakes["fetch"]) | {
            "water.load": lakes[load]
        }
        rule = vollenweider(lakes[load], lakes["outflow_mm_d"], lakes["depth_m"])
        own, simple = (
            error(x, lakes["total_p_ug_l"] / 1000)
            for x in (last_year({}, values, "water.yearly.phosphorus"), rule)
        )
        yield f"Waternet's {len(lakes)} deeper than {MARSH} m, {load}, yearly mean: {own}; Vollenweider {simple}"


def chlorophyll():
    """Each water gets the load that gives its measured phosphorus. The table does not say which months its means cover."""
    lakes = waternet()
    flushing = lakes["outflow_mm_d"].fillna(WATER["flushing"])
    values, modelled = members(lakes["depth_m"], flushing, lakes["fetch"]), {}
    for period, days in (("year", slice(None)), ("summer", slice(90, 273))):
        load = lakes["total_p_ug_l"] / 1000 / by_day(values)["water.phosphorus"][:, days].mean(axis=1)
        modelled[period] = by_day(values | {"water.load": load})["water.chlorophyll"][:, days].mean(axis=1)
    for name, chosen in (
        ("bare", lakes["cover"] < BARE),
        (f"bare and deeper than {MARSH} m", (lakes["cover"] < BARE) & (lakes["depth_m"] > MARSH)),
        ("vegetated", lakes["cover"] >= VEGETATED),
    ):
        found, phosphorus = (lakes.loc[chosen, x].to_numpy() for x in ("chlorophyll_ug_l", "total_p_ug_l"))
        y, x = np.log10(found), np.log10(phosphorus)
        own = ", ".join(f"{period} {error(each[chosen], found)}" for period, each in modelled.items())
        fitted, unseen = (
            error(10 ** np.polyval(np.polyfit(x, y, 1), x), found),
            error(10 ** left_out(y, x), found),
        )
        yield f"{chosen.sum()} waters, {name}: {own}; regression {fitted}, each left out {unseen}"


def plants_on_water():
    """Whether cover tells anything about algae at a given phosphorus, or about the rest of the extinction."""
    lakes = waternet().rename(columns={"chlorophyll_ug_l": "chlorophyll", "total_p_ug_l": "total_p"})
    water, samples = (
        pd.read_csv(DATA / "dutch-lakes" / x, parse_dates=["date"]) for x in ("water.csv", "samples.csv")
    )
    water = water[water["date"].dt.month.between(4, 9)]
    summers = water.groupby(["station", water["date"].dt.year]).mean(numeric_only=True)
    summers["cover"] = samples.groupby(["station", samples["date"].dt.year])["cover"].mean() / 100
    summers = summers.dropna(subset=["cover", "chlorophyll", "total_p", "extinction"])
    for name, found in (("Waternet", lakes), ("summers at four Dutch stations", summers)):
        measured = found[found["extinction"] > 0]
        for what, y, x in (
            (
                "log10 of chlorophyll over phosphorus",
                np.log10(found["chlorophyll"] / found["total_p"]),
                np.log10(1 + found["cover"] / 0.3),
            ),
            (
                "extinction that is not algae",
                measured["extinction"] - 0.03 * measured["chlorophyll"],
                measured["cover"],
            ),
        ):
            (slope, _), spread = np.polyfit(x, y, 1, cov=True)
            without, with_cover = (
                np.sqrt(np.mean((left_out(y.to_numpy(), *c) - y) ** 2)) for c in ((), (x,))
            )
            yield (
                f"{name}, {len(y)}, {what}: slope {slope:.2f} ± {spread[0, 0] ** 0.5:.2f}; "
                f"left-out error {without:.3f} without cover, {with_cover:.3f} with"
            )


def pclake():
    depth, flushing, fetch, *theirs = np.transpose(PCLAKE)
    yield f"PCLake+: {np.transpose(theirs).tolist()}"
    for species in ("Chara aspera", "Potamogeton pectinatus"):
        yield f"{species}: {critical_loads(species, members(depth, flushing, fetch), 15).round(3).tolist()}"


def sides():
    """Whether the vegetated waters are below their critical load, and the others above it."""
    lakes = waternet().dropna(subset=["load", "lost"])
    vegetated, values = (
        lakes["cover"] >= VEGETATED,
        members(lakes["depth_m"], lakes["outflow_mm_d"], lakes["fetch"]),
    )
    yield f"{len(lakes)} waters, of which {vegetated.sum()} are vegetated"
    for name, (lost, regained) in (
        ("Waternet's own loads", (lakes["lost"], lakes["regained"])),
        ("Chara", critical_loads("Chara aspera", values, 40).T),
    ):
        right = [int(((lakes["load"] < limit) == vegetated).sum()) for limit in (lost, regained)]
        either = np.where(vegetated, lakes["load"] < lost, lakes["load"] > regained).sum()
        yield f"{name}: right by the load of loss {right[0]}, by that of return {right[1]}, by either {either}"
    cover = last_year({"preset": "field"}, values | {"water.load": lakes["load"]}, "lake.shoot_cover")
    ranks = pd.Series(cover, lakes.index).corr(lakes["cover"], method="spearman")
    yield f"field preset, by its cover: {((cover >= VEGETATED) == vegetated).sum()} right; rank correlation {ranks:.2f}"

    lakes = lakes.dropna(subset="own_depth")
    ours = critical_loads(
        "Chara aspera", members(lakes["own_depth"], lakes["own_flushing"], lakes["fetch"]), 40
    )
    ratios = np.quantile(
        ours / lakes[["lost", "regained"]].to_numpy(), (0.1, 0.5, 0.9), axis=0, method="nearest"
    )
    yield f"ours over Waternet's, with its depth and flushing, {len(lakes)} waters, 10, 50 and 90%: {ratios.T.round(2).tolist()}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", shallows.InputWarning)
    for check in (arreso, tables, chlorophyll, plants_on_water, pclake, sides):
        if check.__name__ in (sys.argv[1:] or [check.__name__]):
            print(f"## {check.__name__}", *check(), sep="\n", flush=True)
