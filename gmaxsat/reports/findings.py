"""What a run found."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ..core.runtime.caching import cached_property
from .json_text import exact_json

if TYPE_CHECKING:
    from ..modelers.problem import Problem, Rule, Violation


class Entry(dict[str, Any]):
    """An object of the JSON answer, whose keys are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"this entry has no '{name}'")
        return self[name]

    @property
    def values(self) -> Any:
        """The one key that a dictionary's own attribute would hide."""
        return self["values"] if "values" in self else super().values


Moment = tuple[float, int, int | None]  # seconds, and both bounds on the formula's scale


class Origin(NamedTuple):
    problem: Problem | None = None
    found: Mapping[Any, Any] = {}  # `values`, until someone asks for them
    notes: Sequence[str] = ()
    history: Sequence[Moment] = ()


class Findings:
    """Its attributes are the keys of the JSON answer. What else reports need is in `origin_of`."""

    changes: list[Entry] | None = None  # a result that an earlier release pickled has neither
    front: str | None = None
    nearest: Entry | None = None
    shortage: Entry | None = None

    def __init__(self, status: str, origin: Origin) -> None:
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
        self.warnings: list[str] = list(origin.problem.warnings) if origin.problem else []
        self._problem, self._found, self._notes, self._history = origin

    @cached_property
    def values(self) -> dict[Any, Any]:
        return self._found if isinstance(self._found, dict) and self._found else dict(self._found.items())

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
            for key in ("solutions", "front", "changes", "conflict", "shortage", "drop", "nearest")
            if (value := getattr(self, key)) is not None
        }
        return exact_json(
            answer | {key: value for key in ("shown", "warnings") if (value := getattr(self, key))}
        )


def origin_of(findings: Findings) -> Origin:
    """A function, so that it is no attribute of a user's result."""
    return Origin(findings._problem, findings._found, findings._notes, findings._history)


def entry(rule: Rule | Violation, more: Mapping[str, Any] | None = None) -> Entry:
    made = Entry(zip(rule._fields, rule))
    if not made.get("priority", True):
        del made["priority"]
    made.update(more or ())
    return made


def place_of(rule: Mapping[str, Any]) -> str:
    """It is empty for a rule with no line."""
    return (f"line {rule['line']}" if rule.get("line") else "") + (
        f" of {rule['file']}" if "file" in rule else ""
    )


def entries(problem: Problem, rules: Sequence[Rule | Violation], values: Mapping[str, Any]) -> list[Entry]:
    """With what the source can say of each, under these values."""
    particulars = problem.particulars([rule.name for rule in rules], values)
    return list(map(entry, rules, particulars))
