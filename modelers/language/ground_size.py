"""How large a model will be, before the time is spent to build it.

A probe follows one random binding down through a statement's loops, and multiplies their lengths (Knuth's
estimate of a search tree). Only constants are evaluated. What cannot be known counts as nothing, so the
forecast errs low.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from random import Random
from typing import Any

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ...grammar.tree import Statement, Syntax
from ..model.sampling import surely_above
from ..model.variable_domains import BOOL
from .binders import InnerScope, Scope
from .budget import Budget, domain_units
from .expressions import Function, Translator, reads_whole_list
from .plans import Apply, Cell, Kept, Step

Probe = Callable[[], int]
_FIRST_PROBES, _PROBES = 12, 400  # to pass a small model, and to give up on a doubtful one
_EFFORT = 100_000  # units that may be spent on constants
_UNKNOWN = (Error, RecursionError)
_GOES_ON_IF = {"conjunction": True, "implication": True, "disjunction": False}


def too_large(
    statements: Sequence[Statement], known: Mapping[str, Any], switches: Switches
) -> Statement | None:
    """The largest statement, if together they are past the limit. `known` has values that need no evaluating."""
    probes = list(map(_Forecast(known, switches).statement, statements))
    rounds = [[probe() for probe in probes] for _ in range(_FIRST_PROBES)]
    if 2 * sum(map(sum, rounds)) < _FIRST_PROBES * switches.max_ground_size:
        return None
    rounds += [[probe() for probe in probes] for _ in range(_PROBES)]
    if not surely_above(list(map(sum, rounds)), switches.max_ground_size):
        return None
    sizes = list(map(sum, zip(*rounds)))
    return statements[sizes.index(max(sizes))]


class _Forecast:
    def __init__(self, known: Mapping[str, Any], switches: Switches) -> None:
        self.known, self.random = known, Random(0)
        self.constants: dict[str, Any] = {}
        effort = Switches({"max_ground_size": _EFFORT, "max_depth": switches.max_depth})
        self.translator = Translator(Budget(effort), lambda at, messages: None)

    def statement(self, statement: Statement) -> Probe:
        """Statements must come in order."""
        keyword, name, body = statement.keyword, statement.at.text, statement.body
        if keyword == "param" and name in self.known:
            self.constants[name] = self.known[name]
        elif keyword == "function":
            self._define(name, statement)
        elif keyword in ("param", "let") and body:
            probe = self._expression(body, self.constants)
            with suppress(*_UNKNOWN):
                value = self.translator.step(body, self.constants)
                self.constants[name] = self.known[name] if name in self.known else value()
            return probe
        elif body:
            inside = self._domain if keyword == "var" else self._expression
            return self._looped(statement.binders, self.constants, lambda scope: inside(body, scope))
        return _nothing

    def _define(self, name: str, statement: Statement) -> None:
        assert statement.body
        cells = {parameter.text: Cell() for parameter in statement.binders}
        body = self._constant(statement.body, InnerScope(cells, self.constants))
        self.constants[name] = Function(list(cells.values()), body, {})

    def _constant(self, syntax: Syntax, scope: Scope) -> Step:
        """It raises if the value is not known."""
        with suppress(*_UNKNOWN):
            return self.translator.step(syntax, scope)
        return Apply(_unknown, [], syntax)

    def _domain(self, syntax: Syntax, scope: Scope) -> Probe:
        domain = self._constant(syntax, ChainMap({"bool": BOOL}, scope))  # type: ignore[arg-type]
        return _or_nothing(lambda: domain_units(domain()))

    def _looped(self, binders: Sequence[Syntax], scope: Scope, inside: Callable[[Scope], Probe]) -> Probe:
        try:
            loops, inner = self.translator.loops(binders, scope)
        except _UNKNOWN:
            return _nothing
        each = inside(inner)

        def probe() -> int:
            visits, bindings = loops.probe(self.random)
            return visits + (bindings and bindings * each())

        return _or_nothing(probe)

    def _expression(self, syntax: Syntax, scope: Scope, is_read: bool = False) -> Probe:
        """`is_read` says that a built-in function goes through this list once more."""
        kind, parts = syntax.kind, syntax.parts
        if syntax.depth > self.translator.switches.max_depth:
            return _nothing
        if kind in ("comprehension", "call") and isinstance(self._constant(syntax, scope), Kept):
            return _nothing  # It is a constant that the loop around it does not work out again.
        if kind == "comprehension":
            each_item = [lambda: 1] if is_read else []
            return self._looped(
                parts[1:], scope, lambda inner: _total([self._expression(parts[0], inner), *each_item])
            )
        if kind in _GOES_ON_IF:
            return self._short_circuit(parts[::2], scope, _GOES_ON_IF[kind])
        if kind == "conditional":
            return _total(
                [self._short_circuit([parts[1], parts[0]], scope, True), self._otherwise(parts, scope)]
            )
        reads = kind == "call" and reads_whole_list(syntax.text, scope)
        sure = parts[:3] if kind == "comparison" else parts  # a chain stops at its first false link
        return _total([self._expression(part, scope, reads and at == 0) for at, part in enumerate(sure)])

    def _short_circuit(self, parts: Sequence[Syntax], scope: Scope, goes_on_if: bool) -> Probe:
        probes = [self._expression(part, scope) for part in parts]
        while probes and probes[-1] is _nothing:
            probes.pop()
        tests = [self._constant(part, scope) for part, _ in zip(parts, probes[1:])]

        def probe() -> int:
            units = probes[0]()
            with suppress(*_UNKNOWN):
                for test, following in zip(tests, probes[1:]):
                    if test() is not goes_on_if:
                        break
                    units += following()
            return units

        return probe if probes else _nothing

    def _otherwise(self, parts: Sequence[Syntax], scope: Scope) -> Probe:
        if (probe := self._expression(parts[2], scope)) is _nothing:
            return probe
        test = self._constant(parts[1], scope)
        return _or_nothing(lambda: probe() if test() is False else 0)


def _nothing() -> int:
    return 0


def _unknown() -> Any:
    raise Error("this depends on variables")


def _total(probes: Sequence[Probe]) -> Probe:
    live = [probe for probe in probes if probe is not _nothing]
    return (lambda: sum([probe() for probe in live])) if live else _nothing


def _or_nothing(probe: Probe) -> Probe:
    def guarded() -> int:
        with suppress(*_UNKNOWN):
            return probe()
        return 0

    return guarded
