"""Each process of the plant model against a closed form, a published value or a symmetry."""

import numpy as np
import pytest
from helpers import CHARA, PONDWEED, advance, bowl, final, write_grid
from hypothesis import given, settings
from hypothesis import strategies as st

import shallows
from shallows.api.scenario import setup_of
from shallows.core.grid import Geometry
from shallows.core.protocol import Batch
from shallows.kernels.compiler import entry
from shallows.kernels.rows import Rows
from shallows.models.plants import mixing, parameters
from shallows.models.plants.dispersal import disperse, landing_shares
from shallows.models.plants.layout import CELL
from shallows.models.plants.weather import day_length, noon_light

BIOMASS = "plants.chara.biomass"


def daily(changes, source="chara"):
    scenario = shallows.load(source, changes)
    return {
        path: values[0]
        for path, values in advance(scenario, np.arange(setup_of(scenario).model.calendar.days))[1].items()
    }


def test_chara_has_its_published_summer_biomass():
    found = final("chara")
    assert found[BIOMASS] == pytest.approx(190, rel=0.01)
    assert found["plants.chara.vegetative_biomass"] == pytest.approx(123, rel=0.01)


def test_day_length_holds_at_the_equator_in_the_south_and_at_the_poles():
    days = np.arange(1, 366)
    assert day_length(0, days) == pytest.approx(12)
    declination = np.arctan(-np.cos(day_length(52.4, 172) * np.pi / 24) / np.tan(np.radians(52.4)))
    assert np.degrees(declination) == pytest.approx(
        23.277, abs=0.001
    )  # Kirk's series; the true peak is 23.44
    assert day_length(-40, days) == pytest.approx(24 - day_length(40, days))
    assert list(day_length(80, np.array([172, 355]))) == [24, 0]


def test_the_days_light_adds_up_to_the_mean_irradiance():
    assert noon_light(500.0, 16.0) * 2 / np.pi * 16 / 24 == pytest.approx(0.45 * 500)


def test_in_the_dark_plants_lose_what_they_respire():
    changes = {"years": 1, "lake.irradiance": 0, "lake.temperature": 20, "lake.depth": 50}
    found = daily(
        changes
        | {
            "plants.chara.reserve_transfer": 1,
            "plants.chara.seeds.initial": 0,
            "plants.chara.tubers.influx": 0,
        }
    )
    assert found[BIOMASS][182] == pytest.approx(8 * (1 - 0.00193) ** 70, rel=1e-9)


def test_frost_stops_photosynthesis():
    assert daily({"years": 1, "lake.temperature": -1})["plants.chara.photosynthesis"].sum() == 0


def test_a_thinned_stand_lies_on_the_thinning_line():
    found = daily({"years": 5, "plants.chara.seeds": {"initial": 0, "fraction": 0}})
    assert found["plants.chara.number"][-130] == pytest.approx(
        (7000 / found["plants.chara.weight"][-130]) ** (2 / 3)
    )


def test_a_southern_lake_is_a_northern_one_half_a_year_later():
    assert final("chara", {"lake.latitude": -52.4})[BIOMASS] == pytest.approx(
        final("chara")[BIOMASS], rel=0.02
    )
    south = daily({"years": 3, "lake.latitude": -52.4, "plants.chara.tubers.germination_day": 280})[BIOMASS]
    assert south[277] == 0 < south[279]  # the user's own date is left as it is
    assert south[365] > south[364] > 0


def test_polar_night_gives_no_growth_and_no_error():
    assert daily({"years": 1, "lake.latitude": 89})["plants.chara.photosynthesis"][275:].sum() == 0


def test_overwintering_shoots_are_not_replaced_in_spring():
    found = daily({"years": 2, "plants.chara.max_age": 500})
    assert found[BIOMASS][365 + 114] > found[BIOMASS][365 + 112] > 20
    assert np.flatnonzero(found["plants.chara.die_off"]).tolist() == [113 + 499]


