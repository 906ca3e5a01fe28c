"""The items of a FlatZinc file. Each is matched whole, since a parser that goes by tokens is ten times slower."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from math import prod
from typing import Any, NamedTuple

from ...core.formula.group_formula import count_of
from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..data.numerals import described
from .literals import Declared, Domain, Symbols, pieces

_STRING = r'"(?:\\.|[^"\\\n])*+"'
_ITEM = re.compile(rf'\s*+((?:[^;"]++|{_STRING})*+);')
_COMMENT_OR_STRING = re.compile(rf"({_STRING})|%.*")
_KEYWORD = re.compile(r"[a-z]*")
_CONSTRAINT = re.compile(r"constraint\s++(\w++)\s*+\(([^()]*+)\)(.*)", re.DOTALL)
_DECLARATION = re.compile(
    r"(?:array\s*+\[([^\]]*+)\]\s*+of\s++)?(var\b\s*+)?([^:]++):\s*+([A-Za-z_]\w*+)"
    rf'((?:[^="]++|{_STRING})*+)(?:=(.*))?',
    re.DOTALL,
)
_SOLVE = re.compile(r"solve\b(.*?)\b(?:satisfy|(min|max)imize\s+(\w+(?:\[\d+\])?|-\d+))\s*", re.DOTALL)
_PREDICATE = re.compile(r"predicate\s+\w+\s*\([^()]*\)\s*")
_FLAT_ANNOTATIONS = re.compile(r'(?:\s*+::\s*+\w++(?:\s*+\([^()"]*+\))?)*+\s*')
_DEFINED = re.compile(r"\bdefines_var\s*\(\s*(\w+)\s*\)")
_FLOAT_RANGE = re.compile(r"\d\.\d|\d[eE]")
_SHAPE = re.compile(r"\boutput_array\s*\(\s*\[([^\]]*)\]")
_WARM_START = re.compile(r"\bwarm_start\s*\(([^()]*)\)")


class Constraint(NamedTuple):
    name: str
    arguments: list[Any]
    line: int
    defined: Declared | None = None


class Output(NamedTuple):
    name: str
    shape: list[range] | None  # None for a single variable
    items: Sequence[Any]
    is_bool: bool


class Items:
    def __init__(self, text: str, switches: Switches) -> None:
        self.switches, self._symbols = switches, Symbols(switches)
        self.variables: list[Declared] = []
        self.constraints: list[Constraint] = []
        self.outputs: list[Output] = []
        self.arrays: dict[str, Sequence[Any]] = {}  # the modeller's own that are not printed
        self.objective: Declared | int | None = None
        self.sign = 1  # -1 to maximise
        self.warm_start: dict[Declared, int] = {}
        self.solve_line = self._line = 0
        self._domains: dict[str, Domain | None] = {"int": None, "bool": None}  # by how they are written
        try:
            self._read(_COMMENT_OR_STRING.sub(lambda found: found[1] or "", text) if "%" in text else text)
        except Error as error:
            raise Error(error.message, None, self._line) from None

    def _read(self, text: str) -> None:
        if text.count(";") > self.switches.max_ground_size:
            self._line = 1
            raise Error(f"the number of items is {self.switches.refusal('max_ground_size')}")
        readers = {"constraint": self._constraint, "solve": self._solve, "predicate": self._predicate}
        end = counted = 0
        self._line = 1
        while item := _ITEM.match(text, end):
            checkpoint()
            self._line += text.count("\n", counted, item.start(1))
            counted, end = item.start(1), item.end()
            if self.solve_line:
                raise Error("the solve item must be the last")
            keyword = _KEYWORD.match(item[1])
            readers.get(keyword[0] if keyword else "", self._declaration)(item[1])
        if rest := text[end:].lstrip():
            self._line += text.count("\n", counted, len(text) - len(rest))
            raise Error("this item has no ';' at its end: the file may be cut short")
        if not self.solve_line:
            raise Error("there is no solve item: the file may be cut short")

    def _predicate(self, item: str) -> None:
        if not _PREDICATE.fullmatch(item):
            raise Error("expected 'predicate NAME(PARAMETERS);'")

    def _constraint(self, item: str) -> None:
        if not (found := _CONSTRAINT.fullmatch(item)):
            raise Error("expected 'constraint NAME(ARGUMENTS);': a MiniZinc model has to be flattened first")
        name, arguments, notes = found.groups()
        if "float" in name:
            raise Error(f"'{name}' is on floats, which gmaxsat does not have")
        defined = _DEFINED.search(_checked(notes)) if notes else None
        target = self._symbols.get(defined[1]) if defined else None
        values = self._symbols.arguments(arguments)
        self.constraints.append(
            Constraint(name, values, self._line, target if type(target) is Declared else None)
        )

    def _declaration(self, item: str) -> None:
        if not (found := _DECLARATION.fullmatch(item)):
            raise Error(
                f"expected a declaration, a constraint or 'solve', not {described(item.strip() or ';')}"
            )
        places, is_variable, kind, name, notes, given = found.groups()
        symbols, kind, notes = self._symbols, kind.strip(), _checked(notes)
        if name in symbols:
            raise Error(f"the name '{name}' is repeated")
        if kind not in self._domains and (kind == "float" or _FLOAT_RANGE.search(kind)):
            raise Error(f"'{name}' is a float, which gmaxsat does not have")
        if is_variable and kind.startswith("set") and (places is None or symbols.set_in(places)):
            raise Error(f"'{name}' is a set variable, which gmaxsat does not have")
        if given is None and (places is not None or not is_variable):
            raise Error(f"'{name}' has no value")
        if kind.startswith("set"):
            symbols[name] = symbols.set_in(given) if places is None else None
            if is_variable:  # An array with no places has no set variables, and is still printed.
                symbols[name] = self._array(name, range(0), symbols.value(given.strip()), False, notes)
            return
        if kind not in self._domains:
            self._domains[kind] = symbols.set_in(kind)
        domain = self._domains[kind]
        value = None if given is None else symbols.value(given.strip())
        if places is not None:
            symbols[name] = self._array(name, symbols.set_in(places), value, kind == "bool", notes)
            for member in value or () if domain is not None else ():
                self.constraints.append(Constraint("set_in", [member, domain], self._line))
        elif is_variable:
            symbols[name] = self._variable(name, domain, value, kind == "bool", notes)
        elif isinstance(value, int):
            symbols[name] = value
        else:
            raise Error(f"'{name}' must be given a constant")

    def _variable(self, name: str, domain: Any, value: Any, is_bool: bool, notes: str) -> Declared:
        variable = Declared(name, is_bool, domain, "var_is_introduced" in notes, self._line)
        self.variables.append(variable)
        if "output_var" in notes:
            self.outputs.append(Output(name, None, [variable], is_bool))
        if value is not None:
            same = "bool_eq" if is_bool else "int_eq"
            self.constraints.append(Constraint(same, [value, variable], self._line, variable))
        return variable

    def _array(self, name: str, places: Any, members: Any, is_bool: bool, notes: str) -> Sequence[Any]:
        if not isinstance(members, list | tuple) or places != range(1, len(members) + 1):
            raise Error(f"'{name}' must be given as many values as it has places, which count from 1")
        if found := _SHAPE.search(notes):
            shape = list(map(self._symbols.set_in, pieces(found[1])))
            ranges = [axis for axis in shape if isinstance(axis, range)]
            if not shape or ranges != shape or prod(map(count_of, ranges)) != len(members):
                raise Error(f"the output shape of '{name}' does not fit its {len(members)} values")
            self.outputs.append(Output(name, ranges, members, is_bool))
        elif type(members) is list and "var_is_introduced" not in notes:
            self.arrays[name] = members
        checked: Sequence[Any] = members
        return checked

    def _solve(self, item: str) -> None:
        if not (found := _SOLVE.fullmatch(item)):
            raise Error("expected 'solve satisfy;', 'solve minimize NAME;' or 'solve maximize NAME;'")
        self.solve_line, self.sign = self._line, -1 if found[2] == "max" else 1
        self.objective = self._symbols.value(found[3]) if found[3] else None
        if found[3] and not isinstance(self.objective, Declared | int):
            raise Error("the objective must be a variable or a number")
        for start in _WARM_START.finditer(_checked(found[1])):
            match self._symbols.arguments(start[1]):
                case [list(variables), tuple(values)]:
                    self.warm_start |= {
                        x: value for x, value in zip(variables, values) if type(x) is Declared
                    }


@lru_cache(256)
def _checked(notes: str) -> str:
    """Without their strings. Most annotations are ignored, but an item that lacks its ';' must not hide in them."""
    if _FLAT_ANNOTATIONS.fullmatch(notes):
        return notes
    notes, depth, outermost = re.sub(_STRING, "0", notes), 0, []
    for piece in re.split("([()])", notes):
        depth -= piece == ")"
        if depth <= 0:
            outermost.append(piece)
        depth += piece == "("
    if depth or not _FLAT_ANNOTATIONS.fullmatch("".join(outermost)):
        raise Error(f"expected annotations and then ';', not {described(notes.strip())}")
    return notes
