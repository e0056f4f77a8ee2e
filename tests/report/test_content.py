"""What a report says. The Markdown is read here; the page is made from the same blocks."""

import re
from dataclasses import replace
from itertools import combinations, permutations
from random import Random

import pytest

from routeproof.model import Network, Variant, play_round, start_state
from routeproof.properties import Case, Finding, searchable
from routeproof.report.drawing.exhibit import Exhibit
from routeproof.report.drawing.frames import path_rows, round_frames
from routeproof.report.drawing.placement import RANK_RADIUS, lay_out
from routeproof.report.folder import write_report
from tests.support import report_subjects as subjects


@pytest.fixture
def told(tmp_path):
    def tell(subject, command="routeproof check", left_out=None):
        write_report(tmp_path, subject, command, left_out)
        return (tmp_path / "report.md").read_text(encoding="utf-8")

    return tell


def section(text, title):
    return next(part for part in text.split("\n## ") if title in part.partition("\n")[0])


def test_the_report_opens_with_each_claim_under_its_verdict(told):
    text = told(subjects.catalogue(), left_out={"figure-2": "no engine takes it"})
    expected = {
        "False as printed": ["third-rounds", "monotone", "growth"],
        "Refuted": ["two-rounds"],
        "Proved for every n": ["union"],
        "Hold within a bound": ["third-rounds-repaired", "maximises-red"],
        "Borne out by an example": ["no-equilibrium"],
        "Only sampled": ["three-rounds"],
        "Undecided": ["skeleton"],
    }
    for title, claims in expected.items():
        rows = [line for line in section(text, title).splitlines() if line.startswith("| [")]
        assert [row[3 : row.index("]")] for row in rows] == claims
        assert text.index(title) < text.index("Claim by claim")
    assert "**holds to n = 3** Expected: refuted at n = 5." in section(text, "Hold within a bound")
    assert "no engine takes it" in section(text, "Not checked")


def test_a_repair_carries_its_own_verdict_or_says_that_it_was_not_checked(told):
    result = subjects.third_rounds()
    repair = subjects.holding(result.claim.repair)
    assert f"**holds to n = 3** {repair.claim.statement}" in section(told([result, repair]), "False as printed")
    assert f"**not checked in this report** “{repair.claim.statement}”" in told([result])


def test_a_statement_that_is_false_or_open_is_never_shown_bare(told):
    growth = subjects.growth()
    badly_repaired = replace(growth, claim=replace(growth.claim, repair="two-rounds"))
    for results in (subjects.catalogue(), [badly_repaired, subjects.two_rounds()], [growth]):
        text = told(results)
        for result in results:
            statement = result.claim.statement
            marked = sum(text.count(f"{word}: “{statement}”") for word in ("False", "printed", "Not established"))
            doubtful = result.verdict in ("sampled", "unknown") or result.claim.expected == "refuted"
            assert marked == text.count(statement) * doubtful
            assert statement in text


def test_the_audit_and_the_certification_are_told(told):
    plain = subjects.holding("find-stable", engine="smt")
    text = told([replace(plain, audit="It agrees on 12 cases.", certified=True)])
    assert "**Audit:** It agrees on 12 cases." in text
    assert "**Certified:** A second program confirmed" in text
    assert not {"**Audit:**", "**Certified:**"} & set(told([plain]).split())


def test_a_users_axiom_is_named_beside_the_verdict(told):
    ours = subjects.proved("union")
    theirs = replace(ours, claim=replace(ours.claim, id="mine"), note="The proof assumes much.")
    assert "**proved for every n** The proof assumes much." in section(told([ours, theirs]), "Proved for every n")


def test_a_countermodel_is_drawn_and_is_not_called_a_counterexample(told, tmp_path):
    step = subjects.two_equilibria().witness
    text = told([subjects.holding("skeleton", "unknown", engine="proof", countermodel=step)])
    assert f"**False step:** “{step.claim.statement}”" in text
    assert "(skeleton-countermodel.svg)" in text
    assert not re.search("Counterexample|refuted|replay|Proof", text)
    assert (tmp_path / "skeleton-countermodel.svg").exists()


def test_a_failure_under_a_variant_is_not_called_the_papers(told):
    text = told([subjects.closed_set(), subjects.holding("union")])
    assert "False as printed" not in text
    assert "`--verify never`" in section(text, "Refuted")
    assert "**Variant:** `--verify never`" in text


def test_a_repair_checked_under_another_variant_does_not_count(told):
    result = subjects.third_rounds()
    repair = subjects.holding(result.claim.repair)
    text = told([result, replace(repair, claim=repair.claim.under(verify=2))])
    assert "not checked in this report" in section(text, "False as printed")


