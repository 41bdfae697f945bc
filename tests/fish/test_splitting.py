"""Within a call the kernel keeps sizes, orders and ranks from day to day. None of that may show."""

import numpy as np
import pytest

import shallows
from shallows.api.scenario import setup_of
from shallows.core.protocol import Batch, join


@pytest.mark.parametrize("rule", ["expected", "binomial"])
def test_a_call_a_week_gives_exactly_what_one_call_gives(rule):
    changes = {"super_individuals.mortality": rule, "lake.hectares": 1}  # so small that some die out
    model, batch = setup_of(shallows.load("frisian-lakes", changes)).model, Batch.of()
    days, state, parts = np.arange(7 * 60), model.start(batch), []
    last, records = model.advance(batch, state, 0, days)
    for week in days.reshape(-1, 7):
        state, part = model.advance(batch, state, week[0], week)
        parts.append(part)
    np.testing.assert_equal(state, last)
    np.testing.assert_equal(join(parts, axis=1), records)
