"""What a statement's parameters and its round are to the kernel, and which theory describes that round."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ....model import Variant, coordinate, fair_stabilise
from ....properties.logic.facts import Fact, lemma
from ....properties.logic.graphs import NETWORKS, Graph, first, graph, sink, subtree
from ....properties.logic.language import Node, Nodes
from ....properties.logic.meanings import NETWORK_READINGS, Setting
from ....properties.logic.rounds import HELD, PACKETS, RED, ROUTING, TREE, WITH_MEMORY
from ....properties.logic.statements import Statement
from ....properties.logic.syntax import Key
from ....properties.logic.terms import (
    Closure,
    Defined,
    Symbol,
    Term,
    define,
    differ,
    forall,
    iff,
    relation,
    v,
)
from ....properties.proofs import activation, any_order
from ....properties.proofs.activation import T, after, in_T, packet

_OF_ANY_ROUND = (
    *(activation.in_turn, activation.sink_is_idle, activation.sink_has_no_arc),
    *(activation.forwarding, activation.undelivered_packets),
)


@dataclass(frozen=True)
class _Description:
    """What is known of a scheduler's round. No fact here may rest on how a run began, since any state is allowed."""

    setting: Setting
    facts: tuple[Fact, ...] = ()
    premises: tuple[Term, ...] = ()
    """What the facts ask of the state before the round."""
    graphs: Mapping[Key, Graph] = field(default_factory=dict[Key, Graph])
    sets: Mapping[Key, Symbol] = field(default_factory=dict[Key, Symbol])


class Symbols:
    """A parameter, or a part of the round that its description leaves out, is a symbol of which nothing is known."""

    def __init__(self, statement: Statement, variant: Variant, *, as_any_order: bool = False) -> None:
        """`as_any_order`: of the scheduler, use only that it activates each node once."""
        described = _description(statement, variant, as_any_order)
        self.setting = replace(described.setting, variant=variant, scheduler=statement.scheduler)
        self.facts = described.facts
        self.premises = list(described.premises)
        """True of every case. Each lemma about the statement assumes them."""
        self.graphs: dict[Key, Graph] = {"first choices": first, **described.graphs}
        self.sets: dict[Key, Symbol] = dict(described.sets)
        known = (fact.statement for each in self.facts for fact in each.proof())
        self._names = {"sink", "ranks", "prefers", "avoids", "everyone", "filters", *_names(known)}
        own = [(each.key, each.label, each.kind is Nodes) for each in statement.parameters if each.kind is not Node]
        if statement.scheduler is not None:
            self.graphs |= {ROUTING: T, ROUTING + "′": after}
            self.sets |= {PACKETS: packet, PACKETS + "′": packet.next}
            self.premises += [T.uses_arcs, *[~packet(sink)] * statement.has_packets]
            own += [(RED, "red", True)] * (statement.scheduler is coordinate)
        if statement.scheduler in WITH_MEMORY:
            own += [(HELD + prime, "held" + prime, True) for prime in ("", "′")]
            own += [(TREE + prime, "S" + prime, False) for prime in ("", "′")]
        for key, label, is_set in own:
            if is_set and key not in self.sets:
                self.sets[key] = relation(self.unused(label))
            elif not is_set and key not in self.graphs:
                self.graphs[key] = graph(self.unused(label))
                self.premises.append(self.graphs[key].uses_arcs)

    def unused(self, name: str) -> str:
        while name.replace("′", "'") in self._names:
            name += "₂"
        self._names.add(name.replace("′", "'"))
        return name

    def subtree(self, tree: Graph, within: Symbol) -> Closure:
        """The proofs speak of a subtree after the round as the `next` of one before it."""
        earlier = next((each for each in self.graphs.values() if each.hop is tree.hop.earlier), None)
        return subtree(earlier, within.earlier).next if earlier and within.earlier else subtree(tree, within)

    def avoids(self, node: Term, neighbour: Term, other: Term) -> Term:
        return any_order.listed(self.setting.variant, node, neighbour, other)

    def earlier(self, one: Term, other: Term) -> Term:
        return activation.before(one, other) & differ(other, sink)


