"""The one place where files are opened: compression, encodings, line ends and whole writes."""

from __future__ import annotations

import codecs
import os
import re
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from . import compression

STANDARD_STREAM = "-"
WORKBOOKS = ("xlsx", "xlsm", "xls", "ods")
WORKBOOK_STARTS = (b"PK\3\4", b"\xd0\xcf\x11\xe0")
EMPTY = "the file is empty"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_STRAY_BYTE = "[\udc80-\udcff]"
_APART = r"(?<![A-Za-z])(?<![^\0-~])[^\0-~]++(?![A-Za-z])"
_EASTERN = (  # with the bytes of their common characters
    ("Shift-JIS (Japanese)", "cp932", range(0x81, 0x99), range(256)),
    ("GBK (Chinese)", "gbk", range(0xA1, 0xF8), range(0xA1, 256)),
)
_SIGN_IN_WORD = r"(?:[A-Za-z][³¹¿¾]|[£¯¥¼\ufffd][a-z])[a-z]{1,20}"


def suffix(path: str) -> str:
    """In lower case, without its dot, and before that of any compression."""
    stem, last = os.path.splitext(path.lower())
    return (os.path.splitext(stem)[1] if last in compression.MODULES else last)[1:]


def display_name(path: str) -> str:
    return "<stdin>" if path == STANDARD_STREAM else path


def read_bytes(path: str, switches: Switches) -> bytes:
    """The text with LF line ends, in UTF-8 unless it was in a one-byte code page."""
    return normalised(unpacked_bytes(path, switches), display_name(path))


def unpacked_bytes(path: str, switches: Switches) -> bytes:
    name = display_name(path)
    try:
        return compression.decompressed(_stored_bytes(path, switches), switches)
    except Error as error:
        raise Error(error.message, name) from None
    except FileNotFoundError:
        raise Error(f"there is no such file{_nearest_file(path)}", name) from None
    except (OSError, ValueError) as error:
        raise Error(f"cannot be read: {_reason(error)}", name) from None


def normalised(data: bytes, name: str) -> bytes:
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data[:2].count(0) == 1 and len(data) > 1:
        encoding = "utf-16-le" if data[0] else "utf-16-be"
    if encoding:
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise Error(f"starts as {encoding.upper()} text but is not: it may be cut short", name) from None
    data = data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a")
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if data.startswith(WORKBOOK_STARTS):
        raise Error(
            "is a workbook or an archive, not text: give a workbook its own suffix, or unpack it", name
        )
    if (at := data.find(0)) >= 0:
        raise Error("holds a zero byte, so it is not text", name, data.count(b"\n", 0, at) + 1)
    return data


def as_text(data: bytes) -> str:
    """UTF-8. Bytes that are not UTF-8 are in the Western code page that Windows saves in."""
    text = data.decode(errors="surrogateescape")
    try:
        text.encode()
    except UnicodeEncodeError:
        strays = len(re.findall(_STRAY_BYTE, text))
        if len(text) - len(text.encode("ascii", "ignore")) < 2 * strays:  # any UTF-8 in it is by chance
            text = data.decode("ascii", "surrogateescape")
        return re.sub(
            _STRAY_BYTE, lambda stray: bytes([ord(stray[0]) & 255]).decode("cp1252", "replace"), text
        )
    return text


def check_code_page(data: bytes, name: str) -> None:
    """Western text never has many letters beyond ASCII in a row, and no other code page can be told for sure."""
    if not (stray := re.search(_STRAY_BYTE, text := data.decode(errors="surrogateescape"))):
        return
    eastern, run = _eastern_code_page(data), re.search(_STRAY_BYTE + "{4}", text)
    if eastern or run:
        guess = f", and looks like {eastern}" if eastern else ""
        message = f"is neither UTF-8 nor Western European text{guess}: save it as UTF-8"
        raise Error(message, name, text.count("\n", 0, (run or stray).start()) + 1)


def _eastern_code_page(data: bytes) -> str | None:
    """One in which most of what is not ASCII is common characters, that stand apart from Latin letters."""
    for name, codec, first_bytes, second_bytes in _EASTERN:
        with suppress(UnicodeError):
            text = data.decode(codec)
            apart = "".join(re.findall(_APART, text))
            codes = [character.encode(codec) for character in apart]
            common = sum(
                len(code) == 2 and code[0] in first_bytes and code[1] in second_bytes for code in codes
            )
            if 2 * common > len(text) - len(text.encode("ascii", "ignore")):
                return name
    return None


def doubts_on_code_page(data: bytes, text: str) -> list[str]:
    """Read as Western text, several Central European letters turn into signs inside words."""
    word = text.encode() != data and re.search(_SIGN_IN_WORD, text)
    if not word:
        return []
    line = text.count("\n", 0, word.start()) + 1
    return [f"line {line}: this is read as Western European text, which gives '{word[0]}'; save it as UTF-8"]


def read_text(path: str, switches: Switches) -> str:
    return as_text(read_bytes(path, switches))


@contextmanager
def writing(path: str) -> Iterator[IO[bytes]]:
    """The file is replaced whole or not at all, and is compressed if its suffix says so."""
    target = os.path.realpath(path)
    is_stream = os.path.exists(path) and not os.path.isfile(path)  # a device or a pipe has nothing to keep
    scratch = path if is_stream else f"{target}.{os.getpid()}.part"
    try:
        with ExitStack() as stack:
            if path == STANDARD_STREAM:
                yield sys.stdout.buffer
                sys.stdout.buffer.flush()
                return
            stream: IO[bytes] = stack.enter_context(open(scratch, "wb"))
            if module := compression.MODULES.get(os.path.splitext(path.lower())[1]):
                stream = stack.enter_context(compression.compressing(module, stream))
            yield stream
        if not is_stream:
            if os.path.exists(target):
                os.chmod(scratch, os.stat(target).st_mode)
            os.replace(scratch, target)
    except OSError as error:
        raise Error(f"cannot be written: {_reason(error)}", "<stdout>" if path == "-" else path) from None
    finally:
        if not is_stream:
            with suppress(OSError):
                os.unlink(scratch)


def make_folder(path: str) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise Error(f"cannot be made a folder: {_reason(error)}", path) from None


def _stored_bytes(path: str, switches: Switches) -> bytes:
    if path == STANDARD_STREAM:
        return b"".join(compression.chunks(sys.stdin.buffer, switches))
    compression.check_size(os.path.getsize(path), switches)
    with open(path, "rb") as stream:
        return b"".join(compression.chunks(stream, switches))


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()


def _nearest_file(path: str) -> str:
    from ...core.runtime.errors import suggestion

    folder, name = os.path.split(path)
    with suppress(OSError):
        return suggestion(name, os.listdir(folder or ".")[:2000])
    return ""
