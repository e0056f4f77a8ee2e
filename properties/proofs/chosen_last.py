"""Chosen-Last: an imperfect round makes four leaders opaque, and a leader has never been opaque before.

A team takes its leader's new path at once, so no two leaders choose each other's teams. On a cycle of three, each goes
before the one that it chooses. So the last two waited, and the last was chosen by a fourth, which did not.
"""

from __future__ import annotations

from functools import reduce

from ...model import chosen_last
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import n, sink
from ..logic.meanings import Readings, Setting
from ..logic.schemas import along_paths, larger_by
from ..logic.terms import (
    Term,
    Variable,
    define,
    differ,
    exists,
    function,
    if_else,
    iff,
    implies,
    number,
    relation,
    same,
    u,
    v,
    w,
    x,
)
from ..tree_lemmas import NOT_ME
from . import holding
from .activation import after, before, extends_path, in_T, in_turn, on_new_path, seen
from .find_stable import found, sink_is_in_T
from .holding import (
    BFS,
    after_bfs,
    bfs_follows_tree,
    choice_is_valid,
    found_spans,
    in_every_round,
    inward,
    old_paths_are_in_tree,
    outward,
    parents_go_first,
    sink_stays_put,
)
from .holding_run import delivered_when, few_imperfect, outward_count, this_round
from .skeleton import held
from .stability import S

leader = function("leader")
"""Of v: the leader of its team."""
waits = relation("waits")
"""The node's team waits to the end of the round."""
chooses = define("chooses", [u, v], inward(u) & inward(v) & same(leader(after(u)), v))
"""Of two leaders: u takes a node of the team of v."""

with Theory("Chosen-Last", within=BFS) as CHOSEN_LAST:
    leads_team = CHOSEN_LAST.axiom(
        "a node of BFS has its parent's leader, and any other is its own",
        implies(found.spans, same(leader(v), if_else(outward(v), leader(found(v)), v))),
    )
    leaders_go_first = CHOSEN_LAST.axiom(
        "a leader goes before its team", implies(outward(v) & inward(leader(v)), before(leader(v), v))
    )
    teams_go_together = CHOSEN_LAST.axiom(
        "a team goes before the next leader", implies(inward(v) & before(leader(u), v), before(u, v))
    )
    chosen_wait = CHOSEN_LAST.axiom(
        "a leader waits if an earlier one chose its team", implies(chooses(u, v) & before(u, v), waits(v))
    )
    only_chosen_wait = CHOSEN_LAST.axiom(
        "a leader waits only if one that did not wait chose its team",
        implies(inward(v) & waits(v), exists([u], chooses(u, v) & ~waits(u))),
    )
    keeps_found = CHOSEN_LAST.axiom(
        "FindStable's tree is kept, and the opaque nodes become held",
        same(S.next(v), found(v)) & iff(held.next(v), outward(v)),
    )

READINGS: Readings = {
    **holding.READINGS,
    leader: lambda call: call.notes["Chosen-Last"][0][0],
    waits: lambda call: set(call.notes["Chosen-Last"][0][1]),
}
SETTING = Setting(CHOSEN_LAST, NOT_ME, READINGS, scheduler=chosen_last)

always = in_every_round(after_bfs.keeps_invariant(after_bfs.is_next(keeps_found)))

# A team shares its leader's fate, and its leader's new path.

teams = lemma(
    "a node of BFS takes its parent, whose leader it has, and any other is its own leader",
    if_else(
        outward(v),
        differ(v, sink) & same(after(v), found(v)) & same(leader(v), leader(found(v))),
        same(leader(v), v),
    )
    & ~outward(sink),
    *(always, leads_team, found_spans, bfs_follows_tree, sink_stays_put),
)


def _of_every_node(name: str, claim: Term, *uses: Fact) -> Fact:
    """By induction from the sink down FindStable's tree."""
    step = along_paths(f"{name}, if it leads to the sink", found.leads, claim, teams, *uses, to=sink)
    return lemma(name, claim, step, always, found_spans)


below_leader = _of_every_node(
    "a node is below its leader, which is not a node of BFS",
    found.leads(u, leader(u)) & ~outward(leader(u)),
    found.unfolds,
)
shares_fate = _of_every_node(
    "a node ends clear exactly if its leader does", iff(in_T.next(u), in_T.next(leader(u))), after.unfolds
)
follows_parent = lemma(
    "in a leader's team a node goes after its parent, and takes the parent's new path",
    implies(outward(v) & differ(leader(v), sink) & on_new_path(found(v), x), on_new_path(v, x)),
    *(teams, always, found_spans, parents_go_first, leaders_go_first, choice_is_valid, extends_path),
)
shares_path = _of_every_node(
    "a node's new path holds its leader's",
    implies(differ(leader(u), sink) & on_new_path(leader(u), x), on_new_path(u, x)),
    follows_parent,
)

# What a leader learns from the team that it chooses.

