"""Claims that put the Appendix's open question and its remark on forwarding to the test."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from ..model import Packets, Round, Variant, play_round
from .claim import Case, Claim, Finding
from .goals import DELIVERY, EQUILIBRIUM
from .runs import AtMost, CanAlways
from .spaces import clear_sets, only_varies, sink_components
from .wording import braces


def forwarding_is_equivalent(case: Case) -> Finding:
    """One round is enough: packets move independently, and each verified round begins as some start does."""
    for origin in case.network.nodes:
        finding = AtMost(ends_elsewhere, within=1).tracking(case, [origin])
        if not finding:
            return finding
    return Finding(True)


def ends_elsewhere(case: Case, played: Round) -> str | None:
    usual = play_round(case.network, played.before, played.order, replace(case.variant, forwarding="after"))
    if usual.after.packets == played.after.packets:
        return None
    [origin] = played.before.packets.nodes
    fates = _fate(played.after.packets), _fate(usual.after.packets)
    return f"{origin}'s packet {fates[0]}, but if forwarded only after the activations it {fates[1]}"


def _fate(packets: Packets) -> str:
    return "is delivered" if packets.delivered else f"ends at {braces(packets.nodes)}"


def _needs_two_readings(variant: Variant) -> str | None:
    if variant.forwarding == "after":
        return "it would compare forwarding after the activations with itself"
    allowed = ("filters", "forwarding", "packets", "no_choice", "validity")
    return only_varies(Variant(), *allowed, because="one round stands for all only in the paper's model")(variant)


APPENDIX_CLAIMS: Mapping[str, Claim] = {
    claim.id: claim
    for claim in (
        Claim(
            id="forwarding-equivalent",
            place="Appendix",
            statement="Whatever the order, a packet forwarded during the round ends it where it would if forwarded "
            "only after the activations.",
            cases=sink_components,
            conclusion=forwarding_is_equivalent,
            variant=Variant(forwarding="in-sync"),
            symmetric=True,
            objection=_needs_two_readings,
        ),
        Claim(
            id="can-always-deliver",
            place="Appendix †",
            ours=True,
            statement="From every state that a run can reach, stale paths and all, some schedule delivers every "
            "packet.",
            cases=clear_sets,
            conclusion=CanAlways(DELIVERY),
            variant=Variant(verify=0),
            symmetric=True,
        ),
        Claim(
            id="can-always-converge",
            place="Appendix †",
            ours=True,
            statement="From every state that a run can reach, stale paths and all, some schedule reaches an "
            "equilibrium.",
            cases=sink_components,
            conclusion=CanAlways(EQUILIBRIUM),
            variant=Variant(filters="not-me", verify=0),
            symmetric=True,
        ),
    )
}
