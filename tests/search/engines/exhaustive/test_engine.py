"""The exhaustive engine misses nothing, and its answer does not depend on how the work was done."""

from dataclasses import replace
from itertools import combinations, permutations, product

import pytest

from routeproof.model import InputError, Network, Variant, coordinate, fair_stabilise
from routeproof.properties import CATALOGUE, DELIVERY, Claim, Must, Not, network_alone, searchable
from routeproof.search import check
from routeproof.search.checking import check_in, refusal
from routeproof.search.engines import exhaustive
from routeproof.search.engines.exhaustive import shard
from routeproof.search.engines.exhaustive.accelerators import kernel_for
from routeproof.search.engines.exhaustive.generation import batches
from routeproof.search.engines.exhaustive.kinds import Kinds
from routeproof.search.engines.exhaustive.universe import Universe
from routeproof.search.kernels.packing import ARCS, MET, RANKING
from routeproof.search.result import EngineFault, exit_code
from routeproof.search.runtime.session import Options
from routeproof.search.witness.confirm import confirm
from routeproof.search.witness.document import witness_document


@pytest.fixture
def sweep(warm_session):
    def run(claim, **options):
        with warm_session.using(Options(engine="exhaustive", **options)):
            return check_in(CATALOGUE[claim] if isinstance(claim, str) else claim, warm_session)

    return run


def unaccelerated(claim):
    """The same claim in a wrapper that no kernel recognises, so it is enumerated uncut on the plain model."""
    return replace(claim, conclusion=lambda case: claim.conclusion(case))


def brute_force_networks(n):
    nodes = "abc"[: n - 1]
    options = [
        [ranking for length in range(1, n) for ranking in permutations(sorted({"r", *nodes} - {node}), length)]
        for node in nodes
    ]
    for rankings in product(*options):
        try:
            yield Network("r", dict(zip(nodes, rankings, strict=True)))
        except InputError:
            continue


@pytest.mark.parametrize("n", [2, 3, 4])
def test_the_formula_counts_what_brute_force_finds(n):
    found = list(brute_force_networks(n))
    assert Universe(n).labelled() == len(found)
    assert Universe(n, "size:1").labelled() == len(found) * n ** (n - 1)
    assert Universe(n, "per-neighbour:1").labelled() == sum(n**network.arcs for network in found)
    for arcs in range(n * n):
        assert Universe(n, cut=False, arcs=arcs).labelled() == sum(network.arcs == arcs for network in found)


def test_uncut_generation_gives_each_isomorphism_class_once():
    def renamings(network):
        for order in permutations(network.nodes):
            name = dict(zip(network.nodes, order, strict=True)) | {"r": "r"}
            yield Network("r", {name[node]: [name[hop] for hop in hops] for node, hops in network.rankings.items()})

    classes = [set(renamings(network)) for network in exhaustive.networks(4, cut=False)]
    assert all(one.isdisjoint(other) for one, other in combinations(classes, 2))
    assert set().union(*classes) == set(brute_force_networks(4))


@pytest.mark.parametrize(
    ("universe", "classes", "copies"),
    [(Universe(5), 36_209, 865_152), (Universe(5, symmetry=False), 865_152, 865_152)],
)
def test_shards_partition_the_classes(universe, classes, copies):
    weights = [batch.weights.copy() for part in range(7) for batch in batches(universe, part, 7)]
    assert sum(each.shape[1] for each in weights) == classes
    assert sum(each.sum(axis=1) for each in weights).tolist() == [copies, universe.labelled()]


@pytest.mark.parametrize(
    ("name", "max_n"),
    [("monotone", 5), ("three-rounds", 5), ("growth", 4), ("skeleton", 4), ("size-one-despite-paths", 4)],
)
def test_symmetry_changes_no_verdict_total_or_witness(sweep, name, max_n):
    reduced, full = (sweep(name, max_n=max_n, symmetry=symmetry) for symmetry in (True, False))
    assert reduced.verdict == full.verdict
    assert [replace(size, classes=0) for size in reduced.sizes] == [replace(size, classes=0) for size in full.sizes]
    assert reduced.sizes[-1].classes < full.sizes[-1].classes
    assert list(map(witness_document, reduced.witnesses)) == list(map(witness_document, full.witnesses))


def test_the_number_of_jobs_changes_nothing():
    one, three = (check("two-rounds", engine="exhaustive", jobs=jobs) for jobs in (1, 3))
    assert one.sizes == three.sizes
    assert witness_document(one.witness) == witness_document(three.witness)