takes_what_it_sees = lemma(
    "a node's new path holds what it saw on its choice's, which is not itself",
    implies(differ(v, sink) & seen(v, after(v), x), on_new_path(v, x) & differ(x, v)),
    *(always, choice_is_valid, extends_path),
)
team_waits_for_leader = lemma(
    "a team whose leader has yet to go has yet to go",
    implies(inward(leader(u)) & ~before(leader(u), v), ~before(u, v)),
    *(teams, leaders_go_first, in_turn),
)
sees_later_leader = lemma(
    "a leader that chooses a team yet to go has that team's leader, another node, on its path",
    implies(chooses(u, v) & ~before(v, u), on_new_path(u, v) & differ(u, v)),
    *(always, team_waits_for_leader, choice_is_valid, old_paths_are_in_tree, below_leader, takes_what_it_sees),
)
sees_earlier_path = lemma(
    "a leader that chooses a team that has gone takes its leader's path, and is not on it",
    implies(chooses(u, v) & before(v, u) & on_new_path(v, x), on_new_path(u, x) & differ(u, x)),
    *(teams_go_together, shares_path, takes_what_it_sees),
)

# The opaque leaders choose one another, and there are four.

stranded = define("stranded", [v], inward(v) & ~in_T.next(v), sealed=True)
points = define("points", [u, v], chooses(u, v) & stranded(u) & stranded(v), sealed=True)
_opens = (stranded, points)

someone_is_stranded = lemma(
    "an imperfect round strands a leader",
    after.spans | exists([v], stranded(v)),
    *(shares_fate, below_leader, sink_is_in_T.next),
    opens=(stranded,),
)
points_on = lemma(
    "a stranded leader chooses a stranded team",
    implies(stranded(u), exists([v], points(u, v))),
    *(shares_fate, below_leader, sink_is_in_T.next, after.unfolds),
    opens=_opens,
)
points_once = lemma(
    "a leader chooses one team, and not its own",
    implies(points(u, v), stranded(u) & stranded(v) & differ(u, v) & implies(points(u, w), same(v, w))),
    *(sees_later_leader, in_turn),
    opens=(points,),
)
no_cycle_of_two = lemma(
    "no two leaders choose each other's teams",
    ~(points(u, v) & points(v, u)),
    *(sees_later_leader, sees_earlier_path, in_turn),
    opens=(points,),
)
cycle_of_three = points(u, v) & points(v, w) & points(w, u)
goes_round_in_order = lemma(
    "after the first leader of a cycle of three, the one that it chose is next",
    implies(cycle_of_three & before(u, v) & before(u, w), before(v, w)),
    *(sees_later_leader, sees_earlier_path, in_turn),
    opens=(points,),
)
stranded_by_choice = lemma(
    "a leader that chooses a stranded team is stranded",
    implies(chooses(u, v) & stranded(v), points(u, v)),
    *(shares_fate, after.unfolds),
    opens=_opens,
)
a_fourth_hangs_on = lemma(
    "the last leader of a cycle of three was chosen by another too",
    implies(cycle_of_three & before(u, v) & before(v, w), exists([x], points(x, w) & differ(x, v))),
    *(chosen_wait, only_chosen_wait, stranded_by_choice),
    opens=(points,),
)
four = [Variable("y") for _ in range(4)]
four_are_stranded = exists(four, differ(*four) & reduce(Term.__and__, map(stranded, four)))
three_make_four = lemma(
    "a cycle of three strands four leaders, if u goes first",
    implies(cycle_of_three & before(u, v) & before(u, w), four_are_stranded),
    *(goes_round_in_order, a_fourth_hangs_on, points_once),
)
any_three_make_four = lemma(
    "a cycle of three strands four leaders",
    implies(cycle_of_three, four_are_stranded),
    *(three_make_four, points_once, in_turn),
)
any_path_makes_four = lemma(
    "three choices in a row strand four leaders",
    implies(points(u, v) & points(v, w) & points(w, x), four_are_stranded),
    *(any_three_make_four, no_cycle_of_two, points_once),
)
imperfect_strands_four = lemma(
    "an imperfect round strands four leaders",
    after.spans | four_are_stranded,
    *(someone_is_stranded, points_on, points_once, any_path_makes_four),
)
stranded_are_new = lemma(
    "the next BFS takes the nodes of this one, and the stranded leaders besides",
    implies(outward(v), outward.next(v)) & implies(stranded(v), outward.next(v) & ~outward(v)),
    keeps_found,
    opens=(stranded,),
)
four_for_each = few_imperfect(
    4,
    always,
    *(imperfect_strands_four, stranded_are_new),
    *(larger_by(count, outward_count, outward_count.next) for count in (0, 4)),
)


def chosen_last_imperfect() -> Fact:
    return four_for_each


def chosen_last_delivers() -> Fact:
    """This round's number is ⌈n/4⌉ or more when n ≤ 4 × that."""
    return delivered_when(n() <= 4 * this_round, four_for_each)


def chosen_last_third() -> Fact:
    """This round's number is ⌊n/3⌋ or more when n ≤ 3 × that + 2."""
    return delivered_when((number(6) <= n()) & (n() <= 3 * this_round + 2), four_for_each)
