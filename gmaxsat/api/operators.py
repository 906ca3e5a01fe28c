"""A model's values with Python's operators."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from math import prod
from typing import TYPE_CHECKING, Any

from ..core.runtime.errors import Error
from ..core.runtime.switches import Switches
from ..modelers.data.doubts import hearing_doubts
from ..modelers.data.plain import plain
from ..modelers.data.records import Record, Wrapper
from ..modelers.model import typos
from ..modelers.model.meaning import building
from ..modelers.model.meaning.arrays import Array
from ..modelers.model.meaning.nodes import Node
from ..modelers.model.meaning.selection import item
from ..modelers.model.meaning.values import Varying, as_sequence, is_constant, is_sequence, is_symbolic
from ..modelers.model.operations import FUNCTIONS, PRODUCTS, RELATIONS, power, signed_sum

if TYPE_CHECKING:
    from .broadcasting import Cells

_SWITCHES = Switches()
_AS_LISTS = (
    "'{}' takes arrays that were declared over lists as whole lists: write x[:] to go cell by cell, "
    "or functions.vector(x) to keep that meaning with no warning"
)


def value_of(anything: Any) -> Any:
    return plain(anything, _SWITCHES)


def applied(operation: Callable[..., Any], *arguments: Any) -> Expression:
    return _heard(arguments, lambda: operation(*map(value_of, arguments)))


def cell_by_cell(symbol: str, operation: Callable[..., Any], *operands: Any) -> Expression:
    """As numpy broadcasts, if any of them is an array."""
    if not any(map(is_array, operands)):
        return applied(operation, *operands)
    from .broadcasting import combined

    return _heard(operands, lambda: combined(symbol, operation, [cells_in(x) or x for x in operands]))


def _heard(arguments: Iterable[Any], make: Callable[[], Any]) -> Expression:
    if not (warn := next((x._warn for x in arguments if type(x) is Expression and x._warn), None)):
        return Expression(make())
    with hearing_doubts(lambda raised: warn(raised.message)):
        return Expression(make(), warn)


def warner(values: Iterable[Any]) -> Callable[..., None]:
    """Gives warnings to the model that the first variable among the values belongs to."""
    return next((x._warn for x in values if isinstance(x, Expression) and x._warn), lambda *messages: None)


def is_array(anything: Any) -> bool:
    """Ours, numpy's or pandas'."""
    if type(anything) is Expression:
        return isinstance(anything._value, Array | Wrapper)
    return type(anything) is not int and bool(getattr(anything, "ndim", 0))


def is_like_numpy(anything: Any) -> bool:
    """An array that was declared over lists is also a list of its variables, and where the two differ it is that."""
    return type(anything) is Expression and isinstance(anything._value, Wrapper)


def cells_in(anything: Any) -> Cells | None:
    if type(anything) is not Expression or not is_array(anything):
        return None
    from .broadcasting import Cells

    if anything._cells is None:
        anything._cells = anything._value if is_like_numpy(anything) else Cells.of_array(anything._value)
    return anything._cells


def _are_whole_values(symbol: str, left: Any, right: Any) -> bool:
    """Whether lists are joined or compared as such, and not cell by cell."""
    if not is_array(left) and not is_array(right):
        return True
    if any(
        is_like_numpy(x) or (type(x) is not Expression and getattr(x, "ndim", 0) > 1) for x in (left, right)
    ):
        return False
    values = value_of(left), value_of(right)
    if not all(is_sequence(x) or isinstance(x, Varying) or _picks_lists(x) for x in values):
        return False
    if symbol != "==" and not any(
        type(x) is Expression and type(x._value) is not Array for x in (left, right)
    ):
        warner((left, right))(_AS_LISTS.format(symbol))
    return True


def _picks_lists(value: Any) -> bool:
    return is_symbolic(value) and any(
        map(is_sequence, getattr(value, "values", None) or dict(value.parts).values())
    )


def _operator(
    symbol: str, operation: Callable[..., Any], is_reflected: bool = False
) -> Callable[..., Expression]:
    def method(self: Expression, other: Any) -> Expression:
        return cell_by_cell(symbol, operation, *((other, self) if is_reflected else (self, other)))

    return method


def _fold(function: str) -> Callable[..., Expression]:
    def method(self: Expression, axis: Any = None, keepdims: bool = False, **numpys: None) -> Expression:
        if any(value is not None for value in numpys.values()):
            raise Error(f"'{function}' takes only axis and keepdims")
        cells = cells_in(self)
        return _heard(
            [self],
            lambda: (
                cells.folded(function, axis, keepdims) if cells else FUNCTIONS[function](self.model_value())
            ),
        )

    return method


def _raised(base: Any, exponent: Any) -> Any:
    return power(base, exponent, _SWITCHES)


def _both(a: Any, b: Any) -> Any:
    return building.conjunction((a, b))


def _either(a: Any, b: Any) -> Any:
    return building.disjunction((a, b))


class Expression(Wrapper):
    """A variable, an array of them, or anything made from those."""

    __slots__ = ("_addends", "_cells", "_value", "_warn")
    __array_ufunc__ = None  # With this and the next, numpy and pandas on the left leave the operation to us.
    __pandas_priority__ = 5000

    def __init__(self, value: Any, warn: Callable[..., None] | None = None) -> None:
        self._value, self._warn = value, warn
        self._addends: tuple[Expression, Any, int] | None = None
        self._cells: Cells | None = None

    def model_value(self) -> Any:
        """A chain of sums is added up only here, so that Python's `sum` takes linear time."""
        values, signs, link = [], [], self
        while link._addends:
            link, value, sign = link._addends
            values.append(value)
            signs.append(sign)
        if values:
            self._value, self._addends = signed_sum((link._value, *values[::-1]), (1, *signs[::-1])), None
        return self._value.model_value() if isinstance(self._value, Wrapper) else self._value

    def __repr__(self) -> str:
        from ..modelers.model.meaning.wording import in_the_language

        def nested(items: Any) -> Any:
            return tuple(map(nested, items)) if getattr(items, "ndim", 0) else items

        cells = cells_in(self) if is_like_numpy(self) else None
        return in_the_language(nested(cells.items) if cells and not cells.declared else self.model_value())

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

    # Arrays

    @property
    def shape(self) -> tuple[int, ...]:
        return cells.shape if (cells := cells_in(self)) else ()

    @property
    def ndim(self) -> int:
        return len(self.shape)

    @property
    def size(self) -> int:
        return prod(self.shape)

    @property
    def T(self) -> Expression:
        return Expression(self._as_cells("T").transposed(), self._warn)

    @property
    def __array__(self) -> Any:
        """pandas does not leave `@` to us, and would match the cells by position."""
        if is_like_numpy(self) and any(type(axis) is not range for axis in self._value.axes):
            return _refuse_conversion
        raise AttributeError("__array__")

    def reshape(self, *shape: Any) -> Expression:
        return Expression(
            self._as_cells("reshape").reshaped(shape[0] if len(shape) == 1 else shape), self._warn
        )

    def flatten(self) -> Expression:
        return self.reshape(-1)

    sum, all, any, min, max = map(_fold, ("sum", "all", "any", "min", "max"))

    def _as_cells(self, operation: str) -> Cells:
        if not (cells := cells_in(self)):
            raise Error(f"'{operation}' needs an array, and this is {self!r}")
        return cells

    def __getitem__(self, index: Any) -> Expression:
        subscripts = index if isinstance(index, tuple) else (index,)
        is_sliced = _has_slices(subscripts)
        if not is_sliced and not is_like_numpy(self):
            return Expression(item(self.model_value(), value_of(subscripts)), self._warn)
        cells = cells_in(self)
        if cells is None or (
            cells.declared and cells.declared.arity > len(cells.axes) and len(subscripts) > 1
        ):
            return self._sliced_as_list(subscripts)
        if _has_variables(subscripts):
            return self._picked(cells, subscripts)
        return Expression(cells.at(subscripts), self._warn)

    def _sliced_as_list(self, subscripts: tuple[Any, ...]) -> Expression:
        from ..modelers.model.meaning.slices import sliced
        from .broadcasting import as_cells

        found = sliced(self.model_value(), [x if type(x) is slice else value_of(x) for x in subscripts])
        return Expression(as_cells(found) if is_array(self) and type(found) is tuple else found, self._warn)

    def _picked(self, cells: Cells, subscripts: tuple[Any, ...]) -> Expression:
        """By indices that depend on variables."""
        if _has_slices(subscripts):
            raise Error("a variable index does not go with a slice: write x[i, j] for each j")
        return cell_by_cell("[]", partial(_item_of, cells.by_indices()), *subscripts)

    def __iter__(self) -> Iterator[Expression]:
        values = self._as_cells("for").rows() if is_like_numpy(self) else as_sequence(self.model_value())
        return (Expression(value, self._warn) for value in values)

    def __len__(self) -> int:
        return self.shape[0] if is_like_numpy(self) else len(as_sequence(self.model_value()))

    def __matmul__(self, other: Any) -> Expression:
        from .broadcasting import matrix_product

        return _heard([self], lambda: matrix_product(self._as_cells("@"), cells_in(other) or other))

    def __rmatmul__(self, other: Any) -> Expression:
        from .broadcasting import matrix_product

        return _heard([self], lambda: matrix_product(other, self._as_cells("@")))

    # Numbers

    def _plus(self, other: Any, sign: int) -> Expression:
        if is_array(self) or is_array(other):
            if sign < 0 or not _are_whole_values("+", self, other):
                return cell_by_cell(
                    "+" if sign > 0 else "-", lambda *x: signed_sum(x, (1, sign)), self, other
                )
            return Expression(signed_sum((self.model_value(), value_of(other)), (1, sign)))
        value = value_of(other)
        if is_sequence(value) or isinstance(value, str):
            return Expression(signed_sum((self.model_value(), value), (1, sign)))
        total = Expression(None)
        total._addends = (self, value, sign)
        return total

    def __add__(self, other: Any) -> Expression:
        return self._plus(other, 1)

    def __sub__(self, other: Any) -> Expression:
        return self._plus(other, -1)

    def __radd__(self, other: Any) -> Expression:
        if (is_array(self) or is_array(other)) and not _are_whole_values("+", other, self):
            return self._plus(other, 1)
        if is_array(self):
            return Expression(signed_sum((value_of(other), self._value), (1, 1)))
        return Expression(value_of(other))._plus(self, 1)

    def __rsub__(self, other: Any) -> Expression:
        if is_array(self) or is_array(other):
            return cell_by_cell("-", lambda *values: signed_sum(values, (1, -1)), other, self)
        return Expression(value_of(other)) - self

    def __neg__(self) -> Expression:
        return 0 - self

    def __pos__(self) -> Expression:
        return 0 + self

    def __abs__(self) -> Expression:
        return cell_by_cell("abs", FUNCTIONS["abs"], self)

    __mul__, __truediv__, __floordiv__, __mod__ = (_operator(x, PRODUCTS[x]) for x in ("*", "/", "//", "%"))
    __rmul__, __rtruediv__, __rfloordiv__, __rmod__ = (
        _operator(x, PRODUCTS[x], True) for x in ("*", "/", "//", "%")
    )
    __pow__, __rpow__ = _operator("**", _raised), _operator("**", _raised, True)

    # Conditions

    def _related(self, relation: str, other: Any) -> Expression:
        compare = partial(_compared, relation, self._warn if relation not in ("<", "<=", ">", ">=") else None)
        if _are_whole_values(relation, self, other):
            return Expression(applied(compare, self, other).model_value())
        return cell_by_cell(relation, compare, self, other)

    def __eq__(self, other: Any) -> Expression:  # type: ignore[override]
        return self._related("==", other)

    def __ne__(self, other: Any) -> Expression:  # type: ignore[override]
        return self._related("!=", other)

    def __lt__(self, other: Any) -> Expression:
        return self._related("<", other)

    def __le__(self, other: Any) -> Expression:
        return self._related("<=", other)

    def __gt__(self, other: Any) -> Expression:
        return self._related(">", other)

    def __ge__(self, other: Any) -> Expression:
        return self._related(">=", other)

    def _among(self, relation: str, values: Any) -> Expression:
        """An array is among rows as a whole, and among single values cell by cell."""
        options, compare = value_of(values), partial(_compared, relation, self._warn)
        if is_array(self) and is_sequence(options) and options and not is_sequence(as_sequence(options)[0]):
            return cell_by_cell(relation, lambda cell: compare(cell, options), self)
        return applied(compare, self, Expression(options))

    def is_in(self, values: Any) -> Expression:
        return self._among("in", values)

    def contains(self, item: Any) -> Expression:
        """`item in self`, for an item that may be a constant."""
        return Expression(value_of(item), self._warn)._among("in", self)

    def not_in(self, values: Any) -> Expression:
        return self._among("not in", values)

    def __invert__(self) -> Expression:
        return cell_by_cell("~", building.negation, self)

    __and__ = __rand__ = _operator("&", _both)
    __or__ = __ror__ = _operator("|", _either)
    __xor__ = __rxor__ = _operator("^", building.exclusion)
    implies, iff = _operator("->", building.implication), _operator("<->", building.equivalence)


def _compared(relation: str, warn: Callable[..., None] | None, left: Any, right: Any) -> Any:
    condition = RELATIONS[relation](left, right)
    if warn and (isinstance(condition, bool) or isinstance(right, tuple | Record)):
        warn(*typos.in_relation(relation, left, right))
    return condition


def _refuse_conversion(*arguments: Any, **options: Any) -> None:
    raise Error("numpy and pandas would lose this array's indices: put it on the left of '@', or use list(x)")


def _has_slices(subscripts: tuple[Any, ...]) -> bool:
    return any(type(x) is slice or x is None or x is ... for x in subscripts)


def _has_variables(subscripts: tuple[Any, ...]) -> bool:
    return any(type(x) is Expression and not is_constant(x.model_value()) for x in subscripts)


def _item_of(array: Array, *indices: Node) -> Any:
    return item(array, indices)
