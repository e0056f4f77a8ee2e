"""A fingerprint of source code, so that nothing saved by other code is mistaken for this code's work."""

from __future__ import annotations

from functools import cache
from hashlib import sha256
from pathlib import Path

KERNELS = Path(__file__).parents[1] / "kernels"


@cache
def fingerprint(*folders: Path) -> str:
    digest = sha256()
    for path in (path for folder in folders for path in sorted(folder.glob("*.py"))):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