def test_a_surprise_is_named_first(told):
    text = told([subjects.holding("union"), subjects.holding("monotone", max_n=5)])
    assert "Not the verdict that was expected: [monotone]" in text.partition("\n## ")[0]


def test_each_claim_has_its_facts_and_its_own_command(told, tmp_path):
    text = told(subjects.catalogue(), "routeproof check growth union --max-n 3 --json --out 'my folder' --jobs 2")
    for fact in (
        "**In the paper:** Theorem 16 †",
        "**Engine:** proof",
        "**Scope:** Every case with up to 3 nodes",
        "**Cases:** 72, of which 43 met the premise",
        "- The kernel is right.",
        "**Reproduce:** `routeproof check growth --max-n 3`",
        "**Minimal:** Fewest nodes, then fewest arcs.",
        "> Whatever the schedule, some packet is undelivered after 1 round.",
    ):
        assert fact in text
    assert (tmp_path / "formulas" / "third-rounds-repaired.smt2").read_text() == "(check-sat)\n"


def test_a_witness_is_not_called_minimal_unless_it_is(told):
    text = told([subjects.reductions()])
    assert text.count("Not shown to be minimal") == 2
    assert "minimality" not in text


def sentences(network, start, order, variant):
    played = play_round(network, start_state(network, start), order, variant)
    return [frame.sentence for frame in round_frames(network, variant, played, 1)]


def test_each_activation_says_why():
    assert sentences(subjects.TWO_PAIRS, dict.fromkeys("abcd", "r"), "abcd", Variant()) == [
        "a chooses b, its first choice, which is valid.",
        "b chooses c, its second choice, since a's path (a → b → r) passes through b itself.",
        "c chooses d, its first choice, which is valid.",
        "d chooses a, its second choice, since c's path (c → d → r) passes through d itself.",
        "The arcs form a cycle, a → b → c → d → a. Undelivered packets may be at a, b, c and d.",
    ]


@pytest.mark.parametrize(
    ("filters", "variant", "ending"),
    [
        ({"a": "b"}, Variant(), "has no arc: nothing is valid, since b's path (b → r) holds b, which a filters."),
        (
            {"a": {"b": "r"}},
            Variant(no_choice="keep"),
            "keeps its arc to b: nothing is valid, since b's path (b → r) holds r, which a filters.",
        ),
        ({"b": "b"}, Variant(validity="printed"), "since b's path (b → r) holds b, which b filters."),
        ({}, Variant(validity=lambda *_: False), "since the validity rule refuses b's path (b → r)."),
    ],
)
def test_the_reason_follows_the_variant(filters, variant, ending):
    network = Network("r", {"a": "b", "b": "r"}, filters)
    assert sentences(network, {"a": "b", "b": "r"}, "ab", variant)[0].endswith(ending)


def test_nodes_that_activate_together_do_not_see_each_other():
    [together, _] = sentences(subjects.DISAGREE, {}, [("a", "b")], Variant(activation="simultaneous"))
    assert together.endswith("b chooses r, its second choice, since a is opaque.")


def exhibit_of(result):
    return Exhibit(result.witness.case, result.witness.finding)


def test_believed_paths_are_held_against_real_ones():
    exhibit = exhibit_of(subjects.third_rounds())
    assert path_rows(subjects.TWO_PAIRS, exhibit.frames[2])[:2] == [
        ("a → b → r", "a → b → c → r", True),
        ("b → c → r", "b → c → r", False),
    ]
    assert path_rows(subjects.TWO_PAIRS, exhibit.frames[5])[0] == ("opaque", "a → b → c → d → a (cycle)", False)


def test_every_order_is_shown_once_under_the_outcome_that_it_really_has():
    exhibit = exhibit_of(subjects.two_rounds())
    network = exhibit.case.network
    assert len(exhibit.forks) > 1
    for fork in exhibit.forks:
        orders = sorted(order for outcome in fork.outcomes for order, _ in outcome.orders)
        assert orders == [",".join(order) for order in permutations("abcd")]
        for outcome in fork.outcomes:
            for order, number in outcome.orders:
                state = exhibit.case.state
                for _, frames in exhibit.tracks[number].stages[1:]:
                    steps = [exhibit.frames[frame].active[0] for frame in frames[:-1]]
                    state = play_round(network, state, steps).after
                assert ",".join(steps) == order
                assert (state.routing, state.packets.nodes) == (outcome.frame.routing, outcome.frame.packets)


def test_a_closed_set_and_an_endless_run_say_why_they_never_end(told):
    closed = told([subjects.closed_set()])
    assert "From the state after round" in closed
    assert "no schedule ever gets out" in closed
    assert "no schedule ever" not in told([subjects.third_rounds()])
    assert "Rounds 2 to 3 repeat for ever" in told([subjects.endless()])


