"""Which engines take a claim, and how far each goes. A larger `--max-n`, or `--deep`, never covers less."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeAlias

from ..properties import CATALOGUE, PROPERTIES, Claim
from ..properties.authorship import users_code
from ..properties.catalogue import is_about_formulas, is_catalogued
from .engines import engine
from .runtime.checkpoint import has_sweeps
from .runtime.session import Options

Plan: TypeAlias = list[tuple[str, Options]]
"""The engines to run, in order, each with its options. A later one runs only if no witness has been found."""

_SURE_N = 4
"""Up to here the lazy engine finishes a size that was asked for, however long it takes."""
_HUNTED_SIZES = 3
"""How far past the reach that a user's claim states the guided engine looks."""


def plan(claim: Claim, options: Options) -> Plan:
    if is_about_formulas(claim):
        return [("reduction", options)]
    if options.engine != "auto":
        return [(options.engine, options)]
    usual = replace(options, max_n=None)
    proof = [] if options.all_minimal or engine("proof").refusal(claim, usual) else [("proof", usual)]
    if proof and is_catalogued(claim) and engine("exhaustive").refusal(claim, usual):  # it begins with large networks
        asked = options.deep or (options.max_n or 0) >= claim.min_n
        return [("smt", options)] * (asked and not engine("smt").refusal(claim, options)) + proof
    searches = _searches(claim, options)
    return searches + proof + _hunt(claim, options, searches)


def refusal(claim: Claim, options: Options) -> str | None:
    """Why the claim cannot be checked with these options."""
    if reason := claim.objection_to(claim.variant):
        return f"it has no meaning under this variant: {reason}"
    if options.engine not in ("auto", "exhaustive") and options.all_minimal:
        return "only enumeration takes --all"
    if options.engine not in ("auto", "exhaustive", "lazy") and (options.checkpoint or options.cluster):
        return "only enumeration and the lazy engine take --checkpoint and --cluster"
    return next((why for name, own in plan(claim, options) if (why := engine(name).refusal(claim, own))), None)


def is_users(claim: Claim) -> bool:
    known = claim.id in CATALOGUE or claim.id in PROPERTIES
    return bool(claim.source or not known or users_code((claim.conclusion, claim.premise, claim.cases)))


def _searches(claim: Claim, options: Options) -> Plan:
    """The engines that cover every case up to some size."""
    from .engines.exhaustive.accelerators import kernel_for

    long_run = options.checkpoint or options.cluster
    if options.all_minimal or (options.checkpoint and has_sweeps(options.checkpoint, claim.id)):
        return [("exhaustive", options)]
    if _is_users_statement(claim) and not long_run and options.symmetry and (solver := _solver(claim, options)):
        return solver
    listable = claim.variant.policies == "next-hop"
    if kernel_for(claim, 5) is not None or (is_catalogued(claim) and listable):
        return _enumeration(claim, options)
    if engine("lazy").refusal(claim, replace(options, max_n=None)) and listable:
        return [("exhaustive", options)]
    return [("lazy", options)] if long_run else _plain(claim, options)


def _enumeration(claim: Claim, options: Options) -> Plan:
    """To its usual reach. Larger sizes go to the solver, if it takes the claim."""
    from .engines import exhaustive

    usual = replace(options, max_n=None)
    reach = max(exhaustive.sizes(claim, usual))
    insisted = options.checkpoint or options.cluster or not options.symmetry
    enumerated = options if insisted or (options.max_n or 0) <= reach else usual
    further = options if options.deep or options.max_n else replace(options, max_n=claim.max_n)
    beyond_reach = reach < (further.max_n or 0) and not (insisted and options.max_n)
    if (options.deep or beyond_reach) and (solver := _solver(claim, further)):
        return [("exhaustive", enumerated)] * (not exhaustive.refusal(claim, enumerated) or bool(insisted)) + solver
    return [("exhaustive", _within_reach("exhaustive", claim, options) if is_users(claim) else options)]


def _plain(claim: Claim, options: Options) -> Plan:
    """The lazy engine, as far as it soon gets. For a built-in claim it goes past n = 4 only when asked to."""
    if not (is_users(claim) or options.max_n or options.deep):
        options = replace(options, max_n=max(min(claim.max_n, _SURE_N), claim.min_n))
    asked = _within_reach("lazy", claim, options)
    sure = min(_SURE_N, asked.max_n or _SURE_N)
    while sure > 2 and claim.variant.policies == "next-hop" and _too_long_to_list(claim, sure, options):
        sure -= 1
    lazy: Plan = [("lazy", replace(asked, insist_to=sure))]
    return lazy + (_solver(claim, options) if options.deep or (options.max_n or 0) > _SURE_N else [])


def _too_long_to_list(claim: Claim, n: int, options: Options) -> bool:
    from .engines import exhaustive

    if options.max_n is None:
        return n not in exhaustive.sizes(claim, options)
    return exhaustive.refusal(claim, replace(options, max_n=n)) is not None


def _solver(claim: Claim, options: Options) -> Plan:
    options = _within_reach("smt", claim, options) if is_users(claim) else options
    return [] if engine("smt").refusal(claim, options) else [("smt", options)]


def _within_reach(name: str, claim: Claim, options: Options) -> Options:
    """With the largest `max_n` that the engine takes, up to the one asked for."""
    smaller = (replace(options, max_n=n) for n in range(min(options.max_n or 0, 31), max(claim.min_n, 2) - 1, -1))
    return next((each for each in smaller if not engine(name).refusal(claim, each)), options)


def _hunt(claim: Claim, options: Options, searches: Plan) -> Plan:
    """Past what has been covered: for a user's claim always, and for a built-in one as far as was asked."""
    wanted = is_users(claim) or (options.max_n and searches[0][0] == "lazy")
    if not wanted or options.all_minimal or options.checkpoint or options.cluster or claim.names:
        return []
    if options.max_n is None and claim.states_its_reach and not options.deep:
        options = replace(options, max_n=min(claim.max_n + _HUNTED_SIZES, 30))
    return [] if engine("guided").refusal(claim, replace(options, max_n=None)) else [("guided", options)]


def _is_users_statement(claim: Claim) -> bool:
    from ..properties.logic.claims import statement_of

    return is_users(claim) and statement_of(claim) is not None
