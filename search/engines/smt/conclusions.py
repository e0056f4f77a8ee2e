"""A claim made of `Must`, `Can` or `AtMost` with built-in parts, as a question. It does not matter who wrote it.

One run can decide each of the three: a run that misses the goal, meets it, or has too many faults. So a witness is a
case with a deciding run, which is one formula, or a case with none, which takes refinement.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import permutations
from math import floor

from ....model import Scheduler, Undecided, any_order, coordinate
from ....properties import AtMost, Can, Case, Claim, Must, Not, every_start, network_alone
from ....properties.claim import no_premise
from ....properties.runs import resolve
from ....properties.searchable import starts_without_a_loop
from ....properties.size_one import everyone_has_an_accepted_path
from ....properties.spaces import clear_sets, sink_components
from ...solvers.cnf import FALSE, TRUE, Lit
from .forests import some_spanning_tree
from .moments import FAULTS, FAULTS_OF_COLOURS, FAULTS_OF_HELD, GOALS, Moment, Outline, Test
from .network import AnyNetwork
from .question import Question
from .runs import SCHEDULERS, SUPPORT, Runs

MAX_ROUNDS = 100
"""Each round is written out."""

_SPACES = (every_start, sink_components, clear_sets, network_alone)
_PREMISES = (no_premise, starts_without_a_loop, everyone_has_an_accepted_path)


@dataclass(frozen=True)
class AboutRuns:
    """A conclusion that the solver can read."""

    plain: Must | Can | AtMost
    truth: bool = False
    """The value that `plain` has on a witness."""

    @property
    def scheduler(self) -> Scheduler:
        return any_order if isinstance(self.plain, Can) else self.plain.scheduler

    @property
    def by_one_run(self) -> bool:
        """Whether a witness is a case with a deciding run."""
        return self.truth == isinstance(self.plain, Can)

    @property
    def test(self) -> Test | None:
        if not isinstance(self.plain, AtMost):
            return next((gate for goal, gate in GOALS if goal == self.plain.goal), None)
        own = FAULTS_OF_COLOURS if self.scheduler is coordinate else FAULTS_OF_HELD
        known = FAULTS if self.scheduler is any_order else (*FAULTS, *own)
        return next((gate for fault, gate in known if fault is self.plain.fault), None)

    def rounds(self, n: int) -> int:
        rounds = resolve(self.plain.within, n)
        if type(rounds) is not int or not 0 <= rounds <= MAX_ROUNDS:
            raise Undecided(f"the solver takes a whole number of rounds up to {MAX_ROUNDS}, not {rounds} at n = {n}")
        return rounds

    def decided_by(self, run: Sequence[Outline]) -> Lit:
        """Whether the run, which begins with the start, is a deciding one."""
        cnf, test = run[0].cnf, self.test
        assert test is not None
        rounds = [test(after) for after in run[1:]]
        if isinstance(self.plain, AtMost):
            return cnf.k_or_more(rounds, floor(resolve(self.plain.limit, run[0].n) or 0) + 1) if rounds else FALSE
        return cnf.any_of(rounds) if isinstance(self.plain, Can) else -cnf.any_of(rounds)


def read(claim: Claim) -> AboutRuns | str:
    """The claim's conclusion, or why the solver cannot take the claim."""
    plain, truth = claim.conclusion, claim.exists
    # A subclass may mean something else.
    while isinstance(plain, Not) and type(plain) is Not:
        plain, truth = plain.conclusion, not truth
    if not isinstance(plain, Must | Can | AtMost) or type(plain) not in (Must, Can, AtMost):
        return "the solver reads Must, Can, AtMost and the first-order language, and this conclusion is none of them"
    about = AboutRuns(plain, truth)
    unknown = {
        "scheduler": about.scheduler not in SCHEDULERS,
        "fault" if isinstance(plain, AtMost) else "goal": about.test is None,
        "premise": claim.premise not in _PREMISES,
        "space of cases": claim.cases not in _SPACES,
    }
    if part := next((name for name, is_unknown in unknown.items() if is_unknown), None):
        return f"the solver has no encoding of this claim's {part}"
    if flag := claim.variant.beyond(SUPPORT):
        return f"the solver does not encode this value of {flag}"
    if about.scheduler is not any_order and claim.variant.activation != "fair":
        return "the solver plays a built-in scheduler under fair activation only"
    if claim.cases is network_alone and claim.variant.starts == "spanning":
        return "the claim's cases have no start, so none has a spanning one"
    if plain.within is None and (about.by_one_run or not isinstance(plain, Can)):
        return "the solver needs a bound on the rounds, as in `within=3` or --rounds 3"
    if isinstance(plain.within, int) and plain.within > MAX_ROUNDS:
        return f"the solver writes out each round, and takes {MAX_ROUNDS} at most"
    return about


def question(n: int, claim: Claim, assume: Callable[[Moment], None] | None = None) -> Question:
    """Every round, from a real start. `assume` may add what is already known of the end of a round."""
    about = read(claim)
    assert isinstance(about, AboutRuns)
    runs = Runs(n, claim.variant, about.scheduler, names=claim.names)
    network, cnf = runs.network, runs.network.cnf
    for member in runs.start.members[1:] if claim.cases is network_alone else ():
        cnf.add(-member)
    accepted = claim.premise is everyone_has_an_accepted_path
    premise = cnf.all_of(_has_accepted_path(network, v) for v in network.nodes if accepted)
    witness = TRUE
    if about.by_one_run or about.scheduler is not any_order:
        run = runs.any_run(about.rounds(n))
        for after in run[1:]:
            if assume is not None:
                assume(after)
        # A scheduler with no order is put to the plain model, which says so.
        witness = cnf.either(about.decided_by(run) * (1 if about.by_one_run else -1), *(each.stuck for each in run))
    refine = None if about.by_one_run else partial(_learn, about, runs)
    return Question(network=network, premise=premise, witness=witness, start=runs.start.hop, refine=refine)


def _learn(about: AboutRuns, runs: Runs, case: Case) -> bool:
    """If the plain model finds a deciding run, then those very orders must decide nothing, as for every witness."""
    finding, network = about.plain(case), runs.network
    if finding.holds == about.truth:
        return False
    if about.scheduler is any_order:
        network.cnf.add(-about.decided_by(runs.known([played.order for played in finding.rounds])))
    else:  # on another network the scheduler might not play those orders, so only this case can be ruled out
        arcs = zip(network.names, runs.start.hop, strict=True)
        start = [pin for name, hops in arcs for pin in network.pinned(hops, [case.start.get(name)])]
        network.cnf.require(start, -network.is_exactly(case.network))
    return True


def _has_accepted_path(network: AnyNetwork, node: int) -> Lit:
    """The path is the node's own in a spanning tree that the solver picks, so this may be required but not denied."""
    cnf, tree = network.cnf, some_spanning_tree(network)
    return -cnf.any_of(
        cnf.both(tree.below[node][x], tree.hop[x][w], tree.below[x][y], network.own_list(x, w)[y])
        for x, y in permutations(network.nodes, 2)
        for w in network.nodes
    )
