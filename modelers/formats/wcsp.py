"""toulbar2's WCSP format."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from math import prod

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.options import Options
from ...core.runtime.switches import Switches
from ..data.files import as_text
from ..data.headers import Warn, check_word_size, cut_short
from ..data.numerals import Words, described
from ..instances.weighted_csp import CostFunction, Tuple, WeightedCsp
from ..problem import Problem

_DISTANCES: dict[str, Callable[[int], int]] = {  # how far a gap of x - (y + c) is from the relation
    ">=": lambda gap: max(0, -gap),
    ">": lambda gap: max(0, 1 - gap),
    "<=": lambda gap: max(0, gap),
    "<": lambda gap: max(0, gap + 1),
    "=": abs,
}
# toulbar2 shares a table up to this arity whole. Of a larger one it shares the tuples, but not the default.
_LARGEST_WHOLE_TABLE = 3


def read(data: bytes, format: str, switches: Switches) -> Problem:
    return _Reader(Words(as_text(data), switches), switches).read()


class _Reader:
    def __init__(self, words: Words, switches: Switches) -> None:
        self.words = words
        self.switches = switches
        self.shared: list[CostFunction] = []
        self.written_out = 0
        self.warnings: list[str] = []
        # Filled last, once the file is known to be within the limit.
        self.implied: dict[int, tuple[dict[Tuple, int], Iterator[tuple[Tuple, int]]]] = {}

    def read(self) -> WeightedCsp:
        words = self.words
        name = words.word()
        variables, _, count = (
            words.number(wanted, 0)
            for wanted in ("the number of variables", "the largest domain size", "the number of functions")
        )
        self.top = words.number("the upper bound", 0)
        self.sizes = [self._domain_size() for _ in range(variables)]
        functions: list[CostFunction] = []
        while len(functions) < count and words.left:
            checkpoint()
            functions.append(self._function())
        if words.left:
            raise words.fault(f"the header counts {count} functions, but more text follows them", words.at)
        for table, entries in self.implied.values():
            checkpoint()
            table.update(entries)
        problem = WeightedCsp(name, self.sizes, functions, self.top)
        problem.warnings = self.warnings + cut_short(count, len(functions), "functions")
        return problem

    def _domain_size(self) -> int:
        size = abs(self.words.number("a domain size"))
        if not size:
            raise self.words.fault("a domain needs at least one value")
        self._reserve(size)
        return size

    def _function(self) -> CostFunction:
        words = self.words
        arity = words.number("an arity")
        scope = tuple(self._variable() for _ in range(abs(arity)))
        default = words.number("a default cost", -1)
        function = self._by_keyword(scope) if default < 0 else self._table(scope, default)
        if arity < 0:
            self.shared.append(function)
        return function

    def _variable(self) -> int:
        variable = self.words.number("a variable", 0)
        if variable >= len(self.sizes):
            raise self.words.fault(f"there is no variable {variable}: there are {len(self.sizes)}, from 0")
        return variable

    def _table(self, scope: Tuple, default: int) -> CostFunction:
        words, sizes = self.words, [self.sizes[variable] for variable in scope]
        count = words.number("a number of tuples")
        if count < 0:
            if -count > len(self.shared):
                raise words.fault(f"there is no shared table {-count}")
            shared = self.shared[-count - 1]
            if [self.sizes[variable] for variable in shared.scope] != sizes:
                raise words.fault(f"shared table {-count} is for other domain sizes")
            is_implied = id(shared.costs) in self.implied
            if len(scope) <= _LARGEST_WHOLE_TABLE or is_implied:
                default = shared.default
            self._reserve(prod(sizes) if default or is_implied else len(shared.costs))
            return CostFunction(scope, default, shared.costs)
        self._reserve(prod(sizes) if default else 0)
        start, width = words.at, len(scope) + 1
        numbers = words.numbers(count * width, "a value or a cost")
        *columns, costs = (numbers[place::width] for place in range(width))
        for place, column in enumerate([*columns, costs]):
            size = sizes[place] if place < len(sizes) else None
            if column and (min(column) < 0 or (size is not None and max(column) >= size)):
                row = next(r for r, x in enumerate(column) if x < 0 or (size is not None and x >= size))
                what = (
                    "a cost is 0 or more"
                    if size is None
                    else f"x{scope[place]} has the values 0 to {size - 1}"
                )
                raise words.fault(f"{what}, not {column[row]}", start + row * width + place)
        tuples = list(zip(*columns)) if scope else [()] * count
        table = dict(zip(tuples, costs))
        if len(table) < count and not self.warnings:
            for row in [r for r in range(count) if table[tuples[r]] != costs[r]][:1]:
                line = words.fault("", start + row * width).line
                self.warnings.append(
                    f"line {line}: this tuple is repeated with another cost; the last counts"
                )
        return CostFunction(scope, default, table)

    def _by_keyword(self, scope: Tuple) -> CostFunction:
        words = self.words
        keyword = words.word().lower()
        if keyword not in (*_DISTANCES, "disj"):
            known = ", ".join([*_DISTANCES, "disj"])
            raise words.fault(f"the cost function {described(keyword)} is not read; these are: {known}")
        if len(scope) != 2:
            raise words.fault(f"'{keyword}' takes two variables, not {len(scope)}")
        self._reserve(self.sizes[scope[0]] * self.sizes[scope[1]])
        rows, columns = (range(self.sizes[variable]) for variable in scope)
        pairs = ((x, y) for x in rows for y in columns)
        if keyword == "disj":
            cx, cy, penalty = words.number("a length"), words.number("a length"), words.number("a penalty", 0)
            return self._implied(scope, (((x, y), penalty) for x, y in pairs if x < y + cy and y < x + cx))
        constant, delta = words.number("a constant"), words.number("the largest distance", 0)
        distances = (((x, y), _DISTANCES[keyword](x - y - constant)) for x, y in pairs)
        return self._implied(scope, ((pair, d if d <= delta else self.top) for pair, d in distances if d))

    def _implied(self, scope: Tuple, entries: Iterator[tuple[Tuple, int]]) -> CostFunction:
        table: dict[Tuple, int] = {}
        self.implied[id(table)] = (table, entries)
        return CostFunction(scope, 0, table)

    def _reserve(self, tuples: int) -> None:
        """Count what the file only implies, since that alone can outgrow it."""
        self.written_out += tuples
        if self.written_out > self.switches.max_table_size:
            raise self.words.fault(
                f"the values and tuples up to here are {self.switches.refusal('max_table_size')}"
            )


def write(problem: Problem, format: str, options: Options, warn: Warn) -> Iterator[bytes]:
    if not isinstance(problem, WeightedCsp):
        raise Error("only a weighted CSP can be written as WCSP")
    sizes, functions = problem.sizes, problem.functions
    dearest = max((max([default, *costs.values()]) for _, default, costs in functions), default=0)
    check_word_size(max(problem.top, dearest), "a cost or the upper bound is", warn)
    rows: list[tuple[object, ...]] = [
        (problem.name, len(sizes), max(sizes, default=0), len(functions), problem.top),
        tuple(sizes),
    ]
    for scope, default, costs in functions:
        rows.append((len(scope), *scope, default, len(costs)))
        rows += [(*values, cost) for values, cost in costs.items()]
    yield "".join(" ".join(map(str, row)) + "\n" for row in rows).encode()
