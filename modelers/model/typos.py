"""Comparisons that are legal, but can never hold, and so are most often slips. They are only reported."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

from ...core.runtime.errors import odd_character, suggestion
from ..data.amounts import Amount
from ..data.records import Record
from .meaning.arrays import Array
from .meaning.labels import label
from .meaning.nodes import Flag, Node, Variable
from .meaning.values import Choice, described, is_constant, is_symbolic, unwrapped
from .sequences.lists import SequenceVariable

_MOST_REPORTED = 5  # for one comparison


def in_relation(relation: str, left: Any, right: Any) -> list[str]:
    if type(right) is SequenceVariable and relation in ("in", "not in"):
        return _strangers(right, [left])
    if relation in ("==", "!="):
        for sequence, items in ((left, right), (right, left)):
            if type(sequence) is SequenceVariable and type(items) is tuple:
                return _strangers(sequence, items)
        if type(left) is type(right) is str:
            return _between_strings(left, right)
        return [*_among(left, [right]), *_among(right, [left])][:_MOST_REPORTED]
    if relation in ("in", "not in") and isinstance(right, tuple | Record) and not is_constant(left):
        return list(islice(_among(left, right), _MOST_REPORTED))
    return []


def in_moves(symbols: Any, moves: Any) -> list[str]:
    """Of `regular`: a symbol that no place in the sequence can take."""
    items = _items(symbols)
    if not items or not isinstance(moves, tuple) or any(type(item) is not Variable for item in items):
        return []
    read = dict.fromkeys(move[1] for move in moves if type(move) is tuple and len(move) == 3)
    strangers = [symbol for symbol in read if all(item.position(symbol) is None for item in items)]
    return list(islice(_never(items[0], strangers), _MOST_REPORTED))


def in_lookup(record: Any, key: Any) -> list[str]:
    """A value with no entry is forbidden, which is not meant where an entry is spelt nearly like it."""
    if type(record) is not Record or type(key) is not Variable or key.is_numeric:
        return []
    missing = [value for value in key.values if isinstance(value, str) and value not in record]
    spare = (
        [name for name in record if isinstance(name, str) and name not in key.positions] if missing else []
    )
    return [
        f"this record has no '{value}', which {_name(key)} can be{hint}"
        for value in missing[:_MOST_REPORTED]
        if spare and (hint := suggestion(value, spare[:200]))
    ]


def _strangers(sequence: SequenceVariable, values: Sequence[Any]) -> list[str]:
    """Another van may hold what this one cannot, so only what none can is reported."""
    family = sequence.family
    if not (unknown := [value for value in values if not is_constant(value) or value not in family.nodes]):
        return []
    known = [item for item in family.items if isinstance(item, str)]
    return [
        f"'{family.name}' can never hold {described(x)}{suggestion(x, known) if isinstance(x, str) else ''}"
        for x in unknown[:_MOST_REPORTED]
        if is_constant(x) or (type(x) is tuple and tuple not in map(type, family.items))
    ]


def _among(value: Any, options: Collection[Any]) -> Iterator[str]:
    value = unwrapped(value, [])
    if isinstance(value, Node):
        yield from _never(value, options)
    elif isinstance(value, str):
        truths = [option for option in options if isinstance(option, bool)]
        yield from (
            f"{described(value)} is never {label(truth)}: compare it with a string" for truth in truths
        )
    elif items := _items(value):
        if options and all(isinstance(option, int | str) for option in options):
            if not is_constant(value):
                yield f"{described(value)} is compared as a whole with a single value: an index may be missing"
            return
        rows = [row for row in options if type(row) is tuple and len(row) == len(items)]
        for item, column in zip(items, zip(*rows)):
            yield from _among(item, column) if isinstance(item, Node | tuple) else ()


def _never(value: Node, options: Iterable[Any]) -> Iterator[str]:
    if (known := _symbols(value)) is None:
        return
    for option in dict.fromkeys(options):
        if type(option) is Amount and not known:  # It stands for its number there.
            continue
        if isinstance(option, str) and option not in known:
            odd = next(filter(None, map(odd_character, option)), None)
            hint = suggestion(option, [text for text in known if isinstance(text, str)])
            note = f", which holds {odd.partition(':')[0]}" if odd and hint else ""
            yield f'{_name(value)} can never be "{option}"{note}{hint}'
        elif isinstance(option, int) and known and all(_is_plain_text(x) for x in known):
            yield f"{_name(value)} is a string, so it can never be {described(option)}"


def _is_plain_text(value: Any) -> bool:
    return isinstance(value, str) and type(value) is not Amount


def _symbols(value: Node) -> Collection[Any] | None:
    """What it can be, unless it is a number. None if that is not known."""
    if isinstance(value, Choice):
        cases = dict.fromkeys(case for _, case in value.parts)
        return cases if all(map(is_constant, cases)) else None
    return value.positions if isinstance(value, Variable) and is_symbolic(value) else ()


def _between_strings(a: str, b: str) -> list[str]:
    """Short codes such as "a" and "A" may well differ on purpose."""
    if len(a) < 3 or a == b or a.casefold().split() != b.casefold().split():
        return []
    return [f'"{min(a, b)}" and "{max(a, b)}" are not equal: they differ in letter case or spaces']


def _items(value: Any) -> Sequence[Any]:
    return value.members() if isinstance(value, Array) else value if type(value) is tuple else ()


def _name(value: Node) -> str:
    return f"'{value.name.partition('[')[0]}'" if isinstance(value, Flag | Variable) else "this value"
