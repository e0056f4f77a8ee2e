"""Which shards are finished and what they found, and what binds a checkpoint to its claims."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

from ....model import InputError
from ....model.formats.variants import variant_document
from ....properties import Claim
from ....properties.authorship import users_code
from ....properties.catalogue import is_catalogued
from ...runtime.fingerprint import helpers_fingerprint
from ...runtime.session import Options
from ...user_code.claims import is_spec
from .accelerators import kernel_for
from .scope import sizes
from .tally import Tally

ENGINE_VERSION = 1
"""Raise it with any change to what a shard holds or what a kernel counts. Older checkpoints are then refused."""


@dataclass
class Ledger:
    """One sweep's progress, in constant space but for a bit per shard."""

    shards: int
    done: int = 0
    tally: Tally = field(default_factory=Tally)

    @property
    def finished(self) -> int:
        return self.done.bit_count()

    def has(self, shard: int) -> bool:
        return bool(self.done >> shard & 1)

    def record(self, shard: int, tally: Tally, *, keep_ties: bool) -> None:
        self.done |= 1 << shard
        self.tally = self.tally.plus(tally, keep_ties=keep_ties)

    def document(self) -> dict[str, Any]:
        return {"shards": self.shards, "done": f"{self.done:x}", "tally": asdict(self.tally)}

    @classmethod
    def read(cls, saved: dict[str, Any]) -> Ledger:
        """A saved ledger keeps its own number of shards, should a later release cut the sweep differently."""
        import msgspec

        return cls(saved["shards"], int(saved["done"], 16), msgspec.convert(saved["tally"], Tally))


def binding(claims: Sequence[Claim], options: Options) -> dict[str, Any]:
    """The claims, their variants and their scope."""
    if len({claim.id for claim in claims}) < len(claims):
        raise InputError(f"{options.checkpoint}: claims that share a checkpoint need different ids")
    return {
        "engine version": ENGINE_VERSION,
        "claim": [[claim.id, _definition(claim)] for claim in claims],
        "variant": [variant_document(claim.variant) for claim in claims],
        "scope": [[*sizes(claim, options)] for claim in claims],
        "symmetry setting": options.symmetry,
        "--all setting": options.all_minimal,
        "version of a file that yours imports": [
            helpers_fingerprint(Path(file)) for claim in claims for file, _ in _users_files(claim)
        ],
    }


def _definition(claim: Claim) -> list[object]:
    """What tells this claim from another of the same id: the question put to its kernel, or its source file."""
    kernel = kernel_for(claim, 5)
    if kernel is not None:
        questions = (kernel_for(claim, n) for n in range(2, 8))
        return [[*map(int, each.question)] if each and each.question else kernel.lemma for each in questions]
    if is_catalogued(claim):
        return []
    parts = (claim.conclusion, claim.premise, claim.cases)
    if not claim.source and (users_code(parts) or (users_code(claim.variant) and not _users_files(claim))):
        raise InputError(f"{claim.id}: to be checkpointed, code of your own must be in a claim given as file.py:name")
    described = [] if claim.source else [re.sub(" at 0x[0-9a-f]+", "", repr((*parts, claim.exists)))]
    files = [[name, sha256(Path(file).read_bytes()).hexdigest()] for file, name in _users_files(claim)]
    return [claim.symmetric, *described, *files]


def _users_files(claim: Claim) -> list[tuple[str, str]]:
    """Each with the name that is taken from it."""
    rule = getattr(claim.variant.validity, "__name__", "")  # one that a flag loaded is named after its file
    parts = (spec.rpartition(":") for spec in (claim.source, rule) if is_spec(spec))
    return [(file, name) for file, _, name in parts]
