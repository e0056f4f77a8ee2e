"""A case and its evidence, arranged to be looked at: frames to step through, and the few worth printing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeAlias

from ...model import GaoRexfordNetwork, Node, PathNetwork, Round, start_state
from ...properties import Case, Finding
from ...search.witness.document import branch_graph
from ...search.witness.story import SET_NAMES, order_text, preferences
from ..text.escaping import counted
from .frames import COLOURS, Frame, arcs_text, colours_of, end_frame, outcome, round_frames, set_text, start_frame
from .placement import lay_out

MOST_ROUNDS = 100
MOST_OUTCOMES = 60
MOST_ORDERS = 120
"""Of one outcome. What lies past these three limits is counted on the page, and listed in the JSON file."""

_MOST_NODE_STATES = 12_000
"""Frames times nodes. Past it the stepper goes by whole rounds, and further orders are listed without one."""

Stage: TypeAlias = tuple[str, range]
"""A round, the start or a tree: its name, and its range of the exhibit's frames."""


@dataclass(frozen=True)
class Track:
    """One way through the stepper."""

    name: str
    stages: tuple[Stage, ...]
    cycle_from: int | None = None
    """The stage that follows the last, in an endless run."""


@dataclass(frozen=True)
class Outcome:
    """The orders that lead from one state to the same next one."""

    name: str
    frame: Frame
    sentence: str
    count: int
    orders: tuple[tuple[str, int | None], ...]
    """Each with the number of its track, if it has one."""


@dataclass
class Fork:
    """Every round that can be played from one state."""

    title: str
    outcomes: list[Outcome] = field(default_factory=list[Outcome])


@dataclass(frozen=True)
class Panel:
    frame: Frame
    caption: str
    detail: str = ""


class Exhibit:
    """The first frame is the main picture. `panels` are the smaller ones that go beside it in a figure."""

    def __init__(self, case: Case, finding: Finding, stills: Sequence[Frame] = ()) -> None:
        """`stills` replace the frames that the case's and the finding's trees and sets would give."""
        self.case, self.finding, self._stills = case, finding, stills
        self.layout = lay_out(case.network)
        self.frames: list[Frame] = []
        self.tracks: list[Track] = []
        self.panels: list[Panel] = []
        self.forks: list[Fork] = []
        self.outcomes_left_out = 0
        self._before_rounds = 0
        """How many stages come before round 1."""
        self.told: list[Frame] = []
        """The frames of the run, the trees and the sets, without those of the forks."""
        if finding.rounds or finding.branches:
            self._add_run()
        else:
            self.tracks.append(Track("", self._add_stills()))
            self.told += self.frames

    @property
    def closing(self) -> str:
        """What the forks add up to."""
        if not self.forks:
            return ""
        if self.outcomes_left_out:
            return f"{counted(self.outcomes_left_out, 'further outcome')} did not fit here; a witness file lists all."
        if self.finding.closed:
            return "Every order from each of these states leads to one of them again, so no schedule ever gets out."
        return "That is every schedule within the rounds allowed."

    def ranking(self, node: Node) -> str:
        """What the node prefers, for a table."""
        network = self.case.network
        if isinstance(network, GaoRexfordNetwork):
            return preferences(network, node)
        return ", ".join(
            map("→".join, network.paths[node]) if isinstance(network, PathNetwork) else network.rankings[node]
        )

    def _add(self, frames: Sequence[Frame]) -> range:
        self.frames += frames
        return range(len(self.frames) - len(frames), len(self.frames))

    def _has_room(self) -> bool:
        return len(self.frames) * self.case.network.n < _MOST_NODE_STATES

    def _stage(self, played: Round, number: int, previous: Round | None = None) -> Stage:
        network, variant = self.case.network, self.case.variant
        held = previous.sets["held"] if previous and "held" in previous.sets else frozenset[Node]()
        if self._has_room():
            return f"Round {number}", self._add(round_frames(network, variant, played, number, held))
        return f"Round {number}", self._add([end_frame(network, variant, played, number)])

    def _add_run(self) -> None:
        rounds, cycle_from = self.finding.rounds, self.finding.cycle_from
        first = (rounds or self.finding.branches)[0].before
        stages = [("Start", self._add([start_frame(self.case.network, first)])), *self._add_stills()]
        self._before_rounds = len(stages)
        for number, played in enumerate(rounds[:MOST_ROUNDS], start=1):
            stages.append(self._stage(played, number, rounds[number - 2] if number > 1 else None))
            repeats = " (repeats)" if cycle_from is not None and number > cycle_from else ""
            self.panels.append(Panel(self.frames[-1], f"Round {number}{repeats}", order_text(played.order)))
        self.told += self.frames
        if self.finding.branches:
            self._add_forks(tuple(stages))
        elif cycle_from is not None and len(rounds) <= MOST_ROUNDS:
            self.tracks.append(Track("", tuple(stages), self._before_rounds + cycle_from))
        else:
            self.tracks.append(Track("", tuple(stages)))

    def _add_forks(self, lead_in: tuple[Stage, ...]) -> None:
        """Each order gets a track that reaches its state by the first orders listed, and then plays it."""
        graph = branch_graph(self.case, self.finding.branches)
        root = f"the state after round {len(self.finding.rounds)}" if self.finding.rounds else "the start"
        names = [root, *(f"outcome {number}" for number in range(1, len(graph)))]
        moves = [(origin, to, rounds) for origin, (_, ways) in enumerate(graph) for to, rounds in ways.items()]
        self.outcomes_left_out = max(0, len(moves) - MOST_OUTCOMES)
        # The first order of every outcome is served before the second of any.
        ways_to = {0: lead_in}
        firsts: list[int] = []
        for origin, to, rounds in moves[:MOST_OUTCOMES]:
            firsts.append(self._add_order(ways_to[origin], rounds[0]))
            if to not in ways_to:
                ways_to[to] = self.tracks[-1].stages
                self.panels.append(Panel(self.frames[-1], names[to].capitalize(), _arrivals(moves, to)))
        for (origin, to, rounds), first in zip(moves, firsts, strict=False):
            ways = graph[origin][1]
            if to == next(iter(ways)):
                total = counted(sum(map(len, ways.values())), "order")
                self.forks.append(Fork(f"From {names[origin]}: {total}, {counted(len(ways), 'outcome')}"))
            name = f"Back to {names[to]}" if to in (0, origin) else names[to].capitalize()
            self.forks[-1].outcomes.append(self._outcome(name, rounds, first))

    def _outcome(self, name: str, rounds: Sequence[Round], first_track: int) -> Outcome:
        *before, (_, frames) = self.tracks[first_track].stages
        orders: list[tuple[str, int | None]] = [(order_text(rounds[0].order), first_track)]
        for played in rounds[1:MOST_ORDERS]:
            track = self._add_order(tuple(before), played) if self._has_room() else None
            orders.append((order_text(played.order), track))
        sentence = outcome(self.case.network, self.case.variant, rounds[0])
        return Outcome(name, self.frames[frames[-1]], sentence, len(rounds), tuple(orders))

    def _add_order(self, before: tuple[Stage, ...], played: Round) -> int:
        number = len(before) - self._before_rounds + 1
        stage = self._stage(played, number)
        self.tracks.append(Track(f"Order {order_text(played.order)} in round {number}", (*before, stage)))
        return len(self.tracks) - 1

    def _add_stills(self) -> tuple[Stage, ...]:
        stills = self._stills or list(_stills(self.case, self.finding))
        self.panels += [Panel(frame, frame.title) for frame in stills[0 if self.frames else 1 :]]
        return tuple((frame.title, self._add([frame])) for frame in stills)