def test_switches_take_the_feedbacks_out():
    found = daily({"years": 2, "feedbacks": {"clearing": False, "bicarbonate": False}})
    assert found["lake.local_extinction"] == pytest.approx(2)
    assert found["plants.chara.bicarbonate_factor"][200] == pytest.approx(200 / 230)


def test_a_clear_water_phase_follows_equation_4_5():
    changes = {"years": 1, "feedbacks.clearing": False, "lake.clear_water": {"start": 140, "length": 21}}
    assert daily(changes)["lake.local_extinction"][[138, 139, 159, 160]] == pytest.approx([2, 0.65, 0.65, 2])


def test_a_nutrient_at_its_half_saturation_halves_photosynthesis():
    limited = final("chara", {"lake.nutrient": 0.1, "plants.chara.nutrient_half_saturation": 0.1})
    assert limited[BIOMASS] == pytest.approx(
        final("chara", {"plants.chara.max_photosynthesis": 0.003})[BIOMASS]
    )


def test_drought_kills_the_shoots_and_leaves_the_banks():
    level = {"min": -1.2, "max": 1, "min_day": 220}
    found = daily({"years": 1, "lake.water_level": level, "lake.dry_days": 5})
    first_dry = np.flatnonzero(found["lake.wet_share"] == 0)[0]
    assert np.flatnonzero(found["plants.chara.dried"]).tolist() == [first_dry + 4]
    assert found["plants.chara.seed_bank"][-1] == pytest.approx(2 * 0.8 * (1 - 0.0019) ** 365)


def test_birds_and_harvesters_keep_to_their_rules():
    grazed = daily({"grazing": {"ration": 50, "threshold": 30}, "plants.chara.tubers.grazed_to": 3})
    assert grazed[BIOMASS].max() == pytest.approx(30)
    assert grazed["plants.chara.tuber_bank"][-1] == 3
    for holling, response in (
        (1, lambda v: v),
        (2, lambda v: v / (v + 10)),
        (3, lambda v: v**2 / (v**2 + 100)),
    ):
        found = daily({"years": 1, "harvest": {"rate": 0.01, "holling": holling}})
        taken = found["lake.yield"][200]
        assert taken == pytest.approx(0.01 * response(found[BIOMASS][200] + taken))


def test_a_cut_takes_what_is_above_it_and_regrowth_takes_time():
    lake = {
        "years": 1,
        "lake": {"depth": 1.2, "extinction": 1},
        "plants": {"chara": CHARA, "pondweed": PONDWEED},
    }
    found = daily({"mowing.cut": {"day": 200, "below_surface": 0.7}}, lake)
    assert found["plants.chara.mown"].sum() == 0 < found["plants.pondweed.mown"][199]
    assert found["plants.pondweed.length"][[198, 199]] == pytest.approx([1.2, 0.5])
    assert 0.5 < found["plants.pondweed.length"][202] < 0.7


def test_a_zone_limits_the_cut(tmp_path):
    depth, mask = (
        write_grid(tmp_path / "d.asc", np.ones((4, 4))),
        write_grid(tmp_path / "m.asc", [[1, 0], [0, 0]], 10),
    )
    whole = {"years": 1, "lake.depth": {"file": depth}, "mowing.cut": {"day": 200, "height": 0.1}}
    corner = [[1000, 2010], [1010, 2010], [1010, 2020], [1000, 2020]]
    for zone in ({"file": mask}, {"polygon": corner}):
        assert final("chara", whole | {"mowing.cut.zone": zone})["lake.yield"] == pytest.approx(
            final("chara", whole)["lake.yield"] / 4
        )


