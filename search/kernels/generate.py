"""Orderly generation: of each isomorphism class, the network whose sequence of node kinds is least."""

from __future__ import annotations

from typing import NamedTuple

from .bits import everyone
from .jit import Words, compiled, inlined
from .packing import ARCS, LISTS, NO_LIMIT, RANKING


class Tables(NamedTuple):
    """A *kind* is a ranking with filtering lists. Every node has as many kinds, those with the fewest arcs first."""

    rows: Words
    """By node and kind: its row of a network."""
    arcs: Words
    """By kind: the length of its ranking."""
    completions: Words
    """By kind: how many uncut kinds it stands for."""
    images: Words
    """By node, kind and renaming: the kind that the renamed node has."""
    least: Words
    """By node and kind: the least kind that a renaming can make of it at node 1; with no renamings, none is less."""
    sources: Words
    """By node and renaming: the node that is given this one's name. The identity is left out."""


class Cursor(NamedTuple):
    """Where generation stands, so that it can stop when a batch is full."""

    kinds: Words
    """The kind of each node. The sink's place holds the node whose kind is being varied, or 0 at the end."""
    tied: Words
    """By node: the renamings that the kinds so far cannot tell from a smaller or a larger sequence, each as
    eight times its number plus the first place at which they might."""
    ties: Words
    """By node: how many there are."""


class Batch(NamedTuple):
    nets: Words
    kinds: Words
    weights: Words
    """By network: the size of its class, then the labelled uncut networks that the class stands for."""


SHARD_DEPTH = 3
"""A shard takes every so-many-th choice of kinds for this many nodes, which spreads the work evenly."""


@compiled
def generate(tables: Tables, cursor: Cursor, batch: Batch, arcs: int, shard: int, shards: int) -> int:
    """Fill the batch with the shard's next networks, of exactly `arcs` arcs if limited. Returns how many."""
    kinds, last, choices = cursor.kinds, len(cursor.kinds) - 1, len(tables.arcs)
    node, count = int(kinds[0]), 0
    while node and count < len(batch.nets):
        kinds[node] += 1
        spare = 0 if arcs == NO_LIMIT or kinds[node] == choices else arcs - _fewest_arcs(tables, kinds, node)
        if kinds[node] == choices or spare < 0:
            node -= 1
            continue
        elsewhere = node == min(SHARD_DEPTH, last) and _shard_of(kinds, node, shards) != shard
        if elsewhere or (node == last and spare) or not _could_be_least(tables, cursor, node):
            continue
        if node < last:
            node += 1
            kinds[node] = -1
        else:
            count += _emit(tables, cursor, batch, count)
    kinds[0] = node
    return count


@inlined
def _fewest_arcs(tables: Tables, kinds: Words, node: int) -> int:
    arcs = len(kinds) - 1 - node
    for earlier in range(1, node + 1):
        arcs += int(tables.arcs[kinds[earlier]])
    return arcs


@inlined
def _shard_of(kinds: Words, node: int, shards: int) -> int:
    mixed = 0
    for earlier in range(1, node + 1):
        mixed = mixed * 1_000_003 % 2_147_483_647 + int(kinds[earlier])
    return mixed % shards


@inlined
def _could_be_least(tables: Tables, cursor: Cursor, node: int) -> bool:
    """Compare the kinds so far with their image under each renaming that was still tied before this node."""
    kinds, ties = cursor.kinds, 0
    if tables.least[node, kinds[node]] < kinds[1]:  # settles most candidates without the loop
        return False
    for tie in cursor.tied[node - 1, : cursor.ties[node - 1]]:
        renaming, place, difference = tie >> 3, tie & 7, 0
        while not difference and place <= node and tables.sources[place, renaming] <= node:
            source = tables.sources[place, renaming]
            difference = tables.images[source, kinds[source], renaming] - kinds[place]
            place += 1
        if difference < 0:
            return False
        cursor.tied[node, ties] = renaming << 3 | place & 7
        ties += difference == 0
    cursor.ties[node] = ties
    return True


@inlined
def _emit(tables: Tables, cursor: Cursor, batch: Batch, count: int) -> bool:
    """Write the network into the batch. Returns whether all its nodes can reach the sink."""
    net, last, completions = batch.nets[count], len(cursor.kinds) - 1, 1
    for node in range(1, last + 1):
        kind = batch.kinds[count, node] = cursor.kinds[node]
        net[node, RANKING] = tables.rows[node, kind, RANKING]
        net[node, ARCS] = tables.rows[node, kind, ARCS]
        net[node, LISTS] = tables.rows[node, kind, LISTS]
        completions *= tables.completions[kind]
    # The renamings still tied are the automorphisms.
    copies = cursor.ties[0] + 1
    if cursor.ties[last]:
        copies //= cursor.ties[last] + 1
    batch.weights[0, count], batch.weights[1, count] = copies, copies * completions
    found, before = 1, 0
    while found != before:
        before = found
        for node in range(1, last + 1):
            found |= (net[node, ARCS] & found != 0) << node
    return found == everyone(net)