def test_a_run_that_follows_no_packets_claims_no_delivery(told):
    text = told([subjects.endless()])
    assert "packet" not in text
    assert "| 1 | a,b | Every node has a path to the sink. Activated now, a would choose b. |" in text


def test_what_does_not_fit_is_counted(told, monkeypatch):
    monkeypatch.setattr("routeproof.report.drawing.exhibit.MOST_OUTCOMES", 3)
    monkeypatch.setattr("routeproof.report.drawing.exhibit.MOST_ORDERS", 4)
    text = told([subjects.third_rounds()])
    assert "24 orders, 7 outcomes" in text
    assert "and 2 more orders" in text
    assert "4 further outcomes" in text
    assert "every schedule" not in text


def test_a_long_run_is_cut_short_and_says_so(told):
    played = subjects.small_run()
    text = told(replace(played, rounds=played.rounds * 50))
    assert f"Only the first 100 of {len(played.rounds) * 50} rounds" in text


def test_all_of_many_witnesses_are_saved(told, tmp_path):
    result = subjects.two_equilibria()
    text = told([replace(result, witnesses=result.witnesses * 15)])
    assert len(list(tmp_path.glob("*.tex"))) == 15
    assert "(unique-equilibrium-15.json)" in text


def test_a_large_network_gets_a_summary(told, tmp_path):
    text = told(subjects.large_run())
    assert "| 1 | 2,000 | 1,332 | 334 | 668 |" in text
    assert (tmp_path / "index.html").stat().st_size < 50_000
    assert [path.name for path in tmp_path.glob("*.svg")] == ["run-progress.svg"]


def test_a_large_witness_is_still_saved(told, tmp_path):
    claim = replace(searchable("can-deliver"), conclusion=lambda case: Finding(False, "It fails."))
    assert "None: the limit is 40 nodes" in told([subjects.found(claim, Case(subjects.large_run(30).network))])
    assert {path.suffix for path in tmp_path.glob("can-deliver.*")} == {".json", ".dot"}


def test_an_analysis_tells_exact_answers_from_bounds_and_samples(told):
    exact = told(subjects.analysis())
    for words in ("Exactly 2 equilibria", "no schedule is faster", "| a | 1 | 7/3 ≈ 2.33333 |", "(process.prism)"):
        assert words in exact
    sampled = told(replace(subjects.analysis(exact=False), stable_tree=None, unknown={"stable-tree": "Out of time."}))
    for words in ("At least 2 equilibria", "At most 1 round", "Sampled, not exact", "**unknown** Out of time."):
        assert words in sampled
    assert "(delivery-probability.svg)" in sampled


def test_bounds_mark_what_exceeds_the_paper_and_what_was_not_checked(told, tmp_path):
    text = told(subjects.bounds())
    assert [line[:5] for line in text.splitlines() if "**over the bound**" in line] == ["| 5 |"]
    assert r"[2 to 4\*]" in text
    assert "| 3 | never" in text
    assert "Fair-Stabilise" in (tmp_path / "not-me-deliver.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(("n", "degree"), [(2, 1), (3, 2), (4, 3), (5, 4), (6, 5), (7, 6), (9, 4), (16, 3), (30, 3)])
def test_no_label_overlaps_another_or_leaves_the_drawing(n, degree):
    random = Random(n)
    names = ["r", *(f"n{number}" for number in range(1, n))]
    rankings = {
        node: [names[place], *random.sample(sorted(set(names) - {node, names[place]}), degree - 1)]
        for place, node in enumerate(names[1:])
    }
    layout = lay_out(Network("r", rankings, "not-me"))
    ranks = [arc.rank_at for arc in layout.arcs]
    assert all(abs(one - other) >= 2 * RANK_RADIUS for one, other in combinations(ranks, 2))
    assert all(shape.distance(rank) >= RANK_RADIUS for shape in layout.shapes.values() for rank in ranks)
    for arc in layout.arcs:
        assert rankings[arc.tail][int(arc.label) - 1] == arc.head
        assert abs(layout.shapes[arc.tail].distance(arc.curve[0])) < 3
        assert abs(layout.shapes[arc.head].distance(arc.tip)) < 3
        for point in (point - layout.corner for point in arc.points()):
            assert RANK_RADIUS < point.real < layout.size.real - RANK_RADIUS
            assert RANK_RADIUS < point.imag < layout.size.imag - RANK_RADIUS


def test_the_colouring_and_the_held_set_appear_where_they_apply():
    assert exhibit_of(subjects.monotone()).frames[0].colours == {"r": "red", **dict.fromkeys("abcd", "blue")}
    growth = subjects.growth()
    ends = [frame.ringed for frame in exhibit_of(growth).frames if frame.title.startswith("End")]
    assert ends == [played.sets["held"] for played in growth.witness.finding.rounds]