@pytest.mark.parametrize(
    "claim",
    [
        searchable("must-deliver"),
        searchable("loop-free").under(filters="not-me"),
        searchable("can-deliver").under(filters="size:1", starts="spanning"),
        searchable("respects-filters").under(filters="size:1"),
        searchable("unique-equilibrium").under(filters="per-neighbour:1"),
        searchable("must-converge", rounds=1).under(filters="not-me", activation="simultaneous"),
        searchable("can-deliver").under(ttl=2, forwarding="during", starts="spanning"),
        searchable("must-converge").under(activation="unfair", filters="not-me", starts="spanning"),
        CATALOGUE["growth"],
    ],
    ids=lambda claim: claim.id,
)
def test_cutting_rankings_loses_no_minimal_witness(sweep, claim):
    cut, uncut = (sweep(each, all_minimal=True) for each in (claim, unaccelerated(claim)))

    def shapes(result):
        networks = [witness.case.network for witness in result.witnesses]
        return sorted((each.n, each.filter_entries, sorted(map(len, each.rankings.values()))) for each in networks)

    assert cut.verdict == uncut.verdict == "refuted"
    assert shapes(cut) == shapes(uncut)


def test_starts_use_the_arcs_that_were_cut(sweep):
    # Of the 8 cut networks, 4 give both nodes both arcs, for 6 sink components each. The other 4 have 3.
    assert sweep("stable-in-n", max_n=3).sizes[-1].cases == 4 * 6 + 4 * 3


def test_a_witness_gets_back_only_the_cut_arc_that_it_needs(monkeypatch):
    def fails_if_a_ranks_b_below_the_sink(nets, counts):
        counts[:] = 1
        counts[:, MET] = ~((nets[:, 1, RANKING] == 1) & (nets[:, 1, ARCS] & 4 != 0))

    monkeypatch.setattr(shard, "counter", lambda kernel, n: fails_if_a_ranks_b_below_the_sink)
    universe = Universe(4, symmetry=False)
    [smallest] = shard.run_shard(kernel_for(CATALOGUE["union"], 4), universe, 0, 1, False).smallest
    network = Kinds(universe).network(smallest.kinds, smallest.restored)
    assert network.rankings == {"a": ("r", "b"), "b": ("r",), "c": ("r",)}


def test_a_premise_that_nothing_meets_is_vacuous(sweep):
    result = sweep(Claim(id="never", premise=lambda case: False, conclusion=lambda case: False), max_n=3)
    assert (result.verdict, exit_code([result])) == ("vacuous", 3)


def test_an_existence_claim_without_a_witness_in_scope_is_unknown(sweep):
    result = sweep("size-one-despite-paths", max_n=3)
    assert (result.verdict, result.max_n, exit_code([result])) == ("unknown", 3, 3)
    assert sweep(CATALOGUE["size-one-despite-paths"].under(starts="empty"), max_n=4).witness is None


def test_a_refutation_beyond_the_scope_is_no_surprise(sweep):
    result = sweep("third-rounds", max_n=4)
    assert (result.verdict, exit_code([result])) == ("holds", 0)


def test_a_claim_that_depends_on_names_is_not_reduced_by_symmetry(sweep):
    claim = Claim(id="names", cases=network_alone, conclusion=lambda case: case.network.rankings["a"] != ("b", "r"))
    assert sweep(claim).witness.case.network.rankings == {"a": ("b", "r"), "b": ("r",)}


def test_a_kernel_serves_a_definition_and_not_an_id():
    assert kernel_for(CATALOGUE["union"], 4)
    assert not kernel_for(replace(CATALOGUE["union"], premise=lambda case: True), 4)
    assert not kernel_for(replace(CATALOGUE["three-rounds"], conclusion=Must(DELIVERY, fair_stabilise)), 4)
    assert not kernel_for(Claim(id="odd", conclusion=Not(Must(DELIVERY, coordinate))), 4)
    assert not kernel_for(searchable("can-deliver").under(validity=lambda *_: True), 4)


def test_a_lost_network_is_a_fault_and_no_verdict(sweep, monkeypatch):
    monkeypatch.setattr(Universe, "labelled", lambda self: 2)
    with pytest.raises(EngineFault, match="add up to 1 networks, not 2"):
        sweep("three-rounds", max_n=2)


def test_a_witness_that_the_plain_model_rejects_is_a_fault():
    claim = CATALOGUE["three-rounds"]
    with pytest.raises(EngineFault, match="the plain model finds none"):
        confirm(claim, claim.cases(Network("r", {"a": ["r"]}), Variant()))


def test_a_scope_out_of_reach_is_refused_with_an_estimate_and_a_way_out(tmp_path):
    reason = refusal(CATALOGUE["three-rounds"], Options(engine="exhaustive", max_n=7))
    assert "about 1e+14 networks" in reason
    assert "--max-n 6" in reason
    claim = CATALOGUE["almost-surely-not-me"]
    assert "--checkpoint" in refusal(claim, Options(engine="exhaustive", max_n=6))
    assert refusal(claim, Options(max_n=6, checkpoint=tmp_path / "file")) is None
    assert "--max-n 5" in refusal(claim, Options(max_n=10**9))
