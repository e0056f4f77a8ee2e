"""Small subjects for reports, one of every shape. Each witness is confirmed by the plain model."""

import os
import shutil
from dataclasses import replace
from fractions import Fraction

import pytest

from routeproof.model import Network, Variant, coordinate, start_state
from routeproof.model.reduction import Formula, Reduction
from routeproof.properties import CATALOGUE, Case, Claim, Finding, searchable
from routeproof.properties.proofs.catalogue import theorem_of
from routeproof.search.network.answers import (
    Analysis,
    Delivery,
    Equilibria,
    Estimate,
    ExactOdds,
    PacketEstimates,
    PacketOdds,
    SampledOdds,
    StableTree,
)
from routeproof.search.network.run import Played
from routeproof.search.result import Result, Size
from routeproof.search.studies.worst_cases import Bound, Bounds, WorstRandom
from routeproof.search.witness.confirm import confirm

AWKWARD_NAMES = ("<b>", "a_b&c%", '"', "\\", "[red]", "Zürich")

TWO_PAIRS = Network("r", {"a": "bcdr", "b": "acdr", "c": "dabr", "d": "cabr"}, "not-me")
CHAIN_AND_PAIR = Network("r", {"a": "b", "b": "acr", "c": "dr", "d": "cr"})
DISAGREE = Network("r", {"a": "br", "b": "ar"}, "not-me")


def found(claim, *cases, minimal="fewest nodes, then fewest arcs"):
    witnesses = tuple(confirm(claim, [replace(case, variant=claim.variant)], minimal=minimal) for case in cases)
    verdict = "witnessed" if claim.exists else "refuted"
    return Result(claim, verdict, "exhaustive", cases[0].network.n, witnesses=witnesses)


def first_found(claim, network):
    return found(claim, confirm(claim, claim.cases(network, claim.variant)).case)


def third_rounds():
    """No schedule, in one round."""
    return found(CATALOGUE["third-rounds"], Case(TWO_PAIRS, dict.fromkeys("abcd", "r")))


def two_rounds():
    """No schedule, in two rounds."""
    return found(CATALOGUE["two-rounds"], Case(CHAIN_AND_PAIR, {"a": "b", "b": "r"}))


def monotone():
    """A colouring, a tree and a set, with no run."""
    network = Network("r", {"a": "d", "b": "cr", "c": "db", "d": "ab"})
    return found(CATALOGUE["monotone"], Case(network, {"c": "b", "b": "r"}, trees={"other start": {}}))


def growth():
    """A run of Fair-Stabilise."""
    return first_found(CATALOGUE["growth"], Network("r", {"a": "bcr", "b": "acr", "c": "abr"}, "not-me"))


def endless():
    """A run with a cycle."""
    return first_found(searchable("must-converge"), DISAGREE.with_filters("empty"))


def closed_set():
    """No schedule ever, after a lead-in."""
    claim = CATALOGUE["almost-surely-empty"].under(verify=0)
    return first_found(claim, DISAGREE.with_filters("empty"))


def two_equilibria():
    return found(searchable("unique-equilibrium").under(filters="not-me"), Case(DISAGREE))


def reductions():
    """Two witnesses to one result, on networks too large for a ring."""

    def spans(case):
        return Finding(False, "This tree leaves nothing out.", trees={"shortest paths": case.network.shortest_tree})

    formulas = (Formula(1, ((1, 1, 1), (-1, 1, 1))), Formula(2, ((1, 2, 2), (-1, 2, 2), (1, -2, -2))))
    cases = (Case(Reduction(formula, 2).network, data={"formula": str(formula)}) for formula in formulas)
    return found(Claim(id="large", conclusion=spans, statement="No tree spans."), *cases, minimal="")


def awkward(names=AWKWARD_NAMES, claim_id="../<i>my claim</i> | *x*"):
    """A run on a line of nodes with these names, each of which filters itself."""
    line = ["r", *names]
    rankings = {node: [*line[place + 2 : place + 3], line[place]] for place, node in enumerate(names)}
    played = played_by_coordinate(Network("r", rankings, "not-me"), {}, 1)

    def fails(case):
        return Finding(False, f"{' and '.join(names)} fail.", played.rounds, sets={names[0]: frozenset(names[:2])})

    return found(Claim(id=claim_id, conclusion=fails, statement=" ".join(names)), Case(played.network))


