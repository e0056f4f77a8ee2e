"""A dispute wheel as frames: the whole wheel, and then each pivot's part in it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from ...model import Node, Pivot
from ..text.escaping import listed
from .frames import Frame
from .reasons import path_text


def wheel_frames(wheel: Sequence[Pivot]) -> list[Frame]:
    pairs = list(zip(wheel, (*wheel[1:], wheel[0]), strict=True))
    pivots = [pivot.node for pivot in wheel]
    sentence = f"Each of {listed(pivots)} prefers to its own spoke the path along the rim and down the next one's."
    frames = [_frame("Dispute wheel", sentence, pairs)]
    for pivot, following in pairs:
        sentence = (
            f"{pivot.node} prefers {path_text(pivot.preferred)}, which ends with {following.node}'s spoke, "
            f"to its own spoke {path_text(pivot.spoke)}."
        )
        frames.append(_frame(f"Pivot {pivot.node}", sentence, [(pivot, following)]))
    return frames


def _frame(title: str, sentence: str, pairs: Sequence[tuple[Pivot, Pivot]]) -> Frame:
    """An arc that is on a spoke and on the rim is drawn as the rim."""
    marked: dict[tuple[Node, Node], str] = {}
    for pivot, following in pairs:
        marked |= dict.fromkeys([*pairwise(pivot.spoke), *pairwise(following.spoke)], "spoke")
    for pivot, following in pairs:
        marked |= dict.fromkeys(pairwise(pivot.preferred[: len(pivot.preferred) - len(following.spoke) + 1]), "rim")
    return Frame(
        title, sentence, {}, ringed=frozenset(pivot.node for pivot, _ in pairs), ring_name="pivot", marked=marked
    )
