"""One run of a claim on a network that is decided as it is read. Every answer not taken becomes a branch."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn, TypeVar

from ....model import Chooser, Network, Node, every_outcome
from ....properties import Case
from ....properties.freedom import every_choice
from ...revealing.knowledge import NONE, Knowledge
from ...revealing.revealer import Heard, Revealer, Stop
from ...user_code.claims import cases_of, judged
from .branches import Pick
from .scope import Scope, Start

T = TypeVar("T")


class Open(NamedTuple):
    """A `Branch` within one process."""

    known: Sequence[Knowledge]
    start: Start
    copies: int
    picks: tuple[Pick, ...] = ()
    ways: int = 1
    heard: Sequence[Heard] = ()
    """What the code had heard where this branch parts from its run. Deterministic code hears the same again."""
    parting: Heard | None = None
    """And what it is then to hear instead."""


class Outcome(NamedTuple):
    """Of one run, for each network that it stands for."""

    cases: int = 1
    premise_hits: int = 1
    witness: bool = False


class Run(Revealer):
    """Also the chooser of round 1, and of the case among a few that a claim lists."""

    def __init__(self, scope: Scope, branch: Open) -> None:
        super().__init__(branch.known)
        self.scope, self.branch = scope, branch
        self.picks, self.ways = branch.picks, branch.ways
        self.others: list[Open] = []
        """The branches that part from this run, and are still to be run."""
        self.idle: list[Open] = []
        """Those that need not be: they chose an arc that their networks lack."""
        self.dropped = self.read_start = self.strayed = False
        self.case: Case | None = None
        """The last one judged."""
        self._calls = self._repeated = 0

    def outcome(self, ordinary: Network | None = None) -> Outcome:
        """On a network that this run reveals, unless it is given one."""
        family = self.scope.family
        try:
            network = ordinary or (family.settled(self) if self.scope.whole else family.network(self))
            return self._of_listed(network) if self.scope.kind == "listed" else self._judge(self._only_case(network))
        except Stop:
            return Outcome()
        finally:
            self.over = True

    def leaf(self) -> Open:
        return Open(self.known, self.branch.start, self.branch.copies, self.picks, self.ways)

    def made_its_picks(self) -> bool:
        return not self.strayed and self._repeated == len(self.branch.picks)

    def retraced(self) -> bool:
        """Whether the code took the way that led to this branch."""
        heard = [*self.branch.heard, *filter(None, [self.branch.parting])]
        return self.made_its_picks() and self.heard[: len(heard)] == heard

    def decide(self, slot: int, question: int, answers: Sequence[int]) -> int:
        known, heard, branch = self.known, self.heard[:], self.branch
        for answer in answers[1:]:
            other = known[:]
            other[slot] = known[slot].after(question, answer)
            self.others.append(Open(other, branch.start, branch.copies, self.picks, self.ways, heard, (slot, answer)))
        return answers[0]

    def forget(self, since: int) -> None:
        super().forget(since)
        position = len(self.others) - 1
        while position >= 0 and len((other := self.others[position]).heard) >= since:
            self.others[position] = other._replace(heard=other.heard[:since], parting=None)
            position -= 1

    def __call__(self, options: Sequence[str]) -> int:
        self._calls += 1
        if self._repeated < len(self.branch.picks):
            return self._again(options)
        if len(options) > 1:
            self.ways *= len(options)
            known, heard, branch = self.known[:], self.heard[:], self.branch
            for position in range(1, len(options)):
                picks = (*self.picks, (self._calls, position, options[position]))
                self.others.append(Open(known, branch.start, branch.copies, picks, self.ways, heard))
            self.picks = (*self.picks, (self._calls, 0, options[0]))
        return 0

    def drop(self) -> NoReturn:
        """Other choices lead to the same outcome, or this one cannot be made."""
        self.dropped = True
        raise Stop

    def any_item(self, slot: int, names: Sequence[Node], choose: Chooser) -> int | None:
        """Choose among all nodes, and only then ask for the arc."""
        if not self.is_own(choose):
            return None
        item = choose([*names[:slot], *names[slot + 1 :]])
        item += item >= slot
        answers = self.known[slot].answers(1 << item)
        if item not in answers:
            self.drop()
        if NONE in answers:
            lacking = self.known[:]
            lacking[slot] = lacking[slot].after(1 << item, NONE)
            self.idle.append(self.leaf()._replace(known=lacking))
            self.known[slot] = self.known[slot].after(1 << item, item)
        return item

    def _only_case(self, network: Network) -> Case:
        scope, names = self.scope, self.scope.family.names
        freedom = self._freedom if scope.splits_choices else every_choice
        if scope.kind == "unread":
            return Case(network, _Unread(self), scope.claim.variant, freedom=freedom)
        start = {names[node]: names[hop] for node, hop in self.branch.start}
        return Case(network, start, scope.claim.variant, freedom=freedom)

    def _of_listed(self, network: Network) -> Outcome:
        """A few cases get a branch each, so that each reveals only what it reads. Many are not worth listing again."""
        cases = list(cases_of(self.scope.claim, network))
        if 0 < len(cases) <= 2**network.n:
            _, hit, witness = self._judge(cases[self(["case"] * len(cases))])
            return Outcome(len(cases), hit * len(cases), witness)
        hits = 0
        for _, hit, witness in map(self._judge, cases):
            hits += hit
            if witness:
                return Outcome(len(cases), hits, True)
        return Outcome(len(cases), hits)

    def _judge(self, case: Case) -> Outcome:
        self.case = case
        finding = judged(self.scope.claim, case)
        return Outcome(1, finding is not None, not self.dropped and self.scope.claim.is_witness(finding))

    def _freedom(self, procedure: Callable[[Chooser], T], rounds_played: int) -> Iterable[T]:
        return every_outcome(procedure) if rounds_played else (procedure(self),)

    def _again(self, options: Sequence[str]) -> int:
        """By name where need be: another process may list a set in another order, and a plain network fewer nodes."""
        call, position, name = self.branch.picks[self._repeated]
        if call != self._calls and len(options) == 1:
            return 0
        if call == self._calls:
            self._repeated += 1
            if position < len(options) and options[position] == name:
                return position
            if options.count(name) == 1:
                return options.index(name)
        self.strayed = True
        raise Stop


class _Unread(Mapping[Node, Node]):
    """Stands for every start at once, until it is used."""

    def __init__(self, run: Run) -> None:
        self._run = run

    def _read(self, *arguments: object) -> NoReturn:
        self._run.read_start = True
        raise Stop

    def __getitem__(self, node: Node) -> Node:
        self._read()

    def __iter__(self) -> Iterator[Node]:
        self._read()

    def __len__(self) -> int:
        self._read()

    __class__: Any = property(_read)
    __repr__ = __getattr__ = _read
