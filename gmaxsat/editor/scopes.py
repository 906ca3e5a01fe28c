"""Which binder, if any, each name in a statement stands for."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence

from ..grammar.tree import Statement, Syntax

Bound = Mapping[str, Syntax]
Mention = tuple[Syntax, Syntax | None]  # a name or a call, and its binder


def mentions(statement: Statement) -> Iterator[Mention]:
    if statement.keyword == "function":
        bound: Bound = {parameter.text: parameter for parameter in statement.binders}
        yield from ((parameter, parameter) for parameter in statement.binders)
    else:
        bound = yield from _in_loops(statement.binders, {})
    for part in filter(None, (statement.weight, statement.priority, statement.body)):
        yield from _in(part, bound)


def _in(syntax: Syntax, bound: Bound) -> Iterator[Mention]:
    if syntax.kind in ("name", "call"):
        yield syntax, bound.get(syntax.text)
    parts = syntax.parts
    if syntax.kind == "comprehension":
        parts, bound = parts[:1], (yield from _in_loops(parts[1:], bound))
    for part in parts:
        yield from _in(part, bound)


def _in_loops(loops: Sequence[Syntax], bound: Bound) -> Generator[Mention, None, Bound]:
    for loop in loops:
        pattern, source, *filters = loop.parts
        yield from _in(source, bound)
        names = [name for name, _ in _in(pattern, {})] if pattern else []
        yield from ((name, name) for name in names)
        bound = {**bound, **{name.text: name for name in names}}
        for test in filters:
            yield from _in(test, bound)
    return bound
