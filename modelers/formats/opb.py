"""Reading OPB and WBO, in the competition's syntax, the general one and that of 2005."""

from __future__ import annotations

import re

from ...core.runtime.deadline import checkpoint
from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..data.files import as_text
from ..data.headers import MOST_UNUSED_VARIABLES, cut_short
from ..data.numerals import described, error_at, whole_number
from ..instances.pseudo_boolean import PLAIN_NAME, Constraint, PbProblem, Polynomial
from ..problem import Problem
from .opb_scanner import OpbScanner, without_comments

_COMMENT_OR_QUOTED = re.compile(r'(?m)(^|;)[^\S\n]*\*.*|"([^"\n]+)"')
# Within quotes these mean nothing, so they are read as private characters, which keeps every column.
_MASK = {ord(character): 0xF0000 + ord(character) for character in ";*<>=!≠≥≤"}
_UNMASK = {masked: plain for plain, masked in _MASK.items()}
_OPENING = re.compile(r"\s*(?:(min|max|soft)\s*:|\[([^\]]*)\])?", re.IGNORECASE)
_RELATION = re.compile(r">=|<=|=>|=<|!=|==|[=<>≠≥≤]")
_SPELLINGS = {"≠": "!=", "≥": ">=", "≤": "<=", "==": "=", "=>": ">=", "=<": "<="}
_TOKEN = re.compile(
    r"(?P<number>[0-9]++(?![.,]))|(?P<sign>[+-])|(?P<times>\*)"
    rf'|(?P<name>[~∼]?(?:"[^"\n]+"|{PLAIN_NAME}(?!-[^\W\d])))|(?P<other>\S+)'
)
_NUMBERED = re.compile(r"x[1-9][0-9]{0,8}")
_NO_MAXIMUM = "'max:' cannot stand with soft constraints, whose cost is minimised"
_HEADER = re.compile(r"\s*\*[^\n]*?#variable=\s*([0-9]{1,18})\s+#constraint=\s*([0-9]{1,18})")


def read(data: bytes, format: str, switches: Switches) -> Problem:
    text = as_text(data)
    declared = [int(count) for count in header.groups()] if (header := _HEADER.match(text)) else [0, 0]
    text = _COMMENT_OR_QUOTED.sub(_masked, text) if '"' in text else without_comments(text)
    problem = _Reader(text, switches).read(declared[0])
    problem.warnings = cut_short(declared[1], len(problem.constraints) + len(problem.table), "constraints")
    return problem


def _masked(match: re.Match[str]) -> str:
    return match[1] if match[2] is None else match[0].translate(_MASK)


class _Literals(dict[str, int]):
    """`x7` is variable 7, so that converted files keep their numbers; other names take a free one."""

    def __init__(self, named: dict[str, int], numbered: bytearray) -> None:
        self.named, self.numbered = named, numbered
        self.last = len(numbered) - 1

    def __missing__(self, name: str) -> int:
        if name[0] in "~∼":
            return self.setdefault(name, -self[name[1:]])
        bare = name[1:-1].translate(_UNMASK) if name[0] == '"' else name
        return self.setdefault(name, self.named.get(bare) or self._new_variable(bare))

    def _new_variable(self, name: str) -> int:
        if _NUMBERED.fullmatch(name) and (variable := int(name[1:])) < len(self.numbered):
            self.numbered[variable] = True
            return variable
        self.named[name] = self.last = self.last + 1
        return self.last


