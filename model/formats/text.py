"""The one place that reads input: size limits, decompression and decoding."""

from __future__ import annotations

import codecs
import io
import os
import re
from collections.abc import Callable, Generator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import TypeAlias

from ..errors import InputError

Warn: TypeAlias = Callable[[str], None]
"""Told, in one line, whatever was guessed or left out."""

MAX_MEGABYTES = 128
"""For a file, before and after decompression. CAIDA's graph of the whole Internet has about 10."""

MAX_NESTING = 100
"""Levels of brackets, tables or elements. A witness file has fewer than 10."""

_SIZE_SETTING = "ROUTEPROOF_MAX_MB"
_MEGABYTE = 1_000_000
_COMPRESSED = {"gzip": rb"\x1f\x8b", "bz2": rb"BZh[1-9](1AY&SY|\x17rE8P)", "lzma": rb"\xfd7zXZ\x00"}
# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}


def ignore(warning: str) -> None:
    """The `Warn` of a caller that has nobody to tell."""


def read_text(path: str | os.PathLike[str], *, encoding: str | None = None, warn: Warn = ignore) -> str:
    """The file's text, decompressed, with no byte-order mark and with `\\n` for every line end.

    The name `-` stands for standard input.
    """
    with naming(path):
        limit = _size_limit()
        text = _decode(_decompress(_read_bytes(Path(path), limit), limit), encoding, warn)
        if "\0" in text:
            raise InputError(f"line {line_at(text, text.index(chr(0)))}: this is binary data, not text")
        return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


@contextmanager
def naming(path: str | os.PathLike[str]) -> Generator[None]:
    """Put the file's name before the message of any `InputError` raised inside, unless it is there already."""
    try:
        yield
    except InputError as error:
        prefix = f"{os.fspath(path)}: "
        raise InputError(prefix + str(error).removeprefix(prefix)) from None


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def too_deep(place: str = "") -> InputError:
    message = f"nested more than {MAX_NESTING} levels deep, which is the limit; a network needs 4"
    return InputError(f"{place}: {message}" if place else message)


def _size_limit() -> int:
    setting = os.environ.get(_SIZE_SETTING, str(MAX_MEGABYTES)).strip()
    if not re.fullmatch("[1-9][0-9]{0,5}", setting):
        raise InputError(f"{_SIZE_SETTING} must be a number of megabytes from 1 to 999999, not {setting!r}")
    return int(setting) * _MEGABYTE


def _too_large(what: str, size: int, limit: int) -> InputError:
    megabytes = -(-size // _MEGABYTE)
    return InputError(
        f"{what} {megabytes:,} MB, and the limit is {limit // _MEGABYTE:,} MB; "
        f"with enough memory, set {_SIZE_SETTING}={2 * megabytes} to read it"
    )


def _read_bytes(path: Path, limit: int) -> bytes:
    try:
        piped = str(path) == "-"
        if not piped and (size := path.stat().st_size) > limit:
            raise _too_large("the file has", size, limit)
        with open(0 if piped else path, "rb", closefd=not piped) as stream:
            data = _read_at_most(stream, limit)
    except OSError as error:
        raise InputError(error.strerror or str(error)) from None
    if len(data) > limit:  # a pipe has no size to ask for
        raise _too_large("the input has at least", len(data), limit)
    return data


def _read_at_most(stream: io.BufferedIOBase, limit: int) -> bytes:
    """The stream to its end, or to just past the limit. One large `read` would reserve the whole limit."""
    data = bytearray()
    while len(data) <= limit and (chunk := stream.read(_MEGABYTE)):
        data += chunk
    return bytes(data)


def _decompress(data: bytes, limit: int) -> bytes:
    """Compression is told by the first bytes, since browsers unpack files without renaming them."""
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a zip archive or a spreadsheet; unpack it, or save it as text")
    for module, magic in _COMPRESSED.items():
        if re.match(magic, data):
            packed = io.BytesIO(data)
            try:
                with import_module(module).open(packed) as stream:
                    unpacked = _read_at_most(stream, limit)
            except MemoryError:
                raise
            except Exception as error:  # each library has errors of its own, with no common base
                raise InputError(f"the compressed data is damaged or cut short ({error})") from None
            if len(unpacked) > limit:
                raise _too_large("decompressed, the file has about", len(unpacked) * len(data) // packed.tell(), limit)
            return unpacked
    return data


def _decode(data: bytes, encoding: str | None, warn: Warn) -> str:
    """A byte-order mark decides; then the caller, then what the text shows or declares."""
    marked = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    if known := marked or encoding or _unmarked_utf16(data) or _declared(data):
        return _decode_as(data, known)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if not data.decode("utf-8", "ignore").isascii():
            raise InputError(
                f"line {line}: byte {data[error.start]:#x} is not UTF-8, though other text is; "
                "mend it, or name the code page with --encoding"
            ) from None
        text = _decode_as(data, "cp1252")
        warn(f"line {line} is not UTF-8, so the file was read as Windows-1252; --encoding names another code page")
        return text


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        text = data.decode(encoding)
        text.encode()  # a few of Python's codecs can yield half characters, which nothing could print
        return text
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"line {line}: this is not {encoding} text; --encoding names the right one") from None
    except (LookupError, ValueError):
        raise InputError(
            f"cannot read the encoding {encoding!r}; --encoding takes names like utf-8 or cp1251"
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Every format's punctuation is ASCII, which UTF-16 pairs with a zero byte on one side."""
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) * 8 <= len(data[:400]):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _declared(data: bytes) -> str | None:
    """The code page in an XML declaration. Editors change the encoding and keep a "UTF" there, so that is no guide."""
    found = re.match(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.:-]+)["']""", data)
    return found[1].decode() if found and not found[1].lower().startswith(b"utf") else None
