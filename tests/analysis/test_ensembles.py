"""Sensitivity and uncertainty, on functions whose answers are known."""

import math

import numpy as np
import pytest

import shallows
from shallows import InputError, InputWarning


@pytest.fixture(scope="module", autouse=True)
def formulas():
    """Each state relaxes to a formula within the run."""

    def linear(x, p):
        return (3 * p.a + 1.5 * p.b + 0 * p.idle - x.y, 2 * p.c - x.z)

    def ishigami(x, p):
        a, b, c = (p.a - 1) * 2 * math.pi, (p.b - 1) * 2 * math.pi, (p.c - 1) * 2 * math.pi
        return (20 + math.sin(a) + 7 * math.sin(b) ** 2 + 0.1 * c**4 * math.sin(a) - x.y,)

    def fragile(x, p):
        return (math.sqrt(p.a - 0.95) - x.y,)

    ones = dict.fromkeys("abc", 1)
    shallows.define_model("linear", linear, states={"y": 1, "z": 1}, parameters=ones | {"idle": 1})
    shallows.define_model("ishigami", ishigami, states={"y": 1}, parameters=ones)
    shallows.define_model("fragile", fragile, states={"y": 1}, parameters={"a": 1})


def scenario(name, **tables):
    return shallows.load({"format": 1, "days": 300, name: {}} | tables)


def test_klepper_finds_a_linear_models_coefficients_and_clusters():
    result = shallows.sensitivity(scenario("linear"), samples=2000)
    found = shallows.summary(result)
    relative = {path: total / found["total"]["linear.c"] for path, total in found["total"].items()}
    assert relative == pytest.approx(
        {"linear.a": 2 / 3, "linear.b": 1 / 3, "linear.c": 1, "linear.idle": 0}, abs=0.005
    )
    assert found["significant"] == ["linear.c", "linear.a", "linear.b"]
    assert found["clusters"] == [["linear.c"], ["linear.a", "linear.b"]]


def test_sobol_finds_ishigamis_total_indices():
    result = shallows.sensitivity(
        scenario("ishigami", sensitivity={"spread": 0.5}), method="sobol", samples=5 * 4096
    )
    expected = {"ishigami.a": 0.5576, "ishigami.b": 0.4424, "ishigami.c": 0.2437}
    assert shallows.summary(result)["total"] == pytest.approx(expected, abs=0.01)


def test_morris_finds_a_linear_models_slopes():
    result = shallows.sensitivity(scenario("linear", sensitivity={"outputs": ["linear.y"]}), method="morris")
    total = shallows.summary(result)["total"]
    assert total["linear.a"] == pytest.approx(2 * total["linear.b"], rel=1e-5)
    assert total["linear.idle"] == pytest.approx(0, abs=1e-6)


def test_the_effect_on_a_threshold_is_that_of_two_scans():
    path = "plants.chara.max_photosynthesis"
    chara = shallows.load("chara", {"sensitivity.parameters": [path]})
    found = shallows.summary(shallows.sensitivity(chara, along=("lake.extinction", 1, 12)))
    assert found["significant"] == [path]
    assert found["effect"][path] > 0


def test_two_thresholds_of_one_kind_are_followed_apart():
    carp = shallows.load("carp", {"sensitivity": {"parameters": ["carp.efficiency"], "spread": 0.2}})
    result = shallows.sensitivity(carp, along=("carp.loss_rate", 0.01, 0.04))
    assert len(set(result["threshold"].values)) == 3
    # All three loss rates are in proportion to the efficiency.
    np.testing.assert_allclose(result["effect"], 0.2, rtol=0.02)


def test_the_width_of_a_hysteresis_is_that_of_one_species():
    lake = shallows.load("competition", {"sensitivity.parameters": ["plants.pondweed.clearing_biomass"]})
    usual = shallows.sensitivity(lake, along=("lake.extinction", 1, 8))["usual"].to_series()
    assert usual["width of hysteresis"] == usual["pondweed collapse"] - usual["pondweed recovery"]
    # At 2 /m, pondweed's years differ by 0.4% in turn, which is no threshold.
    assert len(usual) == 4


def test_uncertainty_gives_a_linear_models_percentiles_and_amplification():
    plan = {"cv": 0.1, "outputs": ["linear.y"]}
    found = shallows.summary(shallows.uncertainty(scenario("linear", uncertainty=plan), samples=4000))
    deviation = 0.1 * math.hypot(3, 1.5)
    assert found["amplification"]["linear.y"] == pytest.approx(deviation / 4.5 / 0.1, rel=0.03)
    bands = found["percentiles"]["linear.y"]
    assert (bands["50"], bands["95"] - bands["5"]) == pytest.approx((4.5, 2 * 1.645 * deviation), rel=0.04)


def test_the_chance_of_collapse_is_the_share_of_members_beyond_the_threshold():
    plan = {"distributions": {"lake.extinction": {"uniform": [2.0, 12.0]}}}
    dense = {"years": 150, "plants.chara.tubers.initial": 150, "uncertainty": plan}
    found = shallows.summary(shallows.uncertainty(shallows.load("chara", dense), samples=400))
    assert found["chance_of_collapse"] == pytest.approx((12 - 6.59) / 10, abs=0.05)
    assert found["attractors"]["none"] == found["chance_of_collapse"]


def test_a_rare_collapse_is_not_told_as_none():
    changes = {"days": 5000, "carp.loss_rate": 0.0225, "uncertainty.parameters": ["carp.loss_rate"]}
    found = shallows.summary(shallows.uncertainty(shallows.load("carp", changes), samples=2000, cv=0.14))
    assert 0 < found["chance_of_collapse"] < 0.005
    assert "The chance of collapse within the run is under 1%." in found["findings"]


def test_noisy_years_spread_the_members_and_follow_the_seed():
    noisy = shallows.load("chara", {"years": 5, "uncertainty.noise": {"lake.extinction": 0.3}})
    spreads = [
        shallows.summary(shallows.uncertainty(noisy.set({"seed": seed}), samples=32))["cv"][
            "plants.chara.biomass"
        ]
        for seed in (1, 1, 2)
    ]
    assert 0 < spreads[0] == spreads[1] != spreads[2]


def test_members_that_fail_are_counted_and_left_out():
    plan = {"distributions": {"fragile.a": {"uniform": [0.9, 1.1]}}}
    with pytest.warns(InputWarning, match="failed"):
        found = shallows.summary(shallows.uncertainty(scenario("fragile", uncertainty=plan), samples=400))
    assert found["failed"] == pytest.approx(100, abs=25)
    assert np.isfinite(list(found["percentiles"]["fragile.y"].values())).all()
    plan = {"distributions": {"fragile.a": {"uniform": [0.1, 0.2]}}}
    with pytest.raises(InputError, match="failed"):
        shallows.uncertainty(scenario("fragile", uncertainty=plan), samples=20)


def test_a_model_without_populations_can_be_explained_and_says_what_it_may_miss():
    def rates(x, p):
        return (p.load - x.y + p.recycling * x.y / 2,)

    shallows.define_model("fed", rates, states={"y": 1}, parameters={"load": 1}, feedbacks=["recycling"])
    found = shallows.summary(shallows.explain(scenario("fed"), "fed.load", 1, 2, steps=3))
    assert found["zones"] == []
    assert any("one start" in note for note in found["notes"])
