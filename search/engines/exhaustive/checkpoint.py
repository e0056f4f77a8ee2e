"""Which shards are finished and what they found, and the file that keeps this so that a run can be resumed."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

from ....model import InputError
from ....model.formats.atomic import write_atomically
from ....model.formats.variants import variant_document
from ....properties import Claim
from ....properties.catalogue import is_catalogued
from ...runtime.session import Options
from ...user_code.claims import is_spec
from .accelerators import kernel_for
from .scope import Sweep, sizes
from .tally import Tally

FORMAT = 1
MAX_BYTES = 1 << 28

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


class Checkpoint:
    """The ledgers of one call. The file is bound to its claims, their variants, their scope and the engine."""

    def __init__(self, path: Path, claims: Sequence[Claim], options: Options) -> None:
        self.path = path
        self.ledgers: dict[str, Ledger] = {}
        self.binding: dict[str, Any] = {
            "engine version": ENGINE_VERSION,
            "claim": [[claim.id, _definition(claim)] for claim in claims],
            "variant": [variant_document(claim.variant) for claim in claims],
            "scope": [[*sizes(claim, options)] for claim in claims],
            "symmetry setting": options.symmetry,
            "--all setting": options.all_minimal,
        }
        if len({claim.id for claim in claims}) < len(claims):
            raise InputError(f"{self.path}: claims that share a checkpoint need different ids")
        if self.path.exists():
            self._load(path)
        else:
            self.save()

    def ledger(self, claim: Claim, sweep: Sweep) -> Ledger:
        """A saved ledger keeps its own number of shards, should a later release cut the sweep differently."""
        name = f"{claim.id}, n = {sweep.universe.n}, arcs = {sweep.universe.arcs or 'any'}"
        return self.ledgers.setdefault(name, Ledger(sweep.shards))

    def save(self) -> None:
        path = self.path
        sweeps = {
            name: {"shards": ledger.shards, "done": f"{ledger.done:x}", "tally": asdict(ledger.tally)}
            for name, ledger in self.ledgers.items()
        }
        body = {"format": FORMAT, "binding": self.binding, "sweeps": sweeps}
        try:
            write_atomically(path, json.dumps(body | {"sha256": _digest(body)}).encode())
        except OSError as error:
            again = "; it is unchanged, and the same command resumes from it" if path.is_file() else ""
            raise InputError(f"{path}: cannot write the checkpoint: {error.strerror}{again}") from error

    def _load(self, path: Path) -> None:
        try:
            with path.open("rb") as stream:
                body = json.loads(stream.read(MAX_BYTES))
            if type(body["format"]) is int and body["format"] > FORMAT:
                raise InputError(f"{path}: checkpoint format {body['format']} needs a newer routeproof")
            if body.pop("sha256") != _digest(body):
                raise ValueError("checksum")
            self._check_binding(path, body["binding"])
            self.ledgers = {name: _ledger(saved) for name, saved in body["sweeps"].items()}
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
            raise InputError(f"{path}: damaged, or not a checkpoint; name another file to start afresh") from error

    def _check_binding(self, path: Path, saved: dict[str, Any]) -> None:
        for part, value in self.binding.items():
            if saved[part] != value:
                raise InputError(
                    f"{path}: this checkpoint is for a different {part}; name another file to start afresh"
                )


def _ledger(saved: dict[str, Any]) -> Ledger:
    import msgspec

    return Ledger(saved["shards"], int(saved["done"], 16), msgspec.convert(saved["tally"], Tally))


def _definition(claim: Claim) -> list[object]:
    """What tells this claim from another of the same id: the question put to its kernel, or its source file."""
    kernel = kernel_for(claim, 5)
    if kernel is not None:
        questions = (kernel_for(claim, n) for n in range(2, 8))
        return [[*map(int, each.question)] if each and each.question else kernel.lemma for each in questions]
    if is_catalogued(claim):
        return []
    if not claim.source:
        raise InputError(f"{claim.id}: to be checkpointed, code of your own must be in a claim given as file.py:name")
    rule = getattr(claim.variant.validity, "__name__", "")  # one that a flag loaded is named after its file
    specs = (spec.rpartition(":") for spec in (claim.source, rule) if is_spec(spec))
    return [claim.symmetric, *([name, sha256(Path(file).read_bytes()).hexdigest()] for file, _, name in specs)]


def _digest(body: object) -> str:
    return sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()
