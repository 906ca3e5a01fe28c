"""A model that is being typed. Each statement is parsed apart, so that one slip does not hide the others."""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from ..core.runtime.caching import cached_property
from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..grammar.parser import parse_model
from ..grammar.tree import RESERVED, SOFT_KEYWORDS, STATEMENT_KEYWORDS, Statement, Syntax
from ..modelers.language.includes import Includes
from ..modelers.model.source_texts import SourceTexts

Place = tuple[int, int]  # a line and a column, from 1
DECLARING = ("param", "var", "let")
_STARTS = (*STATEMENT_KEYWORDS, *SOFT_KEYWORDS)
_PIECE = re.compile(
    rf"""#.*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|(?<!\.)\.\s*\w+|\b({"|".join(_STARTS)})\b"""
)
_HEAD = re.compile(r"\w+\s+(?!(?:weight|priority)\b[^:])([^\W\d]\w*)(\s*\()?")
_TOKEN = re.compile(r"""#.*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\.\w+|\w+|\S""")
_WORD = re.compile(r"\w+")
_LONGEST_PARSED = 20_000  # characters of a statement; a longer one is data, and would stall the editor


class Part(NamedTuple):
    """The text of one statement."""

    start: int
    end: int
    keyword: str
    name: Syntax | None
    is_function: bool
    statement: Statement | None  # None if it was not parsed
    error: Error | None


class Draft:
    def __init__(self, text: str, switches: Switches, path: str | None = None) -> None:
        self.path = path  # It is None for a text that has never been saved.
        self.text = text = re.sub("\r\n?", "\n", text).replace("\ufeff", " ", text.startswith("\ufeff"))
        self.switches, self.lines = switches, text.split("\n")
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", text))]
        starts = [found.start() for found in _PIECE.finditer(text) if found[1] and self._can_start(found)]
        self.parts = [self._part(*span) for span in zip([0, *starts], [*starts, len(text)])]

    def place(self, offset: int) -> Place:
        line = bisect_right(self._line_starts, offset)
        return line, offset - self._line_starts[line - 1] + 1

    def word_at(self, place: Place) -> tuple[str, Place] | None:
        """With where it starts."""
        line, column = place
        for word in _WORD.finditer(self.lines[line - 1] if line <= len(self.lines) else ""):
            if word.start() < column <= word.end() + 1:
                return word[0], (line, word.start() + 1)
        return None

    def part_at(self, place: Place) -> Part:
        return self.parts[bisect_right(self.parts, place, key=lambda part: self.place(part.start)) - 1]

    def source(self, part: Part) -> str:
        return self.text[part.start : part.end]

    def declarations(self) -> Iterator[tuple[Syntax, Part]]:
        return ((part.name, part) for part in self.parts if part.name and part.keyword in DECLARING)

    @cached_property
    def included(self) -> list[Draft]:
        """The files that it includes, also through others, as far as those can be read."""
        texts = SourceTexts()
        with suppress(Error):
            texts.add("", self.path)
            includes = Includes(texts, self.switches)
            for part in self.parts:
                if self.path and part.statement and part.keyword == "include":
                    list(includes.included(part.statement, [self.path]))
        return [Draft(text, self.switches, path) for path, text in texts.included()]

    def _can_start(self, keyword: re.Match[str]) -> bool:
        """A keyword in the place of a name is a fault of the statement that it stands in."""
        if keyword[1] in SOFT_KEYWORDS:
            return self._follows_a_statement(keyword.start())
        before = self.text[max(0, keyword.start() - 12) : keyword.start()]
        return not re.search(r"\b(?:param|var|let)[ \t]+\Z", before)

    def _follows_a_statement(self, offset: int) -> bool:
        """Where a value or a name is expected, `assert` and `include` are names."""
        for line in reversed(self.text[:offset].split("\n")):
            if words := [word for word in _TOKEN.findall(line) if word[0] != "#"]:
                is_open = words[-1] in (*RESERVED, "weight", "priority") and words[-1] not in (
                    "true",
                    "false",
                )
                return not is_open and bool(re.match(r"""\.?[\w"')\]}]""", words[-1]))
        return True

    def _part(self, start: int, end: int) -> Part:
        (line, column), source = self.place(start), self.text[start:end]
        statement = error = name = None
        try:
            if len(source) <= _LONGEST_PARSED:
                padded = "\n" * (line - 1) + " " * (column - 1) + source
                statement = next(iter(parse_model(padded, self.switches)), None)
        except Error as fault:
            error = fault
            error.message = error.message.replace("the end of the text", "the end of the statement")
        keyword = found[0] if (found := _WORD.match(source)) and found[0] in _STARTS else ""
        if head := _HEAD.match(source) if keyword else None:
            name = Syntax("name", *self.place(start + head.start(1)), head[1])
        end = start + len(_without_closing_comments(source))
        return Part(start, end, keyword, name, bool(head and head[2] and keyword == "let"), statement, error)


def _without_closing_comments(source: str) -> str:
    lines = source.split("\n")
    while len(lines) > 1 and lines[-1].lstrip()[:1] in ("", "#"):
        lines.pop()
    return "\n".join(lines).rstrip()
