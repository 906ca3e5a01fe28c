"""What a run found."""

from __future__ import annotations

import json
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..modelers.problem import Problem, Rule, Violation


class Entry(dict[str, Any]):
    """An object of the JSON answer, whose keys are attributes too."""

    def __getattribute__(self, name: str) -> Any:
        return self[name] if name in self else super().__getattribute__(name)


class Result:
    """Its attributes are the keys of the JSON answer."""

    def __init__(self, status: str, problem: Problem | None = None) -> None:
        self.status = status
        self.cost: Any = None
        self.lower_bound: Any = None
        self.violated: list[Entry] = []
        self.shown: dict[str, Any] = {}
        self.solutions: list[Entry] | None = None
        self.conflict: list[Entry] | None = None
        self.drop: list[Entry] | None = None
        self.encoding: str | None = None
        self.solver: str | None = None
        self.stats: dict[str, Any] = {}
        self.warnings: list[str] = list(problem.warnings) if problem else []
        self._problem = problem
        self._found: Mapping[Any, Any] = {}  # `values`, until someone asks for them
        self._notes: list[str] = []
        self._history: list[
            tuple[float, int, int | None]
        ] = []  # seconds, and both bounds on the formula's scale

    @cached_property
    def values(self) -> dict[Any, Any]:
        return self._found if isinstance(self._found, dict) else dict(self._found.items())

    def __repr__(self) -> str:
        return f"<Result {self.status}, cost {self.cost}, {len(self.violated)} violated>"

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "values": self.values, "_found": self.values, "_problem": None}

    def to_json(self) -> str:
        """The answer that `--json` prints."""
        always = ("status", "cost", "lower_bound", "values", "violated", "encoding", "solver", "stats")
        answer = {key: getattr(self, key) for key in always}
        answer |= {
            key: value
            for key in ("solutions", "conflict", "drop")
            if (value := getattr(self, key)) is not None
        }
        return exact_json(
            answer | {key: value for key in ("shown", "warnings") if (value := getattr(self, key))}
        )

    def to_frame(self, name: str | None = None) -> Any:
        """A pandas frame: one array as a table, or else every variable with its value."""
        from ..reports.notebook import to_frame

        return to_frame(self, name)

    def _repr_html_(self) -> str:
        from ..reports.notebook import to_html

        return to_html(self)


def entry(rule: Rule | Violation) -> Entry:
    made = Entry(rule._asdict())
    if not made.get("priority"):
        made.pop("priority", None)
    return made


def exact_json(value: Any, escaped: bool = True) -> str:
    """`json` would round a decimal through a float. `escaped` keeps the text within ASCII."""
    try:
        return json.dumps(value, ensure_ascii=escaped)
    except TypeError:
        if isinstance(value, dict):
            pairs = (f"{exact_json(str(k), escaped)}: {exact_json(v, escaped)}" for k, v in dict.items(value))
            return "{" + ", ".join(pairs) + "}"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(exact_json(item, escaped) for item in value) + "]"
        return f"{value:f}" if type(value).__name__ == "Decimal" else json.dumps(repr(value))
