"""The integers of an assignment. They are its last bytes, so that it may go on past the formula's Booleans."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from sys import byteorder

from .group_formula import WORD, GroupFormula


def packed(formula: GroupFormula, values: Sequence[int]) -> bytes:
    if formula.integer_size == WORD:
        return array("q", values).tobytes()
    return b"".join(value.to_bytes(formula.integer_size, byteorder, signed=True) for value in values)


def integer_in(formula: GroupFormula, assignment: bytes, number: int) -> int:
    start = len(assignment) - formula.integer_size * (len(formula.integers) - number)
    return int.from_bytes(assignment[start : start + formula.integer_size], byteorder, signed=True)


def integers_in(formula: GroupFormula, assignment: bytes) -> list[int]:
    if formula.integer_size == WORD:
        return array("q", _tail(formula, assignment)).tolist()
    return [integer_in(formula, assignment, number) for number in range(len(formula.integers))]


def trimmed(formula: GroupFormula, assignment: bytes) -> bytes:
    return assignment[: formula.variables + 1] + _tail(formula, assignment)


def sketch(formula: GroupFormula, places: Sequence[Mapping[int, int] | int], values: Sequence[int]) -> bytes:
    """With these values of a model's variables. All else is false, or at its least."""
    truths, integers = bytearray(formula.variables + 1), [possible[0] for possible in formula.integers]
    for place, value in zip(places, values):
        if isinstance(place, int):
            integers[place] = value
        elif (literal := place.get(value, 0)) > 0:
            truths[literal] = True
    for literal, number, value, is_exact in formula.atoms:
        if is_exact and truths[literal]:
            integers[number] = value
    return bytes(truths) + packed(formula, integers)


def length_of(formula: GroupFormula) -> int:
    """Of a trimmed assignment."""
    return formula.variables + 1 + formula.integer_size * len(formula.integers)


def _tail(formula: GroupFormula, assignment: bytes) -> bytes:
    return assignment[len(assignment) - formula.integer_size * len(formula.integers) :]
