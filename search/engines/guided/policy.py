"""What a hunt has learnt: a weight for each answer to each kind of question."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from math import exp
from random import Random
from typing import NamedTuple

STEP = 1.0
STRAYS = 1.5
"""Learning stops where a run would still differ from the best one in about this many moves."""


class Move(NamedTuple):
    subject: Hashable
    options: Sequence[Hashable]
    taken: int


class Policy:
    """An option is taken with odds in proportion to its weight. For one ranking, that is Plackett and Luce's model."""

    def __init__(self, weights: dict[Hashable, dict[Hashable, float]] | None = None) -> None:
        self._weights = weights or {}

    def copy(self) -> Policy:
        return Policy({subject: weights.copy() for subject, weights in self._weights.items()})

    def move(self, subject: Hashable, options: Sequence[Hashable], random: Random) -> Move:
        weights = self._weights.get(subject)
        if weights is None:
            return Move(subject, options, int(random.random() * len(options)))
        odds = [weights.get(option, 1.0) for option in options]
        left = random.random() * sum(odds)
        for position, share in enumerate(odds):
            left -= share
            if left < 0:
                return Move(subject, options, position)
        return Move(subject, options, len(options) - 1)

    def adapt(self, moves: Sequence[Move]) -> None:
        """One step of gradient ascent on the likelihood of these moves."""
        learnt = 1 - STRAYS / (len(moves) + STRAYS)
        for subject, options, taken in moves:
            weights = self._weights.setdefault(subject, {})
            odds = [weights.get(option, 1.0) for option in options]
            total = sum(odds)
            if odds[taken] < learnt * total:
                for option, share in zip(options, odds, strict=True):
                    weights[option] = share * exp(-STEP * share / total)
                weights[options[taken]] *= exp(STEP)
