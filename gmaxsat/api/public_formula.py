"""`GroupFormula`, as users see it."""

from __future__ import annotations

from typing import Any

from ..core.engines.core_guided.encoding_choice import plain_wcnf
from ..core.formula import group_formula
from ..core.runtime.options import Options


class GroupFormula(group_formula.GroupFormula):
    """Hard clauses, and soft groups of clauses that each cost their weight once if any member breaks."""

    def to_wcnf(self, encoding: str = "auto") -> Any:
        """A `pysat.formula.WCNF` with the same optimum."""
        from pysat.formula import WCNF

        plain, wcnf = plain_wcnf(self, Options(encoding=encoding).checked()), WCNF()
        wcnf.nv, wcnf.hard, wcnf.soft = plain.variables, list(plain.hard), list(plain.soft)
        wcnf.wght, wcnf.topw = plain.weights, sum(plain.weights) + 1
        return wcnf