class _Reader:
    def __init__(self, text: str, switches: Switches) -> None:
        self.text = text
        self.switches = switches
        self.scanner = scanner = OpbScanner(text, MOST_UNUSED_VARIABLES)
        self.problem = problem = PbProblem("opb")
        problem.numbered, problem.weights, problem.lines = scanner.numbered, scanner.weights, scanner.lines
        self.literals = _Literals(problem.named, problem.numbered)
        self.has_top_line = False

    def read(self, declared_variables: int) -> PbProblem:
        text, problem = self.text, self.problem
        start = self._past_plain_constraints(0)
        while (end := text.find(";", start)) >= 0:
            checkpoint()
            opening = _OPENING.match(text, start, end)
            assert opening
            if (first := end - len(text[start:end].lstrip())) < end:
                self._statement(opening, first, end, self.scanner.line + text.count("\n", start, first))
            start = self._past_plain_constraints(end + 1)
        if text[start:].strip():
            raise error_at(
                "the file ends inside a statement, which needs a closing ';'", text, len(text.rstrip())
            )
        used = 0 if problem.named else problem.numbered.count(True)
        if 0 < used < declared_variables <= used + MOST_UNUSED_VARIABLES:
            problem.numbered = (
                bytearray(b"\0" + b"\1" * declared_variables) + problem.numbered[declared_variables + 1 :]
            )
        return problem

    def _past_plain_constraints(self, start: int) -> int:
        problem, end = self.problem, self.scanner.read_constraints(start, self.problem.table, self.literals)
        if self.scanner.has_weights:
            problem.format = "wbo"
            if problem.sign < 0:
                raise error_at(_NO_MAXIMUM, self.text, self.text.index("[", start))
        return end

    def _statement(self, opening: re.Match[str], first: int, end: int, line: int) -> None:
        problem, keyword, start = self.problem, (opening[1] or "").lower(), opening.end()
        if keyword == "soft":
            if self.has_top_line:
                raise error_at("there is a 'soft:' line already", self.text, first)
            self.has_top_line, problem.format = True, "wbo"
            problem.top = (
                self._number(start, end, "a top cost or ';'") if self.text[start:end].strip() else None
            )
        elif keyword:
            if problem.objective:
                raise error_at("there is an objective already", self.text, first)
            is_plain = self.scanner.read_sum(start, end, problem.objective_table, self.literals)
            problem.objective = Polynomial([], []) if is_plain else self._polynomial(start, end)
            problem.objective_line = line
            problem.sign = 1 if keyword == "min" else -1
        else:
            problem.constraints.append(self._constraint(opening, first, end, line))
        if problem.sign < 0 and problem.format == "wbo":
            raise error_at(_NO_MAXIMUM, self.text, first)

    def _constraint(self, opening: re.Match[str], first: int, end: int, line: int) -> Constraint:
        weight = None
        if opening[2] is not None:
            weight, self.problem.format = self._number(*opening.span(2), "a weight"), "wbo"
            if weight < 0:
                raise error_at("a weight must be 0 or more", self.text, opening.start(2))
        relation = _RELATION.search(self.text, opening.end(), end)
        left = self._polynomial(opening.end(), relation.start() if relation else end)
        if not relation:
            raise error_at("a constraint needs a relation, such as '>='", self.text, first)
        right = self._number(relation.end(), end, "a whole number and then ';'")
        return Constraint(left, _SPELLINGS.get(relation[0], relation[0]), right, weight, line)

    def _number(self, start: int, end: int, wanted: str) -> int:
        word = self.text[start:end].strip()
        if word[:1] in ("+", "-"):
            word = word[0] + word[1:].lstrip()
        try:
            return whole_number(word or self.text[end], self.switches, wanted)
        except Error as error:
            raise error_at(error.message, self.text, end - len(self.text[start:end].lstrip())) from None

    def _polynomial(self, start: int, end: int) -> Polynomial:
        terms: list[tuple[int, list[int]]] = []
        previous = None
        for token in _TOKEN.finditer(self.text, start, end):
            kind = token.lastgroup
            if kind == "other" or kind not in _MAY_FOLLOW[previous]:
                raise error_at(
                    f"expected a term such as '+2 x1', not {described(token[0])}", self.text, token.start()
                )
            if kind == "sign" or previous is None or (kind, previous) == ("number", "name"):
                terms.append((-1 if token[0] == "-" else 1, []))
            if kind == "number":
                terms[-1] = (terms[-1][0] * self._number(*token.span(), "a coefficient"), [])
            elif kind == "name":
                terms[-1][1].append(self.literals[token[0]])
            previous = kind
        if previous in ("sign", "times"):
            raise error_at("the last term is not complete", self.text, end)
        return Polynomial(
            [(coefficient, factors[0]) for coefficient, factors in terms if len(factors) == 1],
            [(coefficient, tuple(factors)) for coefficient, factors in terms if len(factors) != 1],
        )


_MAY_FOLLOW: dict[str | None, tuple[str, ...]] = {
    None: ("sign", "number", "name"),
    "sign": ("number", "name"),
    "number": ("sign", "times", "name"),
    "times": ("name",),
    "name": ("sign", "number", "times", "name"),
}
