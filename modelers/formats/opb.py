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

_COMMENT = re.compile(r"(?m)(^|;)[^\S\n]*\*.*")
_COMMENT_OR_QUOTED = re.compile(_COMMENT.pattern + r'|"([^"\n]+)"')
# Within quotes these mean nothing, so they are read as private characters, which keeps every column.
_MASK = {ord(character): 0xF0000 + ord(character) for character in ";*<>=!≠≥≤"}
_UNMASK = {masked: plain for plain, masked in _MASK.items()}
_OPENING = re.compile(r"\s*(?:(min|max|soft)\s*:|\[([^\]]*)\])?", re.IGNORECASE)
_RELATION = re.compile(r">=|<=|=>|=<|!=|==|[=<>≠≥≤]")
_SPELLINGS = {"≠": "!=", "≥": ">=", "≤": "<=", "==": "=", "=>": ">=", "=<": "<="}
_PLAIN_TERMS = re.compile(r"(?:\s*+[+-]?+[0-9]{1,18}+[ \t]++~?+[A-Za-z_]\w*+(?!\S))*+\s*")
_TOKEN = re.compile(
    r"(?P<number>[0-9]++(?![.,]))|(?P<sign>[+-])|(?P<times>\*)"
    rf'|(?P<name>[~∼]?(?:"[^"\n]+"|{PLAIN_NAME}(?!-[^\W\d])))|(?P<other>\S+)'
)
_HEADER = re.compile(r"\s*\*[^\n]*?#variable=\s*([0-9]{1,18})\s+#constraint=\s*([0-9]{1,18})")


def read(data: bytes, format: str, switches: Switches) -> Problem:
    text = as_text(data)
    header = _HEADER.match(text)
    text = _COMMENT_OR_QUOTED.sub(_masked, text) if '"' in text else _COMMENT.sub(r"\1", text)
    problem = _Reader(text, switches).read(int(header[1]) if header else 0)
    problem.warnings = cut_short(int(header[2]) if header else 0, len(problem.constraints), "constraints")
    return problem


def _masked(match: re.Match[str]) -> str:
    return match[1] if match[2] is None else match[0].translate(_MASK)


class _Literals(dict[str, int]):
    """`x7` is variable 7, so that converted files keep their numbers; other names take a free one."""

    def __init__(self, text: str, variables: dict[str, int]) -> None:
        self.variables = variables
        numbers = {int(digits) for digits in set(re.findall(r"x([1-9][0-9]{0,8})\b", text))}
        self.reserved = max(numbers, default=0)
        if self.reserved > len(numbers) + MOST_UNUSED_VARIABLES:
            self.reserved = 0
        self.last = self.reserved

    def __missing__(self, name: str) -> int:
        if name[0] in "~∼":
            return self.setdefault(name, -self[name[1:]])
        bare = name[1:-1].translate(_UNMASK) if name[0] == '"' else name
        return self.setdefault(name, self.variables.get(bare) or self._new_variable(bare))

    def _new_variable(self, name: str) -> int:
        digits = name[1:]
        if name[0] == "x" and digits.isascii() and digits.isdigit() and digits[0] != "0" and len(digits) < 10:
            variable = int(digits) if int(digits) <= self.reserved else 0
        else:
            variable = 0
        if not variable:
            variable = self.last = self.last + 1
        self.variables[name] = variable
        return variable


class _Reader:
    def __init__(self, text: str, switches: Switches) -> None:
        self.text = text
        self.switches = switches
        self.problem = PbProblem("opb")
        self.literals = _Literals(text, self.problem.variables)
        self.has_top_line = False

    def read(self, declared_variables: int) -> PbProblem:
        text, start, line, counted = self.text, 0, 1, 0
        while (end := text.find(";", start)) >= 0:
            checkpoint()
            opening = _OPENING.match(text, start, end)
            assert opening
            first = end - len(text[start:end].lstrip())
            line, counted = line + text.count("\n", counted, first), first
            if first < end:
                self._statement(opening, first, end, line)
            start = end + 1
        if text[start:].strip():
            raise error_at(
                "the file ends inside a statement, which needs a closing ';'", text, len(text.rstrip())
            )
        variables = self.problem.variables
        is_numbered = self.literals.last == self.literals.reserved and bool(variables)
        if is_numbered and len(variables) < declared_variables <= len(variables) + MOST_UNUSED_VARIABLES:
            variables.update({f"x{number}": number for number in range(1, declared_variables + 1)})
        return self.problem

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
            problem.objective, problem.objective_line = self._polynomial(start, end), line
            problem.sign = 1 if keyword == "min" else -1
        else:
            problem.constraints.append(self._constraint(opening, first, end, line))
        if problem.sign < 0 and problem.format == "wbo":
            raise error_at(
                "'max:' cannot stand with soft constraints, whose cost is minimised", self.text, first
            )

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
        if _PLAIN_TERMS.fullmatch(self.text, start, end):
            words = self.text[start:end].split()
            return Polynomial(
                list(zip(map(int, words[::2]), map(self.literals.__getitem__, words[1::2]))), []
            )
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