def holding(name, verdict="holds", **fields):
    sizes = (Size(2, 1, 2, 2, 0, 1), Size(3, 15, 70, 41, 0, 9))
    return replace(Result(CATALOGUE[name], verdict, "exhaustive", 3, 0.5, sizes=sizes), **fields)


def proved(name):
    """The catalogue's proof, with no solver asked."""
    theorem = theorem_of(CATALOGUE[name])
    return Result(CATALOGUE[name], "proved", "proof", None, trusted=theorem.trusted, proof=theorem.fact)


def catalogue():
    """Results of every verdict. Those without a witness are made up: only their telling is under test."""
    return [
        proved("union"),
        holding(
            "third-rounds-repaired",
            trusted=("The kernel is right.",),
            exports={"third-rounds-repaired.smt2": "(check-sat)\n"},
        ),
        holding("three-rounds", "sampled", engine="sampled", sizes=()),
        holding("skeleton", "unknown", note="The time ran out."),
        holding("maximises-red"),
        third_rounds(),
        two_rounds(),
        monotone(),
        growth(),
        found(CATALOGUE["no-equilibrium"], Case(DISAGREE.with_filters("empty"))),
    ]


def played_by_coordinate(network, start, most=4):
    rounds, state = [], start_state(network, start)
    while not state.packets.delivered and len(rounds) < most:
        rounds.append(coordinate(network, state))
        state = rounds[-1].after
    done = state.packets.delivered
    return Played(
        network=network,
        start=start,
        variant=Variant(),
        scheduler="coordinate",
        rounds=tuple(rounds),
        delivered_in=len(rounds) if done else None,
        stopped="delivered" if done else "limit",
        reason="Every packet arrived." if done else "The limit on rounds was reached.",
    )


def small_run():
    return played_by_coordinate(CHAIN_AND_PAIR, {"a": "b", "b": "r"})


def large_run(pairs=1000):
    rankings = {f"{side}{i}": [f"{other}{i}", "r"] for i in range(pairs) for side, other in ("ab", "ba")}
    return played_by_coordinate(Network("r", rankings), {f"a{i}": "r" for i in range(0, pairs, 3)})


def analysis(*, exact=True):
    """The odds are made up."""
    if exact:
        packets = dict.fromkeys("ab", PacketOdds(Fraction(1), Fraction(7, 3)))
        odds = ExactOdds(packets, tuple(1 - Fraction(2, 3) ** t for t in range(1, 13)), 4)
    else:
        packets = dict.fromkeys("ab", PacketEstimates(Estimate(0.99, 0.98, 1), Estimate(2.3, 2.1, 2.5)))
        arrived = tuple(Estimate(p, p - 0.05, p + 0.04) for p in (0.3, 0.6, 0.8, 0.9, 0.95))
        odds = SampledOdds(packets, arrived, 1000, 7, 50, "The network is too large to solve exactly.")
    trees = ({"a": "b", "b": "r"}, {"a": "r", "b": "a"})
    return Analysis(
        DISAGREE,
        {},
        Variant(),
        Equilibria(trees, complete=exact, note="The solver gave up."),
        StableTree(trees[0], largest=exact),
        Delivery(searchable("can-deliver").conclusion(Case(DISAGREE)), fewest=exact),
        odds,
        prism="mdp\n" * exact,
    )


def bounds():
    """The figures are made up."""
    witness = third_rounds().witness
    rows = [
        Bound("not-me", n, "deliver", schedule, lower, upper, n // 3, why, witness if lower > 1 else None, n < 8)
        for n in range(3, 10)
        for schedule in ("best", "paper")
        for lower, upper, why in [(1 + (n > 4), max(1, n // 2), "enumeration" if n < 6 else "half-rounds")]
    ]
    rows += [Bound("empty", n, "stabilise", "best", None if n > 2 else 1, None, None, "") for n in (2, 3)]
    return Bounds(tuple(rows), (WorstRandom("not-me", 3, DISAGREE, {"a": "r"}, "a", Fraction(3, 2), 9),))


WITNESSED = (third_rounds, two_rounds, monotone, growth, endless, closed_set, two_equilibria, reductions, awkward)
SUBJECTS = {
    **{make.__name__: lambda make=make: [make()] for make in WITNESSED},
    **{make.__name__: make for make in (catalogue, small_run, large_run, analysis, bounds)},
    "sampled_analysis": lambda: analysis(exact=False),
}


def needed(tool):
    """The tool's path. Without it a test is skipped, except in CI, where a skip would go unnoticed."""
    path = shutil.which(tool)
    if path is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{tool} is not on PATH")
    return path
