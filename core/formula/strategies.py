"""Where a model's variables are in its formula, and how its author would branch on them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .constraints import Affine

Place = Mapping[int, int] | int  # of a variable in the formula: the literal of each value, or its integer
VARIABLE_CHOICES = ("input_order", "first_fail", "anti_first_fail", "smallest", "largest", "dom_w_deg")
VALUE_CHOICES = ("min", "max", "split", "reverse_split", "median", "random")


class Item(NamedTuple):
    """It has a number in the formula, or its rising values with their literals, or both."""

    number: Affine | None
    options: Sequence[tuple[int, int]] = ()


class Strategy(NamedTuple):
    items: Sequence[Item]
    variable_choice: str
    value_choice: str
