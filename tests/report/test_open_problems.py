"""docs/open-problems.md stays true: its run is played on the plain model, and its plot is of the catalogue's bounds."""

from routeproof.model import Network, Variant, cycles, every_outcome, fair_stabilise, start_state
from routeproof.properties import CATALOGUE
from routeproof.report.drawing.plots import Plot, Point, plot_file

from .test_corrections import DOCS, rows

PAGE = (DOCS / "open-problems.md").read_text(encoding="utf-8")
NOT_ME = Variant(filters="not-me")


def test_two_imperfect_rounds_leave_five_nodes_held_or_opaque():
    cells = rows(PAGE, "| node | ranking | start |")
    network = Network("r", {node: ranking.split() for node, ranking, _ in cells}, "not-me")
    state = start_state(network, {node: hop for node, _, hop in cells if hop})
    for _, order, cycle, counted in rows(PAGE, "| round | order |"):
        plays = every_outcome(lambda choose, state=state: fair_stabilise(network, state, NOT_ME, choose))
        played = next(played for played in plays if played.order == tuple(order.split()))
        state = played.after
        [found] = cycles(state.routing)
        assert "→".join(found) in cycle + cycle[1:]
        assert played.sets["held"] | (network.everyone - state.clear) == set(counted.split())
    assert len(counted.split()) == 5


def bounds_plot():
    """To renew the picture, write `plot_file(bounds_plot())` to docs/delivery-bounds.svg."""
    names = {
        "chosen-last-delivers": "Chosen-Last: ⌈n/4⌉, proved",
        "pairs-delivers": "Stabilise-in-Pairs: ⌈n/3⌉, proved",
        "third-rounds": "The paper: ⌊n/3⌋",
    }
    series = [
        (name, [Point(n, CATALOGUE[claim].conclusion.within(n)) for n in range(2, 14)]) for claim, name in names.items()
    ]
    return Plot("Not-me filters: rounds to deliver", "nodes, n", "rounds", series)


def test_the_plot_is_of_the_claims_bounds():
    drawn, kept = plot_file(bounds_plot()), (DOCS / "delivery-bounds.svg").read_text(encoding="utf-8")
    assert drawn.partition("</style>")[2] == kept.partition("</style>")[2] != ""
