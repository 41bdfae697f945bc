"""Management options side by side."""

import pytest
from helpers import final

import shallows
from shallows import InputError


def compared(example, changes, **options):
    return shallows.summary(shallows.compare(shallows.load(example, changes), **options))["options"]


def test_each_option_has_the_result_of_its_own_run_and_its_own_margin():
    rows = compared("chara", {"options.turbid": {"lake.extinction": 3.5}}, samples=0)
    assert list(rows) == ["baseline", "turbid"]
    for name, extinction in (("baseline", 2), ("turbid", 3.5)):
        assert rows[name]["outputs"]["plants.chara.biomass"] == pytest.approx(
            final("chara", {"lake.extinction": extinction})["plants.chara.biomass"]
        )
        assert rows[name]["margin_to_collapse"] == pytest.approx(6.59 - extinction, abs=0.05)


def test_options_share_their_random_draws():
    plan = {"noise": {"lake.temperature": 1}, "distributions": {"lake.extinction": {"uniform": [2.0, 7.0]}}}
    noisy = {"uncertainty": plan, "options.same": {"lake.depth": 1.0}}
    rows = compared("chara", noisy, samples=64)
    assert rows["baseline"] == rows["same"]
    assert 0 < rows["same"]["chance_of_collapse"] < 1


def test_cutting_above_the_chara_gives_it_the_lake():
    cut, left = (final("mowing", changes | {"options": None}) for changes in ({}, {"mowing": None}))
    assert cut["plants.chara.biomass"] > 10 * left["plants.chara.biomass"]
    assert cut["lake.nuisance"] < left["lake.nuisance"]


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"mowing.cut.hight": 0.5}, r"(?s)options\.mine.*hight.*height"),
        ({"mowing.cut.zone": {"min_depth": 9}}, r"(?s)options\.mine.*mowing\.cut\.zone"),
        ({"years": 3}, r"options\.mine.*period"),
    ],
)
def test_a_wrong_option_is_refused_by_name(option, message):
    with pytest.raises(InputError, match=message):
        compared("mowing", {"options.mine": option})


def test_a_model_without_seasons_recovers_in_days_and_has_the_margin_of_its_closed_form():
    plan = {"margin": "carp.loss_rate", "up_to": 0.05}
    options = {"slow": {"carp.loss_rate": 0.0006}, "fast": {"carp.loss_rate": 0.01}}
    found = shallows.summary(
        shallows.compare(shallows.load("carp", {"options": options, "compare": plan}), samples=0)
    )
    assert any(text.startswith("The lake has recovered by day ") for text in found["findings"])
    extinct = 0.63 * 0.05 * 1.1**2 / (1.1**2 + 0.18**2)  # a tenth of the stock is left just before this
    assert found["options"]["fast"]["margin_to_collapse"] == pytest.approx(extinct - 0.01, rel=0.02)
