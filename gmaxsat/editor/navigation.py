"""What a place in a draft refers to, and what can be written there."""

from __future__ import annotations

import re
from contextlib import suppress
from typing import NamedTuple

from ..grammar.tree import RESERVED, Syntax
from . import glossary
from .draft import Draft, Part, Place
from .scopes import mentions

_MOST_LINES, _WIDEST = 12, 160  # of a declaration that is shown
_PATTERN = re.compile(r"(\w+|\([\w\s,]*\))\s+in\b|^let\s+\w+\s*(\([\w\s,]*\))")
_COMMENT_OR_STRING = re.compile(r"""#.*|"(?:\\.|[^"\\])*("?)|'(?:\\.|[^'\\])*('?)""")


class Meaning(NamedTuple):
    code: str
    words: str = ""
    at: Syntax | None = None  # where it is declared
    draft: Draft | None = None  # that has the declaration, if it is no binder


def meaning_at(draft: Draft, place: Place) -> Meaning | None:
    if (found := draft.word_at(place)) is None or not _is_in_code(draft, found[1]):
        return None
    word, start = found
    part, is_call = draft.part_at(start), False
    if part.name and (part.name.line, part.name.column) == start:
        return _declared(draft, part)
    with suppress(RecursionError):
        for name, binder in mentions(part.statement) if part.statement else ():
            if (name.line, name.column) == start:
                is_call = name.kind == "call"
                if binder:
                    return Meaning(
                        draft.lines[binder.line - 1].strip()[:_WIDEST], f"`{word}` is bound here.", binder
                    )
    for home in (draft, *draft.included):
        for name, declaring in home.declarations():
            if name.text == word and (declaring.is_function or not is_call or word not in glossary.FUNCTIONS):
                return _declared(home, declaring)
    entry = glossary.FUNCTIONS.get(word) or glossary.KEYWORDS.get(word)
    return Meaning(*entry) if entry else None


def completions(draft: Draft, place: Place) -> dict[str, tuple[str, Meaning]]:
    """Each word that may stand here, with its kind."""
    word = draft.word_at(place)
    if not _is_in_code(draft, word[1] if word else place):
        return {}
    current = draft.part_at(place)
    found = {name: ("keyword", Meaning(name)) for name in RESERVED}
    found |= {name: ("keyword", Meaning(*entry)) for name, entry in glossary.KEYWORDS.items()}
    found |= {name: ("function", Meaning(*entry)) for name, entry in glossary.FUNCTIONS.items()}
    for home in draft.included:
        for name, part in home.declarations():
            found[name.text] = ("function" if part.is_function else part.keyword, _declared(home, part))
    for name, part in draft.declarations():
        if part.start < current.start or place > draft.place(part.end + 1) > draft.place(current.start):
            found[name.text] = ("function" if part.is_function else part.keyword, _declared(draft, part))
    # The statement that is being typed seldom parses, so its binders are found by their look.
    for pattern in _PATTERN.finditer(draft.source(current)[:5000]):
        for bound in re.findall(r"[^\W\d]\w*", pattern[1] or pattern[2]):
            found.setdefault(bound, ("binder", Meaning(bound)))
    return found


def _is_in_code(draft: Draft, place: Place) -> bool:
    """And not in a comment, a string or the name of a field."""
    before = "".join(draft.lines[place[0] - 1 : place[0]])[: place[1] - 1]
    pieces = list(_COMMENT_OR_STRING.finditer(before))
    is_open = bool(pieces) and pieces[-1].end() == len(before) and not (pieces[-1][1] or pieces[-1][2])
    return not is_open and not (before.endswith(".") and not before.endswith(".."))


def _declared(draft: Draft, part: Part) -> Meaning:
    """With the comment above it."""
    first = line = draft.place(part.start)[0] - 1
    while first and line - first < _MOST_LINES and draft.lines[first - 1].lstrip().startswith("#"):
        first -= 1
    lines = draft.source(part).split("\n", _MOST_LINES)
    shown = [*draft.lines[first:line], *lines[:_MOST_LINES], *["..." for _ in lines[_MOST_LINES:]]]
    return Meaning("\n".join(text[:_WIDEST] for text in shown), "", part.name, draft)
