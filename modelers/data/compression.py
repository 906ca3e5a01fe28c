"""gzip, xz and bzip2, and how a file that would unpack past the limit is known early."""

from __future__ import annotations

from collections.abc import Iterator
from importlib import import_module
from io import BytesIO
from typing import IO, Any

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches

MODULES = {".gz": "gzip", ".xz": "lzma", ".bz2": "bz2"}
_MAGIC = {"gzip": b"\x1f\x8b", "lzma": b"\xfd7zXZ\0", "bz2": b"BZh"}
_CHUNK = 1 << 22  # bytes between looks at the clock and the limit
_KEPT_WHILE_COUNTING = 1 << 27  # bytes; a larger file is unpacked twice, so a refusal takes little memory
_SAMPLE = 1 << 25  # bytes that are unpacked before the whole is projected
_BOMB_RATIO = 250  # real files shrink less, and unevenly, so that a projection alone could wrong them


def compressing(module: str, stream: IO[bytes]) -> Any:
    if module == "gzip":  # with no name or time in it, the same input gives the same bytes
        return import_module(module).GzipFile("", "wb", 6, stream, mtime=0)
    return import_module(module).open(stream, "wb")


def decompressed(data: bytes, switches: Switches) -> bytes:
    """Data that is not compressed comes back as it is."""
    for module, magic in _MAGIC.items():
        if data.startswith(magic) and (module != "bz2" or data[4:6] in (b"1A", b"\x17r")):
            try:
                data = _unpacked(data, module, switches)
            except (Error, MemoryError):
                raise
            except Exception as error:  # each module has its own
                raise Error(f"cannot be decompressed, and may be cut short: {error}") from None
    return data


def chunks(stream: IO[bytes], switches: Switches) -> Iterator[bytes]:
    size = 0
    while chunk := stream.read(_CHUNK):
        checkpoint()
        check_size(size := size + len(chunk), switches)
        yield chunk


def check_size(size: int, switches: Switches) -> None:
    if size > switches.max_file_size:
        raise Error(f"its size in bytes is {switches.refusal('max_file_size')}")


class _Trickle(BytesIO):
    """Gives little at first, so that its position shows how much a decompressor has really used."""

    def read(self, size: int | None = -1, /) -> bytes:
        return super().read(min(size, 16 + self.tell() // 16) if size and size > 0 else size)


def _unpacked(data: bytes, module: str, switches: Switches) -> bytes:
    """A large file is measured before it is kept, so that one past the limit never fills the memory."""
    opener, source = import_module(module).open, _Trickle(data)
    stated = {"gzip": _gzip_size, "lzma": _xz_size}.get(module, len)(data)
    kept, size = [], 0
    for chunk in chunks(opener(source), switches):
        size += len(chunk)
        kept += [chunk] if size <= _KEPT_WHILE_COUNTING else []
        if size >= _SAMPLE:
            projected = size * len(data) // source.tell()
            check_size(min(stated, 2 * projected), switches)  # a file that is cut short states nonsense
            check_size(projected if size > max(stated, _BOMB_RATIO * source.tell()) else 0, switches)
    if size <= _KEPT_WHILE_COUNTING:
        return b"".join(kept)
    kept.clear()
    return b"".join(chunks(opener(BytesIO(data)), switches))


def _gzip_size(data: bytes) -> int:
    """That of the last member, modulo 2³², so never too much."""
    return int.from_bytes(data[-4:], "little")


def _xz_size(data: bytes) -> int:
    """That of the last stream, from its index: a count, then two sizes for each block, seven bits a byte."""
    index_length = 4 * (int.from_bytes(data[-8:-4], "little") + 1)
    if not data.endswith(b"YZ") or index_length > _CHUNK:
        return 0
    numbers, value, shift = [], 0, 0
    for byte in data[-12 - index_length : -16][1:]:
        value, shift = value | (byte & 127) << shift, min(shift + 7, 63)
        if byte < 128:
            numbers.append(value)
            value = shift = 0
    return sum(numbers[2::2])
