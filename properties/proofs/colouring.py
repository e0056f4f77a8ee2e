"""Coordinate's colouring (Procedure 3), and the coordination of Lemma 7."""

from __future__ import annotations

from collections.abc import Sequence, Set

from ...model import Colouring, Node, Variant, colour
from ..logic.facts import Fact, Theory, lemma
from ..logic.graphs import (
    first,
    first_choices,
    no_ties,
    prefers,
    ranks,
    sink,
)
from ..logic.meanings import NETWORK_READINGS, ByPass, Call, Readings, Setting
from ..logic.schemas import along_passes, along_paths, first_pass, is_strict_order, pass_after
from ..logic.terms import (
    Symbol,
    define,
    differ,
    exists,
    forall,
    iff,
    implies,
    q,
    relation,
    u,
    v,
    w,
    x,
)
from .activation import ACTIVATE

# The description of Procedure 3, pass by pass, for any set of clear nodes. `model.colour` returns its last pass.

clear = relation("clear")
"""The nodes that have a path when the round begins."""
sink_class = define("F0", [v], first.leads(v, sink))
on_a_cycle = define("on-first-class-cycle", [v], differ(v, sink) & first.loops(v))
seeded = define("B0", [v], exists([x], first.leads(v, x) & on_a_cycle(x) & clear(x)), sealed=True)

blue_in = Symbol("blue-in", ("Pass", "Node"))
"""Of q and v: v is blue when pass q begins. Passes after the last repeat it."""
red_in = Symbol("red-in", ("Pass", "Node"))
"""Of q and v: v is red when pass q ends."""
joins_sooner = Symbol("joins-sooner", ("Pass", "Node", "Node"))
"""Of q, u and v: in pass q, u turns red before v."""
last_pass = Symbol("last-pass", (), "Pass")()
"""The last pass of Coordinate's outer loop."""
red = define("red", [v], red_in(last_pass, v))
blue = define("blue", [v], blue_in(last_pass, v))

could_follow = define(
    "could-follow", [q, v, w], ranks(v, w) & forall([x], implies(prefers(v, x, w), ~blue_in(q, x) & ~clear(x)))
)
"""In pass q, v ranks no blue or clear node above its neighbour w."""


with Theory("Coordinate", within=ACTIVATE) as COLOURING:
    starts_from_seeds = COLOURING.axiom("the first blues are B0", iff(blue_in(first_pass, v), seeded(v)))
    rest_turn_blue = COLOURING.axiom(
        "what a pass leaves over turns blue", iff(blue_in(pass_after(q), v), ~red_in(q, v))
    )
    stops = COLOURING.axiom("the last pass changes nothing", iff(blue(v), ~red(v)))
    sink_is_red = COLOURING.axiom("each pass begins with the sink red", red_in(q, sink))
    join_in_turn = COLOURING.axiom("nodes turn red one at a time", is_strict_order(joins_sooner(q, u, v)))
    joins_for_a_reason = COLOURING.axiom(
        "a node turns red only after a node that it could follow",
        implies(
            red_in(q, v) & differ(v, sink),
            ~blue_in(q, v) & exists([w], could_follow(q, v, w) & red_in(q, w) & joins_sooner(q, w, v)),
        ),
    )
    joins_if_it_can = COLOURING.axiom(
        "a pass goes on while a node can turn red",
        implies(~blue_in(q, v) & could_follow(q, v, w) & red_in(q, w), red_in(q, v)),
    )


def _passes(call: Call) -> list[tuple[Set[Node], Sequence[Node]]]:
    """Each pass's first blues, and its reds as they joined. The last is the colouring that the caller was given."""
    result = call.result
    red, blue = (
        (result.red, result.blue) if isinstance(result, Colouring) else (result.sets["red"], result.sets["blue"])
    )
    joined = [node for node in call.notes["reds as they joined"][0] if node in red]
    return [*call.notes["pass"], (blue, [*joined, *sorted(red.difference(joined))])]


READINGS: Readings = {
    **NETWORK_READINGS,
    clear: lambda call: call.case.state.clear,
    last_pass: lambda call: len(call.notes["pass"]),
    blue_in: lambda call: ByPass([blues for blues, _ in _passes(call)]),
    red_in: lambda call: ByPass([reds for _, reds in _passes(call)]),
    joins_sooner: lambda call: ByPass([reds for _, reds in _passes(call)]),
}
SETTING = Setting(COLOURING, Variant(), READINGS, procedures=[lambda case, _: colour(case.network, case.state.clear)])

# Every node has the colour of its first choice.

follows_first = lemma(
    "a node that is not blue turns red if its first choice does",
    implies(~blue_in(q, v) & red_in(q, first(v)), red_in(q, v)),
    *(joins_if_it_can, first_choices),
)
sink_class_has_no_cycle = lemma(
    "F0 and B0 are disjoint",
    ~(sink_class(v) & seeded(v)),
    *(first_choices, first.arrives_onwards, first.no_cycle_at_sink),
    opens=(seeded,),
)
sink_is_never_blue = along_passes(
    "the sink is never blue",
    ~blue_in(q, sink),
    *(starts_from_seeds, rest_turn_blue, sink_is_red, sink_class_has_no_cycle, first.reflexive),
)
blue_stays_blue = lemma(
    "a blue node does not turn red", implies(blue_in(q, v), ~red_in(q, v)), joins_for_a_reason, sink_is_never_blue
)
seeds_lead_to_seeds = lemma(
    "the first choice of a node of B0 is in B0", implies(seeded(v), seeded(first(v))), first.unfolds, opens=(seeded,)
)
blue_likes_blue = along_passes(
    "the first choice of a blue node is blue",
    implies(blue_in(q, v), blue_in(q, first(v))),
    *(starts_from_seeds, seeds_lead_to_seeds, rest_turn_blue, follows_first, blue_stays_blue),
)
red_likes_red = lemma(
    "the first choice of a red node is red",
    implies(red(v), red(first(v))),
    *(joins_for_a_reason, first_choices, no_ties, stops),
)
same_as_first = lemma(
    "a node has the colour of its first choice", iff(red(v), red(first(v))), red_likes_red, blue_likes_blue, stops
)
one_colour = along_paths("first choices lead to the same colour", first.leads, iff(red(u), red(v)), same_as_first)
seeds_stay_blue = along_passes(
    "B0 stays blue", implies(seeded(v), blue_in(q, v)), starts_from_seeds, rest_turn_blue, blue_stays_blue
)
sink_class_is_red = along_paths(
    "F0 turns red in every pass",
    first.leads,
    red_in(q, u),
    *(sink_is_red, follows_first, blue_likes_blue, blue_stays_blue),
    to=sink,
)


def coordination() -> Fact:
    """Two nodes are in one first-class component when their first choices lead to a common node."""
    components = implies(first.leads(u, x) & first.leads(v, x), (red(u) & red(v)) | (blue(u) & blue(v)))
    return lemma(
        "the colouring is coordinated",
        components & implies(seeded(v), blue(v)) & iff(red(v), red(first(v))),
        *(one_colour, seeds_stay_blue, same_as_first, stops),
    )
