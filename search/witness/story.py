"""A witness in words: the instance, what happens round by round, and the clause that fails."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence

from ...model import GaoRexfordNetwork, Network, Node, PathNetwork, Relation, Round, Routing, State, Variant, cycles
from ...model.failures import Link
from ...model.formats.orders import order_text as order_text
from ...model.path_policies import policies_of
from ...properties import Case, Claim, Finding
from ...properties.wording import braces
from ..result import Witness
from .document import branch_graph

MOST_LINES = 7
"""Of a "no schedule" witness's outcomes. The witness file and the report have them all."""

SET_NAMES = {"held": "𝕆", "red": "R", "blue": "B"}
_PREFERENCES = {"next-hop": "rankings", "paths": "paths", "gao-rexford": "links"}


def in_brief(witness: Witness) -> str:
    network, kind = witness.case.network, "minimal witness" if witness.minimal else "witness"
    return f"a {kind} with {network.n} nodes and {network.arcs} arcs"


def what_it_shows(claim: Claim) -> str:
    """The claim's statement, quoted so that a false one cannot be read as a fact."""
    if claim.exists or not claim.statement:
        return claim.statement
    return f"It claimed: “{claim.statement}” That is false here:"


def tell(witness: Witness) -> list[str]:
    case, finding = witness.case, witness.finding
    lines = [_labelled(_PREFERENCES[policies_of(case.network)], rankings(case.network))]
    if case.network.filter_entries:
        lines.append(_labelled("filters", filters(case.network)))
    if flags := run_flags(case.variant):
        lines.append(_labelled("variant", " ".join(flags)))
    if case.start or finding.rounds or finding.branches or "red" in finding.sets:
        lines.append(_labelled("start", arcs(case.start)))
    lines += _marks({**case.trees, **finding.trees}, {**case.sets, **finding.sets})
    lines += (_labelled(f"round {number}", _round(played)) for number, played in enumerate(finding.rounds, start=1))
    if finding.cycle_from is not None:
        lines.append(_labelled("then", f"back to round {finding.cycle_from + 1}, for ever"))
    return [*lines, *_branches(case, finding), finding.clause]


def rankings(network: Network) -> str:
    """What each node prefers: its neighbours, its paths, or its customers, peers and providers."""
    return "; ".join(f"{node}: {preferences(network, node)}" for node in network.nodes)


def preferences(network: Network, node: Node) -> str:
    ranking = network.rankings[node]
    if isinstance(network, PathNetwork):
        return " ".join("→".join(route) for route in network.paths[node])
    if isinstance(network, GaoRexfordNetwork):
        kinds = {kind: [hop for hop in ranking if network.relation(node, hop) is kind] for kind in Relation}
        return ", ".join(
            f"{kind.name.lower()}{'s' * (len(hops) > 1)} {' '.join(hops)}" for kind, hops in kinds.items() if hops
        )
    return " ".join(ranking)


def links(failed: Iterable[Link]) -> str:
    return " ".join(f"{one}–{other}" for one, other in sorted(failed))


def filters(network: Network) -> str:
    if network.filter_class != "lists":
        return network.filter_class
    lists = {**network.filters, **{", ".join(arc): names for arc, names in network.arc_filters.items()}}
    return "; ".join(f"D({owner}) = {braces(names)}" for owner, names in lists.items())


def arcs(routing: Routing) -> str:
    return " ".join(f"{node}→{hop}" for node, hop in sorted(routing.items())) or "no arcs"


def variant_flags(variant: Variant, base: Variant) -> list[str]:
    """The command-line words that turn `base` into `variant`."""
    words: list[str] = []
    for name, value in variant.differences(base).items():
        text = "never" if (name, value) == ("verify", 0) else getattr(value, "__name__", str(value))
        words += [f"--{name.replace('_', '-')}", text]
    return words


def run_flags(variant: Variant) -> list[str]:
    """The flags of a variant for one given network, whose policies, filters and start speak for themselves."""
    return variant_flags(
        variant,
        Variant(filters=variant.filters, starts=variant.starts, policies=variant.policies, assume=variant.assume),
    )


def _labelled(label: str, text: str) -> str:
    return f"{label:<9} {text}"


def _marks(trees: Mapping[str, Routing], sets: Mapping[str, frozenset[Node]]) -> Iterator[str]:
    yield from (_labelled(name, arcs(tree)) for name, tree in trees.items())
    if sets:
        yield _labelled("sets", _sets(sets))


def _sets(sets: Mapping[str, frozenset[Node]]) -> str:
    return ", ".join(f"{SET_NAMES.get(name, name)} = {braces(nodes)}" for name, nodes in sets.items())


def _round(played: Round) -> str:
    shown = {name: nodes for name, nodes in played.sets.items() if name != "blue"}
    return f"{_move(played)} gives {_state(played.after)}" + (f"; {_sets(shown)}" if shown else "")


def _move(played: Round) -> str:
    failing = f"{links(played.failures)} fail{'s' * (len(played.failures) == 1)}, then " if played.failures else ""
    return failing + order_text(played.order)


def _state(state: State) -> str:
    loops = "".join(f"; loop {'→'.join((*cycle, cycle[0]))}" for cycle in cycles(state.routing))
    waiting = f"; packets at {braces(state.packets.nodes)}" if state.packets.places else ""
    down = f"; {links(state.failed)} down" if state.failed else ""
    return f"{arcs(state.routing)}{down}{waiting or loops}{'; a packet is lost' * state.packets.lost}"


def _branches(case: Case, finding: Finding) -> list[str]:
    """Where every order leads. States are numbered only if there is more than one round to tell."""
    graph = branch_graph(case, finding.branches)
    if not graph:
        return []
    if len(graph) > 1 and not finding.closed and not any(moves for _, moves in graph[1:]):
        label = f"round {len(finding.rounds) + 1}"
        lines = [_labelled(label, f"{_orders(rounds)} {_state(graph[to][0])}") for to, rounds in graph[0][1].items()]
    else:
        lines = [
            _labelled(f"state {number}", _state(state) + _leads_to(moves))
            for number, (state, moves) in enumerate(graph)
        ]
    hidden = len(lines) - MOST_LINES
    return lines if hidden <= 1 else [*lines[:MOST_LINES], _labelled("", f"and {hidden} more, none of them better")]


def _orders(rounds: Sequence[Round]) -> str:
    example = _move(rounds[0])
    return f"{example} gives" if len(rounds) == 1 else f"{len(rounds)} orders, such as {example}, give"


def _leads_to(moves: Iterable[int]) -> str:
    targets = " or ".join(map(str, sorted(moves)))
    return f"; every order leads to {targets}" if targets else ""
