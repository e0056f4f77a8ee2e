"""Re-checking a saved witness on the plain model. Nothing that the file says is taken on trust."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...model import InputError, Network, RouteproofError, ValidityRule, Variant
from ...model.formats.document import network_from_document, read_document, routing_from
from ...model.formats.text import naming
from ...model.formats.values import as_name, as_names, as_table, check_keys
from ...model.formats.variants import CUSTOM_RULE, variant_from_document
from ...properties import CATALOGUE, PROPERTIES, Case, Claim, Finding
from ...properties.appendix import APPENDIX_CLAIMS
from ...properties.bounds import BOUND_CLAIMS
from ...properties.freedom import RecordedChoice
from ...properties.runs import is_built_in
from ...properties.searchable import asked_within
from ...properties.spaces import network_alone
from ..result import Result, Witness
from ..user_code.claims import cases_of, judged
from .confirm import one_run_shows
from .document import evidence_document
from .node_order import node_orders

_BUILT_IN = {**CATALOGUE, **PROPERTIES, **APPENDIX_CLAIMS, **BOUND_CLAIMS}


class NotAWitness(RouteproofError):
    """The file can be read, but it does not show what it says it does."""


def replay_witness(path: Path | str, *, claim: Claim | None = None, validity: ValidityRule | None = None) -> Result:
    """The verdict that the witness shows, or `NotAWitness`. That it is minimal is not checked again.

    A witness of a user's claim or validity rule needs that `claim` or `validity`: code named in a file is never run.
    """
    document = read_document(Path(path))
    with naming(Path(path)):
        for key in ("format", "claim"):
            if key not in document:
                raise InputError(f"not a witness file: the key {key!r} is missing")
        network, start = network_from_document(document)
        claim = _claim_of(document, claim, validity)
        case = _case_of(document, Case(network, start, claim.variant))
        networks = node_orders(document, network)
        evidence = as_table(document.get("evidence", {}), "evidence")
        picks = [as_names(played.get("picks", []), "evidence.rounds.picks") for played in _tables(evidence, "rounds")]
    _check_scope(claim, case)
    freedom = RecordedChoice(picks) if picks and one_run_shows(claim.conclusion, claim.exists) else case.freedom
    objections: list[NotAWitness] = []
    for ordered in networks:
        case = replace(case, network=ordered, start={node: start[node] for node in ordered.nodes if node in start})
        try:
            finding = _judge(claim, replace(case, freedom=freedom))
            _compare(evidence, evidence_document(case, finding))
        except NotAWitness as objection:
            objections.append(objection)
        else:
            verdict = "witnessed" if claim.exists else "refuted"
            return Result(claim, verdict, "replay", network.n, witnesses=(Witness(claim, case, finding),))
    raise objections[0]


def _claim_of(document: Mapping[str, Any], given: Claim | None, validity: ValidityRule | None) -> Claim:
    name, saved = as_name(document["claim"], "claim"), as_table(document.get("variant", {}), "variant")
    if given is None and ("source" in document or name not in _BUILT_IN):
        source = document.get("source", "file.py:name")
        raise InputError(f"claim: {name!r} is not built in; if you trust its code, pass --claim {source}")
    claim = given or _built_in(name, document.get("within"))
    if claim.id != name:
        raise NotAWitness(f"it is a witness for {name!r}, not for {claim.id!r}")
    rule = {"validity": validity or claim.variant.validity} if saved.get("validity") == CUSTOM_RULE else {}
    if rule and not callable(rule["validity"]):
        raise InputError("variant.validity: the rule is a user's own; pass it with --validity file.py:name")
    variant: Variant = variant_from_document(saved, **rule) if "variant" in document else claim.variant
    try:
        return claim.under(**variant.differences(claim.variant))
    except InputError as objection:
        raise NotAWitness(str(objection)) from objection


def _built_in(name: str, within: object) -> Claim:
    if within is not None and type(within) is not int:
        raise InputError(f"within: expected a number of rounds, not {within!r}")
    claim = _BUILT_IN[name]
    if name in PROPERTIES or name in BOUND_CLAIMS:
        return asked_within(claim, within)
    if within in (None, claim.within):
        return claim
    raise NotAWitness(f"{name} is not about {within} rounds")


def _case_of(document: Mapping[str, Any], case: Case) -> Case:
    saved = as_table(document.get("case", {}), "case")
    check_keys(saved, ("trees", "sets", "data"), "case")
    trees, sets, data = (as_table(saved.get(key, {}), f"case.{key}") for key in ("trees", "sets", "data"))
    case = replace(
        case,
        trees={name: dict(sorted(routing_from(tree, f"case.trees.{name}").items())) for name, tree in trees.items()},
        sets={name: _known(case.network, nodes, f"case.sets.{name}") for name, nodes in sets.items()},
        data=data,
    )
    for name, tree in case.trees.items():
        case.network.check_routing(tree, f"case.trees.{name}")
    return case


def _known(network: Network, value: object, place: str) -> frozenset[str]:
    nodes = frozenset(as_names(value, place))
    if unknown := nodes - network.everyone:
        raise InputError(f"{place}: unknown node {min(unknown)!r}")
    return nodes


def _check_scope(claim: Claim, case: Case) -> None:
    if case.network.n < claim.min_n:
        raise NotAWitness(f"{claim.id} is about networks of {claim.min_n} nodes or more")
    anywhere = replace(claim.variant, starts="any") if claim.cases is network_alone else claim.variant
    if not anywhere.admits(case.network, case.start):
        raise NotAWitness(f"{claim.id} does not range over this network's policies or filters, or this start")
    if claim.cases is network_alone and case.start:
        raise NotAWitness(f"{claim.id} is about networks alone, and has no start")
    if not is_built_in(claim.cases) and case not in cases_of(claim, case.network):
        raise NotAWitness(f"the case is not one of those that {claim.id} ranges over")


def _judge(claim: Claim, case: Case) -> Finding:
    try:
        finding = judged(claim, case)
    except KeyError as missing:
        raise NotAWitness(f"the case lacks {missing}") from missing
    except InputError as error:
        if claim.source:
            raise
        raise NotAWitness(str(error)) from error
    if finding is None:
        raise NotAWitness(f"the case does not meet the premise of {claim.id}")
    if not claim.is_witness(finding):
        raise NotAWitness(
            f"played as recorded, the case does not {'bear out' if claim.exists else 'refute'} {claim.id}"
        )
    return finding


def _compare(saved: Mapping[str, Any], played: Mapping[str, Any]) -> None:
    for key in sorted(saved.keys() | played.keys()):
        same = json.dumps(saved.get(key), sort_keys=True, default=str) == json.dumps(played.get(key), sort_keys=True)
        if not same:
            raise NotAWitness(f"evidence.{key} is not what the plain model gives")


def _tables(table: Mapping[str, Any], key: str) -> list[Mapping[str, Any]]:
    listed: Any = table.get(key, [])
    if type(listed) is not list:
        raise InputError(f"evidence.{key}: expected a list")
    return [as_table(entry, f"evidence.{key}") for entry in table.get(key, [])]
