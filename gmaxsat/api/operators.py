"""A model's values with Python's operators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..modelers.data.doubts import hearing_doubts
from ..modelers.data.plain import plain
from ..modelers.data.records import Record, Wrapper
from ..modelers.model import typos
from ..modelers.model.meaning import building
from ..modelers.model.meaning.arrays import Array
from ..modelers.model.meaning.selection import item
from ..modelers.model.meaning.values import as_sequence, described, is_sequence
from ..modelers.model.operations import FUNCTIONS, PRODUCTS, RELATIONS, signed_sum

_SWITCHES = Switches()


def value_of(anything: Any) -> Any:
    return plain(anything, _SWITCHES)


def applied(operation: Callable[..., Any], *arguments: Any) -> Expression:
    if not (warn := next((x._warn for x in arguments if type(x) is Expression and x._warn), None)):
        return Expression(operation(*map(value_of, arguments)))
    with hearing_doubts(lambda raised: warn(raised.message)):
        return Expression(operation(*map(value_of, arguments)), warn)


def warner(values: Iterable[Any]) -> Callable[..., None]:
    """Gives warnings to the model that the first variable among the values belongs to."""
    return next((x._warn for x in values if isinstance(x, Expression) and x._warn), lambda *messages: None)


class Expression(Wrapper):
    """A variable, an array of them, or anything made from those."""

    __slots__ = ("_addends", "_value", "_warn")
    __array_ufunc__ = None  # so that a numpy number on the left leaves the operation to us

    def __init__(self, value: Any, warn: Callable[..., None] | None = None) -> None:
        self._value, self._warn = value, warn
        self._addends: tuple[Expression, Any, int] | None = None

    def model_value(self) -> Any:
        """A chain of sums is added up only here, so that Python's `sum` takes linear time."""
        values, signs, link = [], [], self
        while link._addends:
            link, value, sign = link._addends
            values.append(value)
            signs.append(sign)
        if values:
            self._value, self._addends = signed_sum((link._value, *values[::-1]), (1, *signs[::-1])), None
        return self._value

    def __repr__(self) -> str:
        return f"<{described(self.model_value())}>"

    def __bool__(self) -> bool:
        if isinstance(value := self.model_value(), bool):
            return value
        raise Error(
            "this depends on variables, so Python cannot tell if it is true. Write model.hard(c.implies(d)) or "
            "functions.where(c, a, b) for 'if'; &, | and ~ for 'and', 'or' and 'not'; (a < x) & (x < b) for a "
            "chain; x.is_in(xs) or xs.contains(x) for 'in'; and gmaxsat.functions for all, any, min and max"
        )

    def __index__(self) -> int:
        if isinstance(value := self.model_value(), int):
            return value
        raise Error(
            "this depends on variables, so it cannot index a Python list: write functions.element(xs, i)"
        )

    def __hash__(self) -> int:
        return id(self)

    def __getitem__(self, index: Any) -> Expression:
        indices = value_of(index if isinstance(index, tuple) else (index,))
        return Expression(item(self.model_value(), indices), self._warn)

    def __iter__(self) -> Iterator[Expression]:
        return (Expression(value, self._warn) for value in as_sequence(self.model_value()))

    def __len__(self) -> int:
        return len(as_sequence(self.model_value()))

    def _plus(self, other: Any, sign: int) -> Expression:
        value = value_of(other)
        if is_sequence(value) or isinstance(value, str) or isinstance(self._value, Array):
            return Expression(signed_sum((self.model_value(), value), (1, sign)))
        total = Expression(None)
        total._addends = (self, value, sign)
        return total

    def __add__(self, other: Any) -> Expression:
        return self._plus(other, 1)

    def __sub__(self, other: Any) -> Expression:
        return self._plus(other, -1)

    def __radd__(self, other: Any) -> Expression:
        return Expression(value_of(other)) + self

    def __rsub__(self, other: Any) -> Expression:
        return Expression(value_of(other)) - self

    def __neg__(self) -> Expression:
        return 0 - self

    def __pos__(self) -> Expression:
        return 0 + self

    def __abs__(self) -> Expression:
        return applied(FUNCTIONS["abs"], self)

    def __mul__(self, other: Any) -> Expression:
        return applied(PRODUCTS["*"], self, other)

    def __rmul__(self, other: Any) -> Expression:
        return applied(PRODUCTS["*"], other, self)

    def __floordiv__(self, other: Any) -> Expression:
        return applied(PRODUCTS["//"], self, other)

    def __rfloordiv__(self, other: Any) -> Expression:
        return applied(PRODUCTS["//"], other, self)

    def __mod__(self, other: Any) -> Expression:
        return applied(PRODUCTS["%"], self, other)

    def __rmod__(self, other: Any) -> Expression:
        return applied(PRODUCTS["%"], other, self)

    def __truediv__(self, other: Any) -> Expression:
        raise Error("write '//' to divide, which rounds down")

    __rtruediv__ = __truediv__

    def _related(self, relation: str, other: Any) -> Expression:
        left, right = self.model_value(), value_of(other)
        condition = applied(RELATIONS[relation], self, Expression(right)).model_value()
        if self._warn and (isinstance(condition, bool) or isinstance(right, tuple | Record)):
            self._warn(*typos.in_relation(relation, left, right))
        return Expression(condition)

    def __eq__(self, other: Any) -> Expression:  # type: ignore[override]
        return self._related("==", other)

    def __ne__(self, other: Any) -> Expression:  # type: ignore[override]
        return self._related("!=", other)

    def __lt__(self, other: Any) -> Expression:
        return applied(RELATIONS["<"], self, other)

    def __le__(self, other: Any) -> Expression:
        return applied(RELATIONS["<="], self, other)

    def __gt__(self, other: Any) -> Expression:
        return applied(RELATIONS[">"], self, other)

    def __ge__(self, other: Any) -> Expression:
        return applied(RELATIONS[">="], self, other)

    def is_in(self, values: Any) -> Expression:
        return self._related("in", values)

    def contains(self, item: Any) -> Expression:
        """`item in self`, for an item that may be a constant."""
        return Expression(value_of(item), self._warn)._related("in", self)

    def not_in(self, values: Any) -> Expression:
        return self._related("not in", values)

    def __invert__(self) -> Expression:
        return applied(building.negation, self)

    def __and__(self, other: Any) -> Expression:
        return applied(building.conjunction, (self, other))

    def __or__(self, other: Any) -> Expression:
        return applied(building.disjunction, (self, other))

    def __xor__(self, other: Any) -> Expression:
        return applied(building.exclusion, self, other)

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def implies(self, other: Any) -> Expression:
        return applied(building.implication, self, other)

    def iff(self, other: Any) -> Expression:
        return applied(building.equivalence, self, other)
