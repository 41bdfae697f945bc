"""The papers' claims that agree go on agreeing, and the others are listed as known differences."""

import pytest
from helpers import ROOT

import shallows
from shallows.published import STUDIES

DIFFERENCES = {
    "chara-depth.widest",
    "competition-states.chara-yields",
    "competition-states.panel-b",
    "competition-sensitivity.significant",
}
FITTED = {"bream-volkerak.level", "frisian-fishery.share"}


@pytest.mark.published
@pytest.mark.parametrize("study", STUDIES)
def test_published_claims(study):
    claims = shallows.summary(shallows.reproduce(study))["claims"]
    ids = {claim["id"] for claim in claims}
    assert ids
    assert {claim["id"] for claim in claims if not claim["agrees"]} == ids & (DIFFERENCES | FITTED)


def test_the_manual_lists_each_difference():
    page = (ROOT / "docs" / "validation.md").read_text(encoding="utf-8")
    assert [claim for claim in DIFFERENCES | FITTED if claim not in page] == []
