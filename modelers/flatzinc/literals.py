"""What stands as an argument in FlatZinc: a number, a name, a set or an array."""

from __future__ import annotations

import re
from typing import Any

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..data.numerals import described, whole_number

Domain = range | frozenset[int]
_PIECE = re.compile(r"((?:[^,\[\]{}]++|\[(?:[^\[\]]++|\[\d+\])*+\]|\{[^{}]*+\})*+)(,|\Z)")
_PLAIN_PIECE = r"\[[-\w,]*+\]|[-\w]++"  # as MiniZinc writes nearly all
_PLAIN_PIECES = re.compile(rf"(?:(?:{_PLAIN_PIECE})(?:,|\Z))++")
_find_plain_pieces = re.compile(_PLAIN_PIECE).findall
_MEMBER = re.compile(r"(\w+)\s*\[\s*(\d{1,18})\s*\]")
_OTHER_BASE = re.compile(r"-?0(?:x[0-9a-fA-F]{1,100}|o[0-7]{1,100})")
_FLOAT = re.compile(r"[-+]?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?")


class Declared:
    """A variable. An integer with no `domain` has no bounds."""

    __slots__ = ("domain", "is_bool", "is_introduced", "line", "name")

    def __init__(
        self, name: str, is_bool: bool, domain: Domain | None, is_introduced: bool, line: int
    ) -> None:
        self.name, self.is_bool, self.domain = name, is_bool, domain
        self.is_introduced, self.line = is_introduced, line


def pieces(text: str) -> list[str]:
    """Between the commas that stand in no brackets."""
    found, at = [], 0
    while piece := _PIECE.match(text, at):
        found.append(piece[1].strip())
        if not piece[2]:
            return found if found[-1] else found[:-1]
        at = piece.end()
    raise Error("the brackets here do not match")


class Symbols(dict[str, Any]):
    """The value of each name, and of each number and constant array that has been met. Such an array is a tuple."""

    def __init__(self, switches: Switches) -> None:
        super().__init__(true=True, false=False)
        self._switches = switches

    def arguments(self, text: str) -> list[Any]:
        if not _PLAIN_PIECES.fullmatch(text):
            return list(map(self.value, pieces(text)))
        return [self[x] if x[0] != "[" else self.get(x) or self._array(x) for x in _find_plain_pieces(text)]

    def value(self, text: str) -> Any:
        if text.startswith("[") and text.endswith("]"):
            return self._array(text)
        return self.set_in(text) if text.startswith("{") or ".." in text else self[text]

    def _array(self, text: str) -> Any:
        members = self._members(text)
        kinds = set(map(type, members))
        if not kinds <= {int, bool, Declared}:
            raise Error("an array here holds only integers, Booleans and variables")
        return members if Declared in kinds else self.setdefault(text, tuple(members))

    def set_in(self, text: str) -> Domain:
        text = text.strip()
        is_listed = text.startswith("{") and text.endswith("}")
        low, dots, high = text.partition("..")
        if not dots and type(named := self.get(text)) in (range, frozenset):
            return named  # type: ignore[return-value]
        members: list[Any] = (
            self._members(text) if is_listed else [self[low.strip()], self[high.strip()]] if dots else [None]
        )
        if not set(map(type, members)) <= {int}:
            raise Error(f"expected a set of integers, not {described(text)}")
        if not is_listed:
            return range(members[0], members[1] + 1)
        listed, span = frozenset(members), range(min(members, default=1), max(members, default=0) + 1)
        return span if span.stop - span.start == len(listed) else listed

    def _members(self, bracketed: str) -> list[Any]:
        inner = bracketed[1:-1].strip().removesuffix(",")
        return [self[word.strip()] for word in inner.split(",")] if inner else []

    def __missing__(self, word: str) -> Any:
        if member := _MEMBER.fullmatch(word):
            array, place = self[member[1]], int(member[2])
            if not isinstance(array, list | tuple) or not 1 <= place <= len(array):
                raise Error(f"there is no {word}")
            return array[place - 1]
        if word.isidentifier():
            raise Error(f"'{word[:60]}' is not declared")
        if _OTHER_BASE.fullmatch(word):
            return int(word, 0)
        if _FLOAT.fullmatch(word) and not word.lstrip("+-").isdecimal():
            raise Error(f"{word[:40]} is a float, which gmaxsat does not have")
        if not word:
            raise Error("a value is missing here")
        self[word] = whole_number(word, self._switches, "a number or a name")
        return self[word]
