"""What gmaxsat raises."""

from __future__ import annotations

from collections.abc import Iterable


class Error(Exception):
    """A refusal of bad input or usage, printed as `FILE:LINE:COLUMN: what is wrong`."""

    subjects: tuple[object, ...] = ()  # the values at fault, which may be cells of the data
    needed_by: Error | None = None  # of an error in a cell: the place in the model

    def __init__(
        self,
        message: str,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        source_line: str | None = None,
    ) -> None:
        super().__init__(message)
        self.message = message
        self.file = file
        self.line = line
        self.column = column
        self.source_line = source_line

    def __reduce__(self) -> tuple[type[Error], tuple[object, ...]]:
        """Its place travels between processes, and its subjects do not."""
        return type(self), (self.message, self.file, self.line, self.column, self.source_line)

    def about(self, *subjects: object) -> Error:
        self.subjects = subjects
        return self

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line, self.column) if part is not None)
        text = f"{place}: {self.message}" if place else self.message
        if self.source_line is None:
            return f"{text}\n{self.needed_by}" if self.needed_by else text
        text += f"\n    {self.source_line.expandtabs(4)}"
        if self.column is not None:
            text += f"\n    {' ' * len(self.source_line[: self.column - 1].expandtabs(4))}^"
        return text


class InternalError(Error):
    """gmaxsat caught itself in a contradiction, and withholds the answer."""

    def __str__(self) -> str:
        return f"internal error, please report it: {self.message}"


class KernelError(Exception):
    """The kernel cannot settle this formula, so its integers have to become bits. Users never see it."""


def suggestion(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest known one, if any is near."""
    from difflib import get_close_matches

    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), by_folded, n=1)
    return f"; did you mean '{by_folded[nearest[0]]}'?" if nearest else ""


def odd_character(character: str) -> str | None:
    """What to call a character that word processors and web pages put in place of a plain one."""
    if character in "\u00a0\u2007\u202f":
        return "a non-breaking space: type a plain space"
    if character in "‘’‚“”„«»":
        return 'a curly quote: type a straight one, "'
    if character in "–—−‑":
        return "a dash: type a plain minus, -"
    if character in "\u200b\u200c\u200d\u2060\ufeff\u00ad":
        return "an invisible character: delete it"
    if character == "`":
        return 'a backtick: delete any Markdown fence, and quote with "'
    return None
