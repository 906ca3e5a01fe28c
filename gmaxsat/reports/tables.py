"""A result as tables of text, which the terminal, the page and the notebook all show."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any, NamedTuple

from .findings import Findings, origin_of
from .json_text import exact_json

_LARGEST_SPARSE_GRID = 1_000_000  # cells
Cells = dict[tuple[str, ...], Any]


class Table(NamedTuple):
    title: str
    header: list[str]  # empty if it has none
    rows: list[list[str]]  # the first cell of each is its label
    has_words: bool = False  # Its last column may take the rest of a line.


class Grid(NamedTuple):
    """An array's variables. Its last index runs across, unless it is a list."""

    name: str
    across: list[str]  # empty for a list
    rows: list[
        tuple[str, list[Any]]
    ]  # each label with the variables' names; None where the array has no cell


def exact_sum(numbers: Iterable[Any]) -> Any:
    from decimal import MAX_PREC, localcontext

    with localcontext(prec=MAX_PREC):
        return sum(numbers)


def text_of(value: Any) -> str:
    return value if isinstance(value, str) else exact_json(value, escaped=False)


def printable(text: str) -> str:
    """Users' text must not reach a terminal as control codes."""
    return text if text.isprintable() else "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def headline(result: Findings) -> str:
    cost, bound = text_of(result.cost), text_of(result.lower_bound)
    stop = f" ({result.stats['stopped_by']})" if "stopped_by" in result.stats else ""
    if result.front and result.solutions:
        count = f"{len(result.solutions)} solution{'s' if len(result.solutions) > 1 else ''}"
        return f"a front of {count}, {result.front}{stop}; the first costs {cost}"
    return {
        "optimal": f"optimal, cost {cost}",
        "feasible": f"feasible, cost {cost}; not proved optimal{stop}, the bound is {bound}",
        "infeasible": "infeasible: there is no solution",
        "unknown": f"unknown: no solution was found{stop}",
    }[result.status]


def arrays_of(result: Findings, values: Mapping[Any, Any]) -> tuple[dict[str, Any], dict[str, Cells]]:
    """The single variables, and the cells of each array by their index labels."""
    declared = getattr(origin_of(result).problem, "arrays", None)
    arrays: dict[str, Cells] = {}
    if declared is not None:
        arrays = {
            name: {key: values[cell] for key, cell in cells.items() if cell in values}
            for name, cells in declared.items()
        }
        inside = {cell for cells in declared.values() for cell in cells.values()}
        return {name: value for name, value in values.items() if name not in inside}, arrays
    singles = {}
    for name, value in values.items():
        if match := re.fullmatch(r"(\w+)\[(.*)\]", str(name)):
            arrays.setdefault(match[1], {})[tuple(match[2].split(","))] = value
        else:
            singles[str(name)] = value
    return singles, arrays


def grids_of(
    result: Findings, values: Mapping[Any, Any], widest: int = 0
) -> tuple[dict[str, Any], list[Grid]]:
    """The single variables, and the arrays. A sheet, which gives its `widest`, has room for sparse grids too."""
    singles, arrays = arrays_of(result, {name: name for name in values})
    grids = []
    for name, cells in arrays.items():
        across, down = (
            list(dict.fromkeys(key[-1] for key in cells)),
            list(dict.fromkeys(key[:-1] for key in cells)),
        )
        size = len(down) * len(across)
        is_too_wide = len(across) > widest > 0
        is_sparse = size > 4 * len(cells) and (not widest or size > _LARGEST_SPARSE_GRID)
        are_sequences = any(type(values[cell]) is list for cell in islice(cells.values(), 1))
        if cells and (not down[0] or is_sparse or is_too_wide or are_sequences):
            grids.append(Grid(name, [], [(",".join(key), [cell]) for key, cell in cells.items()]))
        elif cells:
            grids.append(
                Grid(name, across, [(",".join(row), [cells.get((*row, x)) for x in across]) for row in down])
            )
    return {label: values[name] for label, name in singles.items()}, grids


def cell_text(value: Any, grid: Grid) -> str:
    if type(value) is list:
        return ", ".join(map(text_of, value))
    return ("x" if value else ".") if grid.across and isinstance(value, bool) else text_of(value)


def listing(values: Mapping[str, Any]) -> Table:
    return Table("", [], [[name, text_of(value)] for name, value in values.items()])


def value_tables(result: Findings, values: Mapping[Any, Any] | None = None) -> list[Table]:
    singles, grids = grids_of(result, own := result.values if values is None else values)
    tables = [listing(singles)] if singles else []
    for grid in grids:
        rows = [
            [label, *("" if x is None else cell_text(own[x], grid) for x in row)] for label, row in grid.rows
        ]
        tables.append(Table(grid.name, ["", *grid.across] if grid.across else [], rows))
    return tables


def source_line(problem: Any, rule: Mapping[str, Any]) -> str:
    """The text of its statement."""
    return str(problem.statement_at(rule.get("file"), rule["line"])) if problem and rule.get("line") else ""
