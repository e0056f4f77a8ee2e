"""Holds the reduction's proofs against the plain model: what they take on trust, and what they conclude."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from random import Random

from ....model import Node, Routing, Variant, is_equilibrium, is_stable_tree, play_round, start_state
from ....model.reduction import SINK, Formula, Reduction
from ....model.rounds import control_phase
from ....properties import Case, Claim, hardness
from ....properties.logic.facts import Assumption
from ....properties.logic.graphs import NETWORKS
from ....properties.logic.meanings import Call, Setting, Theorem
from ....properties.logic.terms import Term
from ....properties.logic.worlds import Moment, Worlds, batches
from ....properties.proofs import gadgets, reduction_assignment, reduction_packets, reduction_trees
from .formulas import small_formulas

SIZES = ((3, 3), (3, 4), (4, 3), (5, 5), (10, 10))
"""The variables and clauses of the random formulas. The last has two digits in the names of its nodes."""

ROUNDS = 3
PLAYED_NODES = 45
"""Runs are played on networks of up to this size."""


def audit(claim: Claim, theorem: Theorem, seed: int) -> tuple[bool, str]:
    """Whether the theorem may stand for the claim, and a sentence on what was covered or on what is wrong."""
    fits, account = _described(theorem.setting, claim.variant, seed)
    fault = fits and _not_the_claim(claim, theorem)
    return (False, fault) if fault else (fits, account)


def _not_the_claim(claim: Claim, theorem: Theorem) -> str | None:
    """The predicate must be true where the theorem says so, and the theorem false where the claim would be."""
    for fact in theorem.fact.proof():
        if type(fact) is Assumption:
            return f'The proof assumes "{fact.name}", which is not a listed axiom.'
    for reduction in _twins():
        orders = [reduction.network.nodes] * 2 * (theorem.setting is reduction_packets.SETTING)
        finding = claim.judge(hardness.case_of(reduction, claim.variant, orders=orders))
        if finding is not None and not finding:
            return f"The claim's predicate is false for {reduction.formula}: {finding.clause}"
    for failure, moment in _failures(claim, theorem.setting):
        if Worlds([moment], theorem.setting.readings).truth(theorem.fact.statement) == [True]:
            return f"The theorem says less than the claim: it would allow {failure}."
    return None


def _twins() -> list[Reduction]:
    """A satisfiable and an unsatisfiable formula whose networks have the same nodes."""
    return [Reduction(Formula(1, ((1, 1, 1), (last,) * 3))) for last in (1, -1)]


def _failures(claim: Claim, setting: Setting) -> Iterator[tuple[str, Moment]]:
    """Made-up cases, most of them one formula's network passed off as another's."""

    def passed_off(built: Reduction, told: Reduction) -> Case:
        return replace(hardness.case_of(told, claim.variant), network=built.network)

    def with_tree(case: Case, tree: Routing) -> Moment:
        return Moment([Call(case, reduction_trees.Trees(frozenset({1}), tree, tree), {})])

    satisfiable, contradiction = _twins()
    if setting is reduction_packets.SETTING:
        *_, last = _run(satisfiable, claim.variant, satisfiable.network.nodes.index)
        yield (
            "a padding packet to move for any formula",
            Moment([Call(passed_off(satisfiable, contradiction), last, {})]),
        )
    elif claim.conclusion is hardness.equilibrium_conclusion:
        yield "a tree that is no equilibrium", with_tree(hardness.case_of(satisfiable), {})
    else:
        for failure, built, told in (
            ("a spanning stable tree for an unsatisfiable formula", satisfiable, contradiction),
            ("a satisfying assignment whose tree does not span", contradiction, satisfiable),
        ):
            yield failure, with_tree(passed_off(built, told), built.tree_of({1}))


def _described(setting: Setting, variant: Variant, seed: int) -> tuple[bool, str]:
    random = Random(seed)
    reductions = _reductions(random)
    if setting is reduction_packets.SETTING:
        played = (each for each in reductions[::-2] if each.n <= PLAYED_NODES)
        moments = [moment for each in played for moment in _steps(each, variant, random)]
        meanings, what = (), f"steps of runs from the empty start, on networks of up to {PLAYED_NODES} nodes"
    else:
        moments = [moment for each in reductions for moment in _trees(each, random)]
        meanings, what = _MEANINGS, "pairs of an assignment and a routing graph"
    networks = [moment for each in reductions for moment in _trees(each, random)[:1]]
    own = [axiom for axiom in setting.theory.axioms if axiom not in gadgets.CONSTRUCTION.axioms]
    built = [axiom for axiom in gadgets.CONSTRUCTION.axioms if axiom not in NETWORKS.axioms]
    for axioms, where, notions in ((built, networks, ()), (own, moments, meanings)):
        for worlds in batches(where, setting.readings):
            for axiom in axioms:
                if wrong := worlds.false_instance(axiom.statement):
                    values = "".join(f", {name} = {node}" for name, node in wrong.values.items())
                    return False, f'The proof trusts "{axiom.name}", which is false {_at(wrong.moment)}{values}.'
            for name, formula, in_python in notions:
                for moment, truth in zip(worlds.moments, worlds.truth(formula), strict=True):
                    if truth != in_python(moment.call()):
                        return False, f"The proof and the model disagree on {name} {_at(moment)}."
    return True, (
        f"The construction's description is true of the networks of {len(reductions)} formulas, of up to "
        f"{reductions[-1].n} nodes, and the other trusted statements are true of {len(moments):,} {what}."
    )


_MEANINGS: Sequence[tuple[str, Term, Callable[[Call], bool]]] = (
    (
        "what satisfies a formula",
        gadgets.satisfies_all(reduction_assignment.true),
        lambda call: hardness.formula_of(call.case).satisfied_by(call.result.true_literals),
    ),
    (
        "what a stable tree is",
        reduction_assignment.is_stable_tree(reduction_trees.T),
        lambda call: is_stable_tree(call.network, call.result.any_tree),
    ),
    (
        "what an equilibrium is",
        reduction_assignment.is_equilibrium(reduction_trees.T),
        lambda call: is_equilibrium(call.network, call.result.any_tree),
    ),
)
"""The notions that the theorems are stated in, each with the model's own."""