def test_dispersal_keeps_mass_and_lands_nine_tenths_within_the_radius():
    geometry = Geometry(np.ones((301, 301), bool), (1.0, 1.0))
    shares = landing_shares(geometry, 30.0)
    offsets = np.arange(len(shares)) - len(shares) // 2
    assert shares.sum() == pytest.approx(1, abs=1e-9)
    assert shares[np.hypot(*np.meshgrid(offsets, offsets)) <= 30].sum() == pytest.approx(0.9, abs=0.002)
    rng = np.random.default_rng(1)
    distance, angle = np.abs(rng.normal(0, 30 / 1.6449, 10**6)), rng.uniform(0, 2 * np.pi, 10**6)
    at_home = np.mean((np.abs(distance * np.cos(angle)) < 0.5) & (np.abs(distance * np.sin(angle)) < 0.5))
    assert shares.max() == pytest.approx(at_home, rel=0.03)
    source = np.zeros(301 * 301)
    source[0] = 1
    assert disperse(geometry, landing_shares(geometry, 5.0), source)[-1000:].max() == 0


@pytest.mark.parametrize("distance", [4.0, 7.0, 26.0, 1e4])
def test_a_cell_mixes_with_exactly_the_wet_cells_in_reach(distance):
    rng = np.random.default_rng(0)
    geometry = Geometry(np.isfinite(bowl(20, 30)) & (rng.random((20, 30)) < 0.9), (5.0, 3.0))
    rows, columns = np.nonzero(geometry.inside)
    extinction, wet = rng.uniform(1, 5, len(rows)), rng.random(len(rows)) < 0.8
    near = (np.hypot(3.0 * (rows - rows[:, None]), 5.0 * (columns - columns[:, None])) <= distance) & wet
    expected = np.where(wet, near @ extinction / np.maximum(near.sum(axis=1), 1), extinction)

    room = mixing.neighbours(geometry.inside, mixing.half_widths(geometry, distance), 1)
    cells = Rows.zeros(CELL, len(room.places))
    cells.extinction, cells.dry_days = (np.resize(x, room.places.shape) for x in (extinction, ~wet))
    mixed(room, cells)
    np.testing.assert_allclose(cells.extinction.ravel()[: len(rows)], expected, rtol=1e-12)


@entry(cache=False)
def mixed(room, cells):
    for pack in range(len(cells)):
        mixing.note_water(room, pack, 0, cells[pack])
    mixing.add_along_rows(room)
    for pack in range(len(cells)):
        mixing.count_neighbours(room, pack, cells[pack])
        mixing.mix(room, pack, 0, cells[pack], cells[pack].mixed)


def test_a_bare_part_of_a_large_lake_brings_todays_open_water_to_the_mix(tmp_path, monkeypatch):
    depth = np.where(np.arange(64)[:, None] < 32, 1.0, np.full(16, 30.0))
    scenario = shallows.load(
        "chara",
        {
            "years": 3,
            "lake.depth": {"file": write_grid(tmp_path / "d.asc", depth), "unit": "m"},
            "lake.mixing_distance": 40,
            "lake.extinction": {"min": 2, "max": 5, "min_day": 120},
            "plants.chara.tubers.influx": 0,  # or the deep half would never be quite bare
        },
    )
    model, batch = setup_of(scenario).model, Batch.of()
    start = {name: array * (depth.ravel() == 1) for name, array in model.start(batch).items()}
    whole = model.advance(batch, start, 0, np.array([182, 900]))[1]["lake.biomass"]
    monkeypatch.setattr("shallows.models.plants.block.BLOCK_CELLS", 16)
    np.testing.assert_allclose(model.advance(batch, start, 0, np.array([182, 900]))[1]["lake.biomass"], whole)


def test_mixing_between_kernel_calls_equals_mixing_inside_and_block_size_does_not_matter(
    tmp_path, monkeypatch
):
    for distance in (0, 20):
        changes = {
            "years": 2,
            "lake.depth": {"file": write_grid(tmp_path / "d.asc", bowl(24, 34))},
            "lake.mixing_distance": distance,
            "lake.water_level": {"min": -0.4, "max": 0.2, "min_day": 200},
        }
        whole = daily(changes, "competition")
        with monkeypatch.context() as patch:
            patch.setattr("shallows.models.plants.block.BLOCK_CELLS", 16)
            for path, values in daily(changes, "competition").items():
                np.testing.assert_allclose(values, whole[path], rtol=1e-10, atol=1e-12, err_msg=path)


