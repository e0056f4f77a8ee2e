"""docs/claims.md: every claim with its verdict, and every statement of the paper with its claims."""

import re
from pathlib import Path

import pytest

from routeproof.properties import CATALOGUE
from routeproof.search.checking import refusal
from routeproof.search.runtime.session import Options

PAGE = (Path(__file__).parents[2] / "docs" / "claims.md").read_text("utf-8")
MAP = PAGE.partition("## Every statement of the paper")[2].partition("\n## ")[0]
VERDICTS = dict(re.findall(r"^\| `([a-z0-9-]+)` \|[^|]*\| ([^|]*) \|[^|]*\|$", PAGE, re.MULTILINE))


@pytest.mark.parametrize("name", CATALOGUE)
def test_the_verdict_is_the_one_that_check_must_give(name):
    claim = CATALOGUE[name]
    searched = claim.expected + (f" at n = {claim.expected_at}" if claim.expected_at else "")
    assert VERDICTS[name] == (searched if refusal(claim, Options(engine="proof")) else "proved")


def test_the_map_has_every_numbered_statement_and_every_claim_of_the_papers():
    numbers = re.findall(r"^\| (?:Theorem|Corollary|Lemma|Property) (\d+) \|", MAP, re.MULTILINE)
    assert numbers == [str(number) for number in range(1, 17)]
    named = set(re.findall(r"`([a-z0-9-]+)`", MAP))
    assert {claim.id for claim in CATALOGUE.values() if not claim.ours} <= named <= VERDICTS.keys()