def _at(moment: Moment) -> str:
    return f"for {hardness.formula_of(moment.call().case)}"


def _reductions(random: Random) -> list[Reduction]:
    """The smallest formulas and some random ones, by size, with 0 to 3 padding nodes."""

    def clause(variables: int) -> tuple[int, ...]:
        return tuple(random.choice((1, -1)) * random.randint(1, variables) for _ in range(3))

    drawn = (Formula(variables, tuple(clause(variables) for _ in range(clauses))) for variables, clauses in SIZES)
    formulas = enumerate((*small_formulas(2, 2), *drawn), start=1)
    return sorted((Reduction(formula, padding=number % 4) for number, formula in formulas), key=lambda each: each.n)


def _trees(reduction: Reduction, random: Random) -> list[Moment]:
    """An assignment's tree is an equilibrium. Less a leaf it is only stable, and with another arc seldom either."""
    case, network = hardness.case_of(reduction), reduction.network

    def less_a_leaf(tree: Routing) -> Routing:
        leaf = random.choice(sorted(tree.keys() - tree.values()))
        return {node: hop for node, hop in tree.items() if node != leaf}

    def redirected(tree: Routing) -> Routing:
        node = random.choice(network.nodes)
        return {**tree, node: random.choice(network.rankings[node])}

    def moment(change: Callable[[Routing], Routing]) -> Moment:
        true = frozenset(random.choice((i, -i)) for i in range(1, reduction.formula.variables + 1))
        tree = reduction.tree_of(true)
        return Moment([Call(case, reduction_trees.Trees(true, tree, change(tree)), {})])

    return [moment(change) for change in (dict, less_a_leaf, redirected)]


def _steps(reduction: Reduction, variant: Variant, random: Random) -> list[Moment]:
    """The orders go roughly along the line, or few nodes would have a choice in so short a run."""
    case, nodes = hardness.case_of(reduction, variant), reduction.network.nodes
    run: list[Call] = []
    for step in _run(reduction, variant, lambda node: nodes.index(node) + random.uniform(0, 3)):
        run.append(Call(case, step, {}, tuple(run)))
    return [Moment(run, number) for number in range(len(run) - 1)]


def _run(reduction: Reduction, variant: Variant, turn: Callable[[Node], float]) -> Iterator[reduction_packets.Step]:
    network = reduction.network
    state, moved = start_state(network, packets=reduction.padding_nodes), False
    for _ in range(ROUNDS):
        order = sorted(network.nodes, key=turn)
        now = state.routing, state.paths
        for node, after in zip(order, control_phase(network, state, order, set(), variant), strict=True):
            yield reduction_packets.Step(*now, moved, node)
            now = dict(after.routing), dict(after.paths)
        yield reduction_packets.Step(*now, moved, SINK)
        played = play_round(network, state, order, variant)
        state, moved = played.after, moved or bool(played.entered)
    yield reduction_packets.Step(state.routing, state.paths, moved, SINK)