def test_welfare_is_scored_by_cell_so_zoning_can_beat_a_compromise():
    lake = {
        "lake.depth": {"min": 0.99, "max": 1.01, "cells": 16},
        "lake.nuisance_depth": 1,
        "welfare.preset": "canopy",
    }
    zoned = final("chara", lake | {"harvest": {"rate": 0.1, "zone": {"min_depth": 1}}})
    even = final("chara", lake | {"harvest.rate": 0.0085})
    halves = [
        final(
            "chara", lake | {"lake.depth": {"min": low, "max": low + 0.01, "cells": 8}, "harvest.rate": rate}
        )
        for low, rate in ((0.99, 0), (1, 0.1))
    ]
    assert zoned["welfare.total"] == pytest.approx(np.mean([half["welfare.total"] for half in halves]))
    assert even["welfare.total"] < zoned["welfare.total"] - 0.1
    costly = final("chara", lake | {"harvest.rate": 0.0085, "welfare.harvest_cost": 0.001})
    assert costly["welfare.total"] == pytest.approx(even["welfare.total"] - 0.001 * even["lake.yield"])


@pytest.mark.parametrize(("extinction", "holder"), [(4.05, "chara"), (4.95, "pondweed"), (7.2, None)])
def test_in_the_competition_example_chara_yields_to_pondweed_near_the_published_place(extinction, holder):
    bed = {"plants.chara.seeds.initial": 50, "plants.chara.tubers.initial": 80}
    found = final("competition", bed | {"lake.extinction": extinction, "years": 150})
    dense = [name for name in ("chara", "pondweed") if found[f"plants.{name}.biomass"] > 50]
    assert dense == ([holder] if holder else [])


def any_value(parameter):
    return st.floats(parameter.low, min(parameter.high, 1e4))


NUMBERS = {
    f"{section.name.replace('*', 'chara')}.{parameter.name}": any_value(parameter)
    for section in (parameters.LAKE, parameters.SPECIES, parameters.GRAZING, parameters.HARVEST)
    for parameter in section.parameters
    if parameter.kind in ("number", "day", "forcing", "depth") and parameter.name != "secchi"
}


@pytest.mark.filterwarnings("ignore::shallows.InputWarning")
@settings(max_examples=300)
@given(
    st.lists(st.sampled_from(sorted(NUMBERS)), max_size=8, unique=True).flatmap(
        lambda paths: st.fixed_dictionaries({p: NUMBERS[p] for p in paths})
    )
)
def test_any_valid_scenario_stays_finite_and_non_negative(changes):
    try:
        found = daily(changes | {"years": 3}, "competition")
    except shallows.InputError:
        return
    for path, values in found.items():
        assert np.isfinite(values).all(), path
        assert values.min() >= 0, path


@pytest.mark.parametrize("lowest_on", [20, 200])
def test_welfare_is_a_mean_over_each_days_own_wet_area(lowest_on):
    lake = {
        "lake.depth": {"min": -1, "max": 1, "cells": 20},
        "years": 2,
        "plants.chara.max_photosynthesis": 0,
    }
    lake |= {
        "welfare.groups.boats": {"falls_at": 1e4},
        "lake.water_level": {"min": -0.5, "max": 0.5, "min_day": lowest_on},
    }
    assert final("chara", lake)["welfare.boats"] == pytest.approx(1, abs=1e-4)
    yearly = advance(shallows.load("chara", lake), [364, 729], {"lake.water_level": [-0.3, 0.3]})[1]
    assert yearly["welfare.boats"] == pytest.approx(np.ones((2, 2)), abs=1e-4)


def test_a_group_cannot_take_an_outputs_name():
    with pytest.raises(shallows.InputError, match="names an output"):
        shallows.load("chara", {"welfare.groups.nuisance": {"falls_at": 10}})
