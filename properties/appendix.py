"""The Appendix: its remarks on forwarding and on unfair orders, and its open question."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..model import Packets, Round, State, Variant, sink_component
from ..model.packets import forward
from ..model.unfair import wake_opaque
from .claim import Case, Claim, Finding
from .goals import DELIVERY, EQUILIBRIUM, Goal
from .runs import AtMost, Can, CanAlways, Must
from .spaces import clear_sets, only_varies, sink_components
from .wording import braces

IN_SYNC = Variant(forwarding="in-sync")
UNFAIR = Variant(verify=0, activation="unfair")


def forwarding_is_equivalent(case: Case) -> Finding:
    """One round is enough: packets move independently, and each verified round begins as some start does."""
    for origin in case.network.nodes:
        finding = AtMost(ends_elsewhere, within=1).tracking(case, [origin])
        if not finding:
            return finding
    return Finding(True)


def ends_elsewhere(case: Case, played: Round) -> str | None:
    usual = forward(case.network, played.after.routing, played.before.packets, set(), case.variant)
    if usual == played.after.packets:
        return None
    [origin] = played.before.packets.nodes
    fates = _fate(played.after.packets), _fate(usual)
    return f"{origin}'s packet {fates[0]}, but if forwarded only after the activations it {fates[1]}"


def _fate(packets: Packets) -> str:
    return "is delivered" if packets.delivered else f"ends at {braces(packets.nodes)}"


def _needs_two_readings(variant: Variant) -> str | None:
    if variant.forwarding == "after":
        return "it would compare forwarding after the activations with itself"
    allowed = ("filters", "forwarding", "packets", "no_choice", "validity")
    return only_varies(Variant(), *allowed, because="one round stands for all only in the paper's model")(variant)


def _nobody_is_mistaken(case: Case, state: State) -> bool:
    """Consistency asks this and more. It is all of it that matters where no path is ever filtered."""
    return state.clear == sink_component(case.network, state.routing)


def _needs_unfair_rounds(variant: Variant) -> str | None:
    return (
        None if variant.free_rounds else f"its scheduler leaves nodes out, which is not {variant.activation} activation"
    )


_ONE_UNFAIR_ROUND = "and no route verification, one unfair round delivers every packet: that of the opaque nodes."
_UNFAIR = Claim(
    id="unfair-delivers",
    place="Appendix",
    statement=f"With empty filters {_ONE_UNFAIR_ROUND}",
    cases=sink_components,
    conclusion=Must(DELIVERY, wake_opaque, within=1),
    variant=UNFAIR,
    max_n=3,
    objection=_needs_unfair_rounds,
)

CLAIMS = (
    Claim(
        id="forwarding-equivalent",
        place="Appendix",
        statement="Whatever the order, a packet forwarded during the round ends it where it would if forwarded "
        "only after the activations.",
        cases=sink_components,
        conclusion=forwarding_is_equivalent,
        variant=IN_SYNC,
        max_n=3,
        symmetric=True,
        objection=_needs_two_readings,
    ),
    _UNFAIR,
    replace(
        _UNFAIR,
        id="unfair-delivers-not-me",
        statement=f"With Not-me filters {_ONE_UNFAIR_ROUND}",
        variant=replace(UNFAIR, filters="not-me"),
    ),
    Claim(
        id="fair-consistency",
        place="Appendix †",
        ours=True,
        statement="With empty filters and no route verification, some fair schedule ends a round with every clear "
        "node in the sink component, and no other.",
        cases=sink_components,
        conclusion=Can(Goal(_nobody_is_mistaken, "some node is mistaken about having a path", needs_packets=False)),
        variant=Variant(verify=0),
        symmetric=True,
        expected="refuted",
        expected_at=3,
        repair="let each node filter itself, and no counterexample is known",
    ),
    Claim(
        id="can-always-converge",
        place="Appendix †",
        ours=True,
        statement="From every state that a run can reach, stale paths and all, some schedule reaches an equilibrium.",
        cases=sink_components,
        conclusion=CanAlways(EQUILIBRIUM),
        variant=Variant(filters="not-me", verify=0),
        symmetric=True,
    ),
)

APPENDIX_CLAIMS: Mapping[str, Claim] = {
    **{claim.id: replace(claim, max_n=4) for claim in CLAIMS},
    "can-always-deliver": Claim(
        id="can-always-deliver",
        place="Appendix †",
        ours=True,
        statement="From every state that a run can reach, stale paths and all, some schedule delivers every packet.",
        cases=clear_sets,
        conclusion=CanAlways(DELIVERY),
        variant=Variant(verify=0),
        symmetric=True,
    ),
}
"""As the study of variants asks them: to n = 4, since no proof serves a variant, and with one more."""
