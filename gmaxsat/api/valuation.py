"""`result[x]`: the value of a variable, an array or any expression in a solution."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..core.runtime.errors import Error, suggestion
from ..modelers.data.records import Record, as_given
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.meaning.arrays import Array
from ..modelers.model.meaning.evaluation import Evaluation
from ..modelers.model.meaning.nodes import Flag, Node, Variable, store_in
from ..modelers.model.meaning.values import outward
from .operators import Expression, cells_in, value_of


class Valuation:
    def __init__(self, value_of: Evaluation) -> None:
        self._value_of = value_of

    def __getitem__(self, expression: Any) -> Any:
        try:
            return self._of(expression)
        except KeyError as missing:
            raise Error(f"this solution has no value for the variable {missing}") from None

    def _of(self, expression: Any) -> Any:
        if cells := cells_in(expression):
            from .broadcasting import values_of

            if cells.declared and cells.declared.arity > len(cells.axes):
                return {as_given(key): self._single(cell) for key, cell in cells.declared.cells.items()}
            return values_of(cells, self._single)
        if isinstance(expression, list | tuple):
            return list(map(self._of, expression))
        if isinstance(expression, Mapping):
            return {key: self._of(value) for key, value in expression.items()}
        return self._single(value_of(expression))

    def _single(self, value: Any) -> Any:
        """A variable has the value that `values` gives it."""
        return (
            as_given(self._value_of(value))
            if type(value) in (Flag, Variable)
            else outward(value, self._value_of)
        )


def valuation_of(problem: object, values: Mapping[str, Any], expression: Any) -> Valuation:
    """The model may have gained variables since. A result that was pickled has only the expression's store."""
    if isinstance(problem, ModelProblem):
        store, values = problem.store, problem.sequences.spread(values) if problem.sequences else values
    elif (found := _store_of(value_of(expression))) is None:
        return Valuation(Evaluation())
    else:
        store = found
    return Valuation(Evaluation(store, store.variables.numbers_in(values, stops_at_missing=True)))


def named_in(problem: object, values: Mapping[Any, Any], name: Any) -> Any:
    """A variable's value, or else the model's array, `let` or param of that name."""
    names = getattr(problem, "names", {})
    if not isinstance(names, dict) or name not in names or hasattr(names[name], "parameters"):
        raise Error(f"there is no variable {name}{suggestion(str(name), map(str, values))}")
    return Expression(names[name])


def _store_of(value: Any) -> Any:
    if isinstance(value, Array | Record):
        value = value.members() if isinstance(value, Array) else tuple(value.values())
    return store_in(value) if isinstance(value, Node | tuple) else None
