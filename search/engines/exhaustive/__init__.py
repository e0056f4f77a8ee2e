"""The exhaustive engine: every network up to a size, one per isomorphism class, with proof that none was missed."""

from .engine import check, networks
from .scope import refusal, sizes

__all__ = ["check", "networks", "refusal", "sizes"]
