"""A worker as plain data, and how it brings the problem into the form that its engine takes."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

from ..engines.catalogue import ENGINES, engine
from ..formula.group_formula import is_boolean
from ..runtime.errors import KernelError
from ..search import Search
from . import preparation


class Rank(NamedTuple):
    """How a worker starts. From then on, its share follows its progress."""

    share: float = 1
    delay: float = 0  # It starts as if it had had this many microseconds already.
    patience: int | None = None  # in which to show progress; with none, it judges its own
    least: float = 0.03  # of its share, so that it can still come back once it has faded
    warm_up: int = 0  # Its share grows to the full over so many of its own microseconds.


class Worker(NamedTuple):
    engine: str
    parameters: tuple[tuple[str, object], ...] = ()  # those that differ from the table's
    seed: int = 0
    rank: Rank = Rank()
    must_finish: bool = False  # If the kernel gives up, it goes on with OLL on Booleans.

    @property
    def name(self) -> str:
        """For people."""
        settings = ", ".join(f"{name}={value}" for name, value in self.parameters)
        return self.engine + (f"({settings})" if settings else "") + (f" #{self.seed}" if self.seed else "")

    def solve(self, search: Search) -> None:
        kind = ENGINES[self.engine]
        search.solver, search.encoding = kind.solver or self.engine, None
        try:
            if kind.needs_booleans and (search.source.is_model or not is_boolean(search.formula)):
                preparation.in_booleans(search, partial(preparation.simplified, solve=self.solve))
            else:
                engine(self.engine)(search)
        except KernelError as error:
            search.note(f"kernel: {error}" + (", so oll finishes" if self.must_finish else ""))
            if self.must_finish:
                Worker("oll").solve(search)