def _arrivals(moves: Sequence[tuple[int, int, Sequence[Round]]], state: int) -> str:
    """How a state is reached: by so many orders if only from the root, or else from which states."""
    ways = {origin: rounds for origin, to, rounds in moves if to == state}
    if ways.keys() == {0}:
        return counted(len(ways[0]), "order")
    return "from " + ", ".join(str(origin or "start") for origin in ways)


def _stills(case: Case, finding: Finding) -> Iterator[Frame]:
    """The frames of whatever the evidence names besides a run: a colouring, trees, and other sets."""
    network, has_run = case.network, bool(finding.rounds or finding.branches)
    trees, sets = {**case.trees, **finding.trees}, {**case.sets, **finding.sets}
    start = start_frame(network, start_state(network, case.start, packets=()))
    base = start
    if colours := colours_of(sets):
        told = " ".join(f"The {name} nodes are {set_text(network, sets[name])}." for name in COLOURS if name in sets)
        yield replace(start, title="Start and colouring", sentence=f"{start.sentence} {told}", colours=colours)
    elif case.start and not has_run:
        yield start
    elif not trees and not has_run:
        base = Frame("The network", "No arc is chosen.", {})
        yield base
    for position, (name, tree) in enumerate(trees.items()):
        outside = frozenset(node for node in network.nodes if node not in tree)
        arcs = arcs_text(network, tree) if len(tree) < 8 else "drawn bold"
        sentence = f"Its arcs are {arcs}." if tree else "It has no arcs."
        sentence += f" It leaves out {set_text(network, outside)}." if outside and tree else ""
        frame = Frame(name[:1].upper() + name[1:] if len(name) > 2 else f"Tree {name}", sentence, tree)
        base = frame if position == 0 else base
        yield frame
    for name, nodes in sets.items():
        if name not in COLOURS:
            shown = SET_NAMES.get(name, name)
            title = f"Set {shown}" if len(shown) <= 2 else shown[:1].upper() + shown[1:]
            sentence = f"The ringed nodes: {set_text(network, nodes)}." if nodes else "This set is empty."
            yield replace(base, title=title, sentence=sentence, ringed=nodes, ring_name=shown)
