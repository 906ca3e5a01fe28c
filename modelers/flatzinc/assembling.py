"""A FlatZinc file as a problem: its rules and costs, what it prints, its arrays, and its limit if it needs one."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

from ...core.runtime.caching import cached_property
from ...core.runtime.collector import no_collection
from ...core.runtime.phases import phase
from ..model.meaning.arrays import Array
from ..problem import Limit
from .declarations import Annotation, Declared, Output
from .flat_problem import FlatProblem
from .items import Items
from .lost_shapes import shape_of
from .rebuilding import Rebuilding

if TYPE_CHECKING:
    from .open_integers import OpenIntegers


def assembled(items: Items, limit: int = 0) -> FlatProblem:
    """Integers that have no bounds stay within the limit: by default the user's, or else the widest of ours."""
    with no_collection(), phase("ground"):
        return _Assembly(items, limit).run()


class _Assembly:
    def __init__(self, items: Items, limit: int) -> None:
        self._items, self._given_limit = items, limit or items.switches.int_bound
        self._problem = FlatProblem(items.switches, items.sign, is_decision=items.objective is None)
        self._unbounded: list[str] = []

    def run(self) -> FlatProblem:
        problem = self._problem
        (rebuilt := Rebuilding(self._items, problem, self._open_domain)).run()
        rebuilt.add_costs()
        outputs = rebuilt.outputs()
        for output, _ in outputs:
            self._add_output(output)
        arrays = [(numbers, output.shape) for output, numbers in outputs if output.shape]
        self._add_grids(rebuilt, [*arrays, *((numbers, None) for numbers in rebuilt.arrays().values())])
        problem.search = [x for x in rebuilt.value(self._items.annotations) if type(x) is Annotation]
        starts = [
            (x, value) for x, value in _warm_starts(self._items.annotations) if x.number in rebuilt.own_names
        ]
        problem.hint = {
            rebuilt.own_names[x.number]: value if x.is_bool else value - rebuilt.firsts.get(x.number, 0)
            for x, value in starts
        } or None
        if self._unbounded:
            self._add_limit(self._unbounded)
        return problem

    @cached_property
    def _open(self) -> OpenIntegers:
        from .open_integers import OpenIntegers

        return OpenIntegers(self._items)

    @cached_property
    def _limit(self) -> int:
        return self._given_limit or self._open.limits()[-1]

    def _open_domain(self, variable: Declared, name: str) -> range:
        self._unbounded += [name] if self._open.is_open(variable) else []
        return self._open.domain(variable, self._limit)

    def _add_limit(self, names: list[str]) -> None:
        items, integers, limit = self._items, self._open, self._limit
        which = f"'{names[0]}' has" if len(names) == 1 else f"'{names[0]}' and {len(names) - 1} more have"
        caveat = f"{which} no bounds, so the answer and any proof hold only within ±{limit:,}"
        if items.switches.int_bound:
            self._problem.warn(caveat)
            return
        self._problem.limit = Limit(
            f"{caveat}: declare bounds, or --set int_bound=N",
            partial(integers.suffices, limit),
            lambda: (assembled(items, narrower) for narrower in integers.limits() if narrower < limit),
        )

    def _add_output(self, output: Output) -> None:
        problem, (array, shape, items, _) = self._problem, output
        problem.outputs.append(output)
        keys = list(product(*shape)) if shape and items else []
        labels = [tuple(map(str, key)) for key in keys]
        names = [f"{array}[{','.join(each)}]" for each in labels] if shape else [array]
        problem.derived |= {name: item for name, item in zip(names, items) if name not in problem.variables}
        if not shape:
            problem.names[array] = items[0]
        elif items:
            problem.printed_arrays[array] = dict(zip(labels, names))
            problem.names[array] = Array(array, dict(zip(keys, items)))

    def _add_grids(self, rebuilt: Rebuilding, arrays: Sequence[tuple[list[int], list[range] | None]]) -> None:
        slots = {number: slot for slot, number in enumerate(rebuilt.own_names)}
        arrays = [(numbers, shape) for numbers, shape in arrays if sum(map(slots.__contains__, numbers)) > 1]
        lines = iter(rebuilt.progressions([numbers for numbers, shape in arrays if len(shape or ()) < 2]))
        for numbers, shape in arrays:
            sizes = (
                tuple(map(len, shape)) if shape and len(shape) > 1 else shape_of(len(numbers), next(lines))
            )
            cells = zip(product(*map(range, sizes)), numbers)
            self._problem.add_grid({key: slots[number] for key, number in cells if number in slots})


def _warm_starts(annotation: Any) -> Iterator[tuple[Declared, int]]:
    match annotation:
        case Annotation("warm_start", [[*variables], [*values]]):
            yield from (
                (x, value)
                for x, value in zip(variables, values)
                if type(x) is Declared and isinstance(value, int)
            )
        case [*parts]:
            for part in parts:
                yield from _warm_starts(part)
