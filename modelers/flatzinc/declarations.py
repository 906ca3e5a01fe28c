"""The parts of a FlatZinc file that Python looks at. They are made from the flat items when someone asks."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

Domain = range | frozenset[int]


class Declared:
    """A variable. An integer with no `domain` has no bounds."""

    __slots__ = ("domain", "is_bool", "number")

    def __init__(self, number: int, is_bool: bool, domain: Domain | None) -> None:
        self.number, self.is_bool, self.domain = number, is_bool, domain


class Constraint(NamedTuple):
    name: str
    arguments: Sequence[Any]  # An array is a list if it has variables, and else a tuple.


class Output(NamedTuple):
    name: str
    shape: list[range] | None  # None for a single variable
    items: Any
    is_bool: bool

    def template(self) -> str:
        """Its line in a solution, with a place for the value of each item."""
        text = ", ".join(["%s" if self.is_bool else "%d"] * len(self.items))
        if self.shape is not None:
            axes = ", ".join(f"{axis.start}..{axis.stop - 1}" for axis in self.shape)
            text = f"array{len(self.shape)}d({axes}, [{text}])"
        return f"{self.name.replace('%', '%%')} = {text};"


class Annotation(NamedTuple):
    """Of the solve item, such as `int_search(x, first_fail, indomain_min)`. A bare word in it is a string."""

    name: str
    arguments: tuple[Any, ...]


def variables_of(constraint: Constraint) -> list[Declared]:
    return [
        x
        for argument in constraint.arguments
        for x in (argument if type(argument) is list else (argument,))
        if type(x) is Declared
    ]
