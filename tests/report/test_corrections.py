"""docs/corrections.md stays true: its witnesses are read from the page, and judged by the plain model."""

import re
from dataclasses import replace
from itertools import pairwise, permutations
from pathlib import Path

import pytest

from routeproof.model import Network, colour, cycles, fair_stabilise, play_round
from routeproof.model.reduction import Formula, Reduction
from routeproof.properties import CATALOGUE, Case
from routeproof.properties.hardness import WITH_PACKETS, case_of
from routeproof.report.folder import write_report
from routeproof.search.checking import refusal
from routeproof.search.result import Result
from routeproof.search.runtime.session import Options
from routeproof.search.witness.confirm import confirm

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "corrections.md").read_text(encoding="utf-8")


def rows(text, head):
    """The cells of the first table in the text with this head."""
    table = text[text.index(head) :].partition("\n\n")[0]
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]


def printed_witnesses():
    """Each claim that is named above a table of rankings, with that table's case."""
    for text in PAGE.split("**Witness** to ")[1:]:
        opening, table = text.split("\n\n")[:2]
        if table.startswith("| node |"):
            changes = {"validity": "printed"} if "--validity printed" in opening else {}
            for name in re.findall(r"`([a-z][a-z-]*)`", opening):
                claim, cells = CATALOGUE[name].under(**changes), rows(table, "| node |")
                network = Network("r", {node: ranking.split() for node, ranking, _ in cells}, claim.variant.filters)
                case = Case(network, {node: hop for node, _, hop in cells if hop}, claim.variant)
                yield (
                    name + "".join(changes),
                    (claim, replace(case, trees={"other start": {}}) if name == "monotone" else case),
                )


WITNESSES = dict(printed_witnesses())


def test_every_statement_of_the_paper_that_is_false_has_its_correction():
    false = {claim.id for claim in CATALOGUE.values() if claim.expected == "refuted" and not claim.ours}
    assert false <= WITNESSES.keys() | {"reduction-as-printed", "reduction-packets", "third-rounds-stabilise"}
    assert len(WITNESSES) == 6


@pytest.mark.parametrize("name", WITNESSES)
def test_the_witness_refutes_its_claim(name):
    claim, case = WITNESSES[name]
    assert claim.is_witness(claim.judge(case))
    assert claim.expected_at in (0, case.network.n) or name == "growth"  # which shares the one that has room


@pytest.mark.parametrize("name", ["growth", "third-rounds-stabilise"])
def test_without_the_spare_nodes_the_witness_is_a_smallest_one(name):
    claim, (_, case) = CATALOGUE[name], WITNESSES["growth"]
    network = Network("r", {node: case.network.rankings[node] for node in "abe"}, "not-me")
    assert claim.is_witness(claim.judge(Case(network, {"a": "r", "b": "r"}, case.variant)))
    assert claim.expected_at == network.n


def test_the_table_of_all_orders():
    _, case = WITNESSES["third-rounds"]
    told = {order: cycle for orders, cycle in rows(PAGE, "| orders |") for order in orders.split()}
    assert sorted(told) == ["".join(order) for order in permutations("abcd")]
    for order, cycle in told.items():
        [found] = cycles(play_round(case.network, case.state, order, case.variant).after.routing)
        assert "→".join((*found, found[0])) == cycle


def test_the_round_of_fair_stabilise():
    (_, case), order, cycle, held = WITNESSES["growth"], "ebdca", "aeb", "be"
    plays = case.freedom(lambda choose: fair_stabilise(case.network, case.state, case.variant, choose), 0)
    played = next(played for played in plays if played.order == tuple(order))
    assert played.sets["held"] == set(held)
    assert played.after.routing.items() >= set(zip(cycle, cycle[1:] + cycle[0], strict=True))
    assert f"ends with {'→'.join(cycle + cycle[0])} and 𝕆 = {{{', '.join(held)}}}" in PAGE


def test_the_colourings():
    for name in ("monotone", "maximises-red"):
        _, case = WITNESSES[name]
        assert colour(case.network, case.state.clear).red == {"r"}
    network = WITNESSES["monotone"][1].network
    assert colour(network, {"r"}).red == network.everyone


@pytest.mark.parametrize(
    ("fault", "clauses", "told"),
    [
        ("sink-arc", ((1, 1, 1),), "even for (x ∨ x ∨ x)."),
        ("clause-filter", ((1, 1, 1), (-1, 1, 1)), "Take (x ∨ x ∨ x) ∧ (¬x ∨ x ∨ x),"),
    ],
)
def test_each_fault_of_the_reduction_fails_alone_and_its_repair_does_not(fault, clauses, told):
    formula = Formula(1, clauses)
    printed = CATALOGUE["reduction-as-printed"]
    assert told in PAGE
    assert printed.is_witness(printed.judge(case_of(Reduction(formula, 1, frozenset({fault})))))
    assert CATALOGUE["reduction"].judge(case_of(Reduction(formula)))


def test_the_padding_packet_arrives():
    [line] = [line for line in PAGE.splitlines() if line.startswith("d₁→")]
    path = line.translate(str.maketrans("₁₂,ᵀ", "12_T", ".")).split("→")
    reduction = Reduction(Formula(1, ((1, 1, 1), (-1, -1, -1))))
    first = ["d0", "d1", "s2"]
    order = first + [node for node in reversed(reduction.network.nodes) if node not in first]
    assert (order[3], order[-1]) == ("q3_2", "b1")
    claim = CATALOGUE["reduction-packets"]
    assert claim.is_witness(claim.judge(case_of(reduction, WITH_PACKETS, dict(pairwise(path)), [order])))


def test_a_repair_is_called_proved_only_if_it_has_a_proof():
    """The engines' own tests run the proofs and the formulas."""
    states = {name: state for _, _, repair, state in rows(PAGE, "| place |") for name in re.findall("`(.*)`", repair)}
    assert len(states) == 7
    scheduled = re.findall("`([a-z-]*)`", "".join(cell for row in rows(PAGE, "| | the paper |") for cell in row))
    assert len(scheduled) == 10
    for name, state in (states | dict.fromkeys(scheduled, "proved")).items():
        assert CATALOGUE[name].expected == "holds"
        assert (state == "proved") == (refusal(CATALOGUE[name], Options(engine="proof")) is None)


def test_the_page_names_the_repair_that_the_report_cites():
    for _, fails, repair, _ in rows(PAGE, "| place |"):
        for name in re.findall("`(.*)`", fails):
            assert CATALOGUE[name].repair in repair or CATALOGUE[name].repair not in CATALOGUE


def test_the_picture_is_the_one_that_the_product_draws(tmp_path):
    """To renew it: `routeproof check third-rounds --out DIR`, and copy DIR/third-rounds.svg to docs/."""
    claim, case = WITNESSES["third-rounds"]
    write_report(tmp_path, [Result(claim, "refuted", "replay", 5, witnesses=(confirm(claim, [case]),))], "routeproof")
    # Another version of Graphviz may move things a little, and the style sheet serves other drawings too.
    drawn, kept = (
        re.sub(
            r'(?s)="[-\d. MC]*"|transform="[^"]*"|<style>.*</style>',
            "",
            (folder / "third-rounds.svg").read_text("utf-8"),
        )
        for folder in (tmp_path, DOCS)
    )
    assert drawn == kept
