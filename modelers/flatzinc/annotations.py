"""The search annotations of the solve item, as strategies on the formula."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from ...core.formula.strategies import VARIABLE_CHOICES, Item, Strategy
from ..model.compiler import Compiler
from ..model.meaning.nodes import Linear, Node, Variable
from .declarations import Annotation

_VALUE_CHOICES = {
    "indomain_max": "max",
    "indomain_split": "split",
    "indomain_interval": "split",
    "indomain_reverse_split": "reverse_split",
    "indomain_median": "median",
    "indomain_middle": "median",
    "indomain_random": "random",
    "indomain_split_random": "random",
    "outdomain_min": "max",
}
_NEAREST_CHOICES = {
    "most_constrained": "first_fail",
    "smallest_largest": "smallest",
    "largest_smallest": "largest",
}


def strategies_in(annotation: Any, compiler: Compiler) -> Iterator[Strategy]:
    """A choice that we lack is replaced by the nearest, or by the order as it is given and the least value."""
    for numbers, variable, value in _searches_in(annotation):
        variable = variable if variable in VARIABLE_CHOICES else _NEAREST_CHOICES.get(variable, "input_order")
        yield Strategy([item_of(x, compiler) for x in numbers], variable, _VALUE_CHOICES.get(value, "min"))


def branched_in(annotation: Any) -> Iterator[list[Node]]:
    """What each search names."""
    for numbers, _, _ in _searches_in(annotation):
        yield list(map(_unshifted, numbers))


def item_of(number: Node, compiler: Compiler) -> Item:
    number = _unshifted(number)
    return Item(*compiler.as_it_stands(number)) if type(number) is Variable else Item(compiler.exact(number))


def _searches_in(annotation: Any) -> Iterator[tuple[list[Node], str, str]]:
    match annotation:
        case Annotation("int_search" | "bool_search", [[*numbers], str(variable), str(value), *_]):
            yield [x for x in dict.fromkeys(numbers) if isinstance(x, Node)], variable, value
        case Annotation("seq_search" | "warm_start_array", [parts]):
            yield from _searches_in(parts)
        case Annotation():
            return
        case [*parts]:
            for part in parts:
                yield from _searches_in(part)


def _unshifted(number: Node) -> Node:
    """A shift changes neither the order of its values nor their count."""
    if type(number) is Linear and number.size == 1 and number.parts[0][0][1] == 1:
        term: Node = number.parts[0][0][0]
        return term
    return number
