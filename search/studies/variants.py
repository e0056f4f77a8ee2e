"""The paper's delivery theorems under each one-flag variant, and the questions that its Appendix leaves open."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ...properties import CATALOGUE, Claim, searchable
from ...properties.appendix import APPENDIX_CLAIMS
from ..checking import check_in, refusal
from ..engines.exhaustive.scope import sweeps
from ..result import Result
from ..runtime.session import Options, Progress, Session

Changes = Mapping[str, object]

ONE_FLAG_VARIANTS: Sequence[Changes] = (
    *({"filters": filters} for filters in ("empty", "not-me", "size:1", "size:2", "per-neighbour:1")),
    *({"verify": period} for period in (2, 0)),
    *({"activation": rule} for rule in ("fixed", "simultaneous", "unfair")),
    {"packets": "n-hops"},
    *({"hops": hops} for hops in (1, 2)),
    {"ttl": 8},
    *({"forwarding": when} for when in ("during", "in-sync")),
    {"no_choice": "keep"},
    {"validity": "printed"},
    *({"starts": kind} for kind in ("empty", "spanning")),
)

ONE_FAILURE: Changes = {"fail_links": 1}
POLICIES: Sequence[Changes] = [
    {"policies": policies, **assumed}
    for policies in ("paths", "gao-rexford")
    for assumed in ({}, {"assume": "spanning-equilibrium"})
]
LAZY_N = 4
"""No kernel knows these, so the lazy engine takes them, to this size."""

SECONDS_A_CELL = 1800
"""A cell stops before a size that is estimated to need more processor time than this, and says where it stopped."""


@dataclass(frozen=True)
class Table:
    """Some claims under some variants."""

    title: str
    question: str
    claims: Sequence[Claim]
    rows: Sequence[Changes]
    told: bool = False
    """Whether its witnesses are few enough to be told round by round."""


@dataclass(frozen=True)
class FilledTable:
    table: Table
    cells: Sequence[Sequence[Result | str]]
    """By row and claim: the result, or why the claim has no meaning there."""

    @property
    def results(self) -> list[Result]:
        return [cell for row in self.cells for cell in row if isinstance(cell, Result)]


def study(options: Options, progress: Progress | None = None) -> list[FilledTable]:
    """Fill every table by enumeration, to `options.max_n` where that is within reach."""
    with Session(replace(options, engine="exhaustive"), progress) as session:
        return [
            FilledTable(table, [[_cell(claim, row, session) for claim in table.claims] for row in table.rows])
            for table in tables()
        ]


def tables() -> Iterator[Table]:
    yield _theorem(
        "Delivery with empty filters",
        "Theorems 4 and 9, and the Abstract's claim about random orders.",
        [CATALOGUE["four-rounds"], searchable("can-deliver", rounds=4), CATALOGUE["almost-surely-empty"]],
    )
    yield _theorem(
        "Delivery with Not-me filters",
        "Theorems 3 and 16, as printed and with the bound rounded up, and the Abstract's claim about random orders.",
        [CATALOGUE[name] for name in ("third-rounds", "third-rounds-repaired", "stable-in-n", "almost-surely-not-me")],
    )
    yield Table(
        "Delivery under ranked paths and valley-free export",
        "The paper's schedulers read rankings of next hops, so here its theorems are asked of the best schedule and "
        "of random orders. A policy can leave a node with no path at all; the assumption sets such networks aside.",
        [searchable("can-deliver", rounds=4), CATALOGUE["third-rounds"], CATALOGUE["almost-surely-not-me"]],
        POLICIES,
    )
    without_verification = [
        searchable("can-deliver"),
        APPENDIX_CLAIMS["can-always-deliver"],
        searchable("can-converge"),
        APPENDIX_CLAIMS["can-always-converge"],
    ]
    classes = ("empty", "not-me")
    yield Table(
        "The open question: fair orders, no route verification",
        "The Appendix asks whether fair orders can reach consistency without route verification. In an equilibrium "
        "every node is consistent. Starts have verified paths, so the second and fourth columns ask again from every "
        "stale state that a run can reach. With empty filters a network need have no equilibrium at all.",
        without_verification,
        [{"filters": filters, "verify": 0} for filters in classes],
        told=True,
    )
    yield Table(
        "Remark: unfair orders make verification unnecessary",
        "The Appendix remarks, without proof, that route verification can be left out if orders may be unfair. "
        "The remark is the first column; the others ask for more.",
        without_verification,
        [{"filters": filters, "verify": 0, "activation": "unfair"} for filters in classes],
        told=True,
    )
    readings = ({"forwarding": "in-sync"}, {"forwarding": "during"}, {"forwarding": "in-sync", "packets": "n-hops"})
    yield Table(
        "Remark: forwarding during a round is equivalent",
        "The Appendix remarks, without proof, that forwarding throughout a round is equivalent to forwarding at its "
        "end. It has a node update before a packet leaves it, which is `in-sync`; `during` drops that proviso. "
        "The claim is checked for one round from every start, with a packet at each node in turn, which covers runs "
        "of any length.",
        [APPENDIX_CLAIMS["forwarding-equivalent"]],
        [{"filters": filters, **reading} for reading in readings for filters in classes],
        told=True,
    )


def _theorem(title: str, question: str, claims: Sequence[Claim]) -> Table:
    rows = [changes for changes in ONE_FLAG_VARIANTS if changes != {"filters": claims[0].variant.filters}]
    return Table(title, question, claims, [{}, *rows, ONE_FAILURE])


def _cell(claim: Claim, changes: Changes, session: Session) -> Result | str:
    if objection := claim.objection(replace(claim.variant, **changes)):
        return objection
    claim = claim.under(**changes)
    options = session.options
    if changes in (ONE_FAILURE, *POLICIES):
        options = replace(options, engine="lazy", max_n=min(options.max_n or LAZY_N, LAZY_N))
    else:
        options = replace(options, max_n=_reach(claim, options))
    with session.using(options):
        return check_in(claim, session)


def _reach(claim: Claim, options: Options) -> int:
    n = claim.min_n
    while n < (options.max_n or claim.max_n) and not refusal(claim, replace(options, max_n=n + 1)):
        if sum(sweep.seconds for sweep in sweeps(claim, n + 1, options)) > SECONDS_A_CELL:
            break
        n += 1
    return n
