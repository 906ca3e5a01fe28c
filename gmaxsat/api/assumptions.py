"""What-ifs: conditions on a model, literals of a formula, or values of any problem's variables."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from typing import TYPE_CHECKING, Any

from ..core.runtime.errors import Error, suggestion
from ..modelers.coding import can_take
from ..modelers.instances.clausal import ClausalProblem
from ..modelers.problem import Problem, Rule

if TYPE_CHECKING:
    from ..modelers.model.conflicts import Demand
    from ..modelers.model.ground_model import ModelProblem


def model_of(problem: Problem, purpose: str) -> ModelProblem:
    from ..modelers.model.ground_model import ModelProblem

    if not isinstance(problem, ModelProblem):
        raise Error(
            f"{purpose} needs a model with named rules, and this is {problem.format.upper()}", problem.file
        )
    return problem


def literals(problem: Problem, assume: Any) -> list[int]:
    if problem.is_model:
        model = model_of(problem, "an assumption")
        return [model.literal(condition) for _, condition in demands(model, assume)]
    return [literal for item in _items(assume) for literal in _of_plain_problem(problem, item)]


def demands(model: ModelProblem, assume: Any) -> list[Demand]:
    if not _items(assume):
        return []
    from ..modelers.data.plain import plain
    from ..modelers.formats.answer_names import Names
    from ..modelers.model.meaning.building import as_condition
    from ..modelers.model.meaning.comparison import equal
    from ..modelers.model.typos import in_relation
    from .operators import Expression, is_array

    found, names = [], None
    if isinstance(assume, Mapping):
        assume = Names(names := model.possible_values()).spread(assume)
    for number, item in enumerate(_items(assume), 1):
        if isinstance(item, tuple) and isinstance(item[0], Expression):
            item = item[0] == item[1]
        if isinstance(item, str):
            from ..modelers.language.grounder import condition_on

            found.append((Rule(f"assume {item}"), condition_on(model, item)))
        elif isinstance(item, tuple):
            names = names or model.possible_values()
            variable = model.variable_named(_known(item[0], names))
            value = plain(item[1], model.switches)
            model.warn(*(f"assume: {message}" for message in in_relation("==", variable, value)))
            found.append((Rule(f"assume {item[0]} == {item[1]!r}"), equal(variable, value)))
        else:
            condition = plain(item.all() if is_array(item) else item, model.switches)
            found.append((Rule(f"assume[{number}]"), as_condition(condition)))
    return found


def _items(assume: Any) -> list[Any]:
    return list(
        assume.items()
        if isinstance(assume, Mapping)
        else assume
        if isinstance(assume, list | tuple)
        else [assume]
    )


def _of_plain_problem(problem: Problem, item: Any) -> list[int]:
    if isinstance(item, int) and isinstance(problem, ClausalProblem):
        if not 0 < abs(item) <= problem.formula.variables:
            raise Error(f"the formula has no literal {item}")
        return [item]
    if isinstance(item, str) and (
        match := re.fullmatch(r"\s*(not\s+)?(\S+?)\s*(?:==\s*(\d{1,18}|true|false))?\s*", item)
    ):
        written = match[3] or ("false" if match[1] else "true")
        item = (
            None
            if match[1] and match[3]
            else (match[2], int(written) if written.isdigit() else written == "true")
        )
    if not isinstance(item, tuple):
        raise Error(
            f"an assumption on {problem.format.upper()} has the form 'NAME == VALUE', 'NAME' or 'not NAME'"
        )
    coding = problem.codings[_known(item[0], problem.codings)]
    if not can_take(coding.values, item[1]):
        raise Error(f"{item[0]} cannot be {item[1]!r}")
    return coding.literals_of(item[1])


def _known(name: Any, variables: Collection[Any]) -> Any:
    if name not in variables:
        raise Error(f"there is no variable {name}{suggestion(str(name), map(str, variables))}")
    return name
