"""`show`. Most are ground like any expression. One whose shape depends on variables waits for a solution."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ...grammar.tree import Statement, Syntax
from ..data.records import Record
from ..model.meaning.arrays import Array
from ..model.meaning.evaluation import Evaluation
from ..model.meaning.labels import captioned_labels_of
from ..model.meaning.nodes import Condition, Node
from ..model.meaning.values import NEEDS_SOLUTION, is_constant
from ..model.operations import SEQUENCE_ARGUMENTS
from ..model.shown import Cells, Labels, View
from ..model.source_texts import SourceTexts
from .binders import Scope
from .budget import Budget
from .expressions import Function, Translator
from .plans import Apply, Cell, Constant, Step


def planned_view(
    statement: Statement, names: Scope, outer: Translator, texts: SourceTexts
) -> Callable[[], View]:
    """Even one that waits is tried now, so that a mistyped field is refused before the search and not after it."""
    trial = _Trial(outer.budget, outer.warn)
    cells = _planned_cells(statement, names, trial)

    def view() -> View:
        depth, spent = outer.budget.depth, outer.budget.spent
        try:
            found = cells()
            if not trial.has_guessed:
                return found
        except Error as error:
            is_at_field = (error.line, error.column) in _fields_in(statement.body)
            if NEEDS_SOLUTION not in error.subjects and (is_at_field or not trial.has_guessed):
                raise
        outer.budget.depth, outer.budget.spent = depth, spent
        return _Waiting(statement, dict(names), outer.budget.switches, texts)

    return view


def _planned_cells(statement: Statement, names: Scope, translator: Translator) -> Callable[[], Cells]:
    assert statement.body
    if bare := next((binder for binder in statement.binders if binder.parts[0] is None), None):
        raise bare.error("expected a binder such as 'i in items'")
    loops, scope = translator.loops(statement.binders, names)
    body, budget, cells = translator.step(statement.body, scope), translator.budget, dict[Labels, Any]()
    loops.is_labelled = True

    def add_cell() -> None:
        labels = tuple(text for item, at in loops.current for text in _labels(item, at))
        if labels in cells:
            raise Error(
                f"the index [{','.join(labels)}] of '{statement.name}' is repeated; unique(...) drops repeats"
            )
        try:
            value = body()
        except Error as error:
            if not labels or not isinstance(translator, _Settled) or "limit" in error.message:
                raise
            cells[labels] = error  # The other cells may still be worth handing out.
            return
        cells[labels] = budget.admit(value)
        budget.expect_whole(budget.listed((cells[labels],)))

    def all_cells() -> Cells:
        loops.expect()
        loops.each(add_cell)
        return cells

    return all_cells


def _labels(item: Any, position: int) -> Iterator[str]:
    if not is_constant(item):
        raise Error("a view's indices must be constant").about(NEEDS_SOLUTION)
    return captioned_labels_of(item, position)


def _fields_in(syntax: Syntax | None) -> set[tuple[int, int]]:
    if syntax is None:
        return set()
    return {(syntax.line, syntax.column) for _ in range(syntax.kind == "field")}.union(
        *map(_fields_in, syntax.parts)
    )


class _Trial(Translator):
    """It lets every item pass a filter on variables."""

    has_guessed = False

    def filter(self, syntax: Syntax, scope: Scope) -> Step:
        return Apply(self._guess, [self.step(syntax, scope)], syntax)

    def _guess(self, value: Any) -> Any:
        if isinstance(value, Condition):
            self.has_guessed = value = True
        return value


class _Waiting:
    def __init__(self, statement: Statement, names: Scope, switches: Switches, texts: SourceTexts) -> None:
        self._statement, self._names, self._switches, self._texts = statement, names, switches, texts

    def __call__(self, value_of: Evaluation) -> Cells:
        try:
            return _planned_cells(self._statement, self._names, _Settled(Budget(self._switches), value_of))()
        except Error as error:
            raise Error(
                f"{self._texts.in_words(error.line or self._statement.at.line)}: {error.message}"
            ) from None


class _Settled(Translator):
    """Each variable stands for its value in a solution, so every expression is a constant."""

    def __init__(self, budget: Budget, value_of: Evaluation) -> None:
        super().__init__(budget, lambda at, messages: None)
        self._value_of = value_of
        self._known: dict[int, tuple[Any, Any]] = {}  # by identity, which the first keeps unique
        self._keeps_variables = False

    def _name(self, syntax: Syntax, scope: Scope) -> Step:
        step = super()._name(syntax, scope)
        if isinstance(scope[syntax.text], Cell) or self._keeps_variables:
            return step
        return Constant(self._settled(scope[syntax.text]))

    def _call(self, syntax: Syntax, scope: Scope) -> Step:
        """The functions on sequences need those as variables, and only their results are settled."""
        if isinstance(own := scope.get(syntax.text), Function):
            return super()._call(syntax, {**scope, syntax.text: self._settled(own)})
        if syntax.text not in SEQUENCE_ARGUMENTS or syntax.text == "legs":
            return super()._call(syntax, scope)
        was_kept, self._keeps_variables = self._keeps_variables, True
        step, self._keeps_variables = super()._call(syntax, scope), was_kept
        return Apply(self._settled, [step], syntax)

    def _settled(self, value: Any) -> Any:
        if isinstance(value, Node):
            return self._settled(self._value_of(value))
        if not isinstance(value, tuple | Record | Array):
            return value
        if id(value) not in self._known:
            self._known[id(value)] = value, self._settled_parts(value)
        return self._known[id(value)][1]

    def _settled_parts(self, value: Any) -> Any:
        if isinstance(value, Function):
            return self.function(*value.source) if value.source else value
        if isinstance(value, Array):
            return Array(value.name, {key: self._settled(cell) for key, cell in value.cells.items()})
        if is_constant(value):
            return value
        if isinstance(value, Record):
            return Record({key: self._settled(field) for key, field in value.items()})
        return tuple(map(self._settled, value))
