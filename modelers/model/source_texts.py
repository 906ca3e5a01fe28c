"""The files of a model. Their lines are numbered on from one to the next, so a rule needs only one number."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ...core.runtime.errors import Error

_LONGEST_QUOTED = 500  # characters of a line that an error shows
_MOST_JOINED = 5  # lines of one statement
_STARTS = re.compile(r"\s*(#|(param|var|let|hard|soft|minimize|maximize|show|assert|include)\b)")


class _Text(NamedTuple):
    path: str | None
    name: str | None  # from the first file's folder; None for that file itself
    lines: list[str]
    before: int  # lines of the earlier files


class SourceTexts:
    def __init__(self) -> None:
        self._texts: list[_Text] = []

    @property
    def has_includes(self) -> bool:
        return len(self._texts) > 1

    def add(self, text: str, path: str | None) -> int:
        """Returns the number of lines before it."""
        name, before = None, 0
        if self._texts and path:
            name = os.path.relpath(path, os.path.dirname(self._texts[0].path or "") or ".").replace(
                os.sep, "/"
            )
            before = self._texts[-1].before + len(self._texts[-1].lines)
        self._texts.append(_Text(path, name, text.split("\n"), before))
        return before

    def included(self) -> list[tuple[str | None, str]]:
        """The path and the text of each."""
        return [(text.path, "\n".join(text.lines)) for text in self._texts[1:]]

    def place(self, line: int) -> tuple[str | None, int]:
        """The name of an included file, and the line in it."""
        text = self._holding(line)
        return text.name, line - text.before

    def in_words(self, line: int, names_file: bool = False) -> str:
        """With that flag the first file is named too, if there are others."""
        name, own = self.place(line)
        if names_file and self.has_includes:
            name = name or os.path.basename(self._texts[0].path or "")
        return f"line {own}" + (f" of {name}" if name else "")

    def statement_at(self, name: str | None, line: int) -> str:
        """With the lines that continue it."""
        lines = next((text.lines for text in self._texts if text.name == name), [])
        parts = lines[line - 1 : line]
        for other in lines[line : line + _MOST_JOINED - 1]:
            if not other.strip() or _STARTS.match(other):
                break
            parts.append(other)
        return " ".join(map(str.strip, parts))

    def placed(self, error: Error, quotes: bool = True) -> Error:
        """The same error, in its own file."""
        if error.file is None:
            text = self._holding(error.line or 1)
            error.file, error.line = text.path, error.line and error.line - text.before
            quoted = text.lines[error.line - 1 : error.line] if quotes and error.line else []
            error.source_line = next((line for line in quoted if len(line) < _LONGEST_QUOTED), None)
        return error

    @contextmanager
    def placing_errors(self) -> Iterator[None]:
        try:
            yield
        except Error as error:
            self.placed(error)
            raise

    def _holding(self, line: int) -> _Text:
        return next((text for text in reversed(self._texts) if text.before < line), _Text(None, None, [], 0))