def _description(statement: Statement, variant: Variant, as_any_order: bool) -> _Description:
    filters = any_order.filter_class(variant)
    if statement.scheduler is None:
        setting = Setting(NETWORKS, variant, {**NETWORK_READINGS, **any_order.FILTER_READINGS})
        return _Description(setting, premises=() if variant.filters in ("empty", "not-me") else (filters,))
    if statement.scheduler is coordinate and variant.filters == "empty" and not as_any_order:
        return _coordinate()
    if statement.scheduler in WITH_MEMORY and not as_any_order:
        return _stabilise(in_pairs=statement.scheduler is not fair_stabilise)
    facts = (any_order.takes_best, any_order.only_valid, any_order.uses_arcs)
    paths = (*any_order.valid_choices(variant, filters), activation.extends_path)
    return _Description(any_order.SETTING, (*_OF_ANY_ROUND, *facts, *paths), (filters,))


def _coordinate() -> _Description:
    from ....properties.proofs import colouring as colours
    from ....properties.proofs import coordinate_order as order
    from ....properties.proofs import coordinate_rounds as rounds

    facts = (
        *(rounds.reds_are_sink_component, rounds.takes_best_offer, rounds.all_take_arcs, rounds.takes_first_choice),
        *(rounds.reds_follow_reds, rounds.blues_follow_blues, rounds.packets_are_blue),
        *(colours.stops, colours.one_colour, colours.same_as_first, colours.sink_is_red, order.parts_have_colours),
        *(_opened(colours.seeded, v), rounds.packets_end_in_seeds, rounds.blues_lead_to_seeds, rounds.red_takes_red),
        *(order.in_some_part, order.parts_in_turn, order.nearest_first),
        *(colours.joins_for_a_reason, colours.joins_if_it_can),
    )
    verified = define("routes-are-verified", [], forall([v], iff(colours.clear(v), in_T(v))))()
    return _Description(rounds.SETTING, (*_OF_ANY_ROUND, *facts), (verified,), sets={RED: colours.red})


def _stabilise(*, in_pairs: bool) -> _Description:
    from ....properties.proofs import find_stable, holding, promotion
    from ....properties.proofs.skeleton import held
    from ....properties.proofs.stability import S

    if in_pairs:
        from ....properties.proofs import pairs

        setting, hold = pairs.SETTING, pairs.after_both
        is_next = hold.is_next(pairs.holds_more, pairs.keeps_updates)
        own = (pairs.holds_more, pairs.second.is_possible, pairs.second.is_unique, pairs.new_arcs, pairs.who_goes_first)
    else:
        from ....properties.proofs import stabilise_round as single

        setting, hold, is_next = single.SETTING, promotion.after_v_star, single.is_next
        own = (single.holds_more, single.bfs_goes_first)
    facts = (
        *(_opened(holding.sealed_invariant), _opened(holding.sealed_invariant.next), hold.keeps_invariant(is_next)),
        *(*own, promotion.v_star.is_possible, promotion.v_star.is_unique, is_next, promotion.new_arcs),
        *(holding.sink_stays_put, holding.choice_is_valid, holding.all_take_arcs, holding.bfs_follows_tree),
        *(holding.found_is_stable, holding.tree_arcs, holding.old_paths_are_in_tree, find_stable.keeps_T),
        *(promotion.v_star_sees_tree, holding.parents_go_first, promotion.descendants_go_first),
    )
    graphs: dict[Key, Graph] = {TREE: S, TREE + "′": S.next}
    sets: dict[Key, Symbol] = {HELD: held, HELD + "′": held.next}
    return _Description(setting, (*_OF_ANY_ROUND, *facts), (holding.invariant,), graphs, sets)


def _opened(sealed: Defined, *args: Term) -> Fact:
    body = sealed.body.where(dict(zip(sealed.parameters, args, strict=True)))
    return lemma(f"the definition of {sealed.name}", iff(sealed(*args), body), opens=(sealed,))


def _names(formulas: Iterable[Term]) -> set[str]:
    met: set[Symbol] = set()
    waiting = [symbol for formula in formulas for symbol in formula.symbols()]
    for symbol in waiting:
        if symbol not in met:
            met.add(symbol)
            waiting += symbol.parts()
    return {symbol.name for symbol in met}
