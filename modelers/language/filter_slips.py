"""A filter on a string that its column never holds is most often a slip. It is only reported."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core.runtime.errors import Error, suggestion
from ...grammar.tree import Syntax
from ..data.doubts import hearing_doubts
from ..model.meaning.labels import label
from ..model.meaning.values import is_constant
from .plans import Loops, Step

_MOST_NAMED, _MOST_COMPARED = 6, 500  # values of the column, in the message and for a suggestion


class _Found(BaseException):
    pass


def string_tests(test: Syntax) -> Iterator[tuple[Syntax, Syntax]]:
    """Each field or name that the filter compares with a written string, and that string."""
    if test.kind in ("conjunction", "disjunction", "prefix"):
        for part in test.parts:
            yield from string_tests(part)
    elif test.kind == "comparison" and len(test.parts) == 3:
        left, relation, right = test.parts
        if relation.text in ("==", "!=", "in", "not in"):
            for column, other in ((left, right), (right, left)):
                options = other.parts if other.kind == "sequence" and other is right else [other]
                if column.kind in ("field", "index", "name"):
                    yield from (
                        (column, option) for option in options if option.kind == "string" and option.text
                    )


def never_held(rows: Loops, key: Step, column: Syntax, wanted: str) -> list[str]:
    """A cell may be a list, which then holds its items."""
    held: dict[Any, None] = {}

    def look() -> None:
        cell = key()
        values = cell if isinstance(cell, tuple | dict) else (cell,)
        if wanted in values or not is_constant(cell):
            raise _Found
        held.update(dict.fromkeys(map(label, values)))

    try:
        with hearing_doubts(lambda raised: None):
            rows.each(look)
    except (_Found, Error):  # The statement itself raises any error where it belongs.
        return []
    if not held:
        return []
    known = list(held)[:_MOST_COMPARED]
    named = ", ".join(f'"{text[:30]}"' for text in known[:_MOST_NAMED]) + ", ..." * (len(known) > _MOST_NAMED)
    subject = f"'{column.text}'" if column.text else "this column"
    hint = suggestion(wanted, known) or f"; it has {named}"
    return [f'{subject} is never "{wanted}" in this list{hint}']
