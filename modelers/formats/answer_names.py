"""The variables that an answer's names stand for."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from ...core.runtime.caching import cached_property
from ..data.recognition import recognised
from ..problem import Problem, Values


class Names:
    """An answer may spell a date, a time or an amount in a variable's name otherwise than the data now does."""

    def __init__(self, known: Collection[str]) -> None:
        self._known = known

    @cached_property
    def arrays(self) -> dict[str, str]:
        """Each with one of its cells."""
        return {name.partition("[")[0]: name for name in self._known if "[" in name}

    def own(self, name: str) -> str:
        return name if name in self._known else self._by_labels.get(_labels_in(name), name)

    @cached_property
    def _by_labels(self) -> dict[tuple[str, ...], str]:
        return {_labels_in(name): name for name in self._known if name.endswith("]")}


def _labels_in(name: str) -> tuple[str, ...]:
    array, _, labels = name.partition("[")
    return (array, *(recognised(label.strip()) for label in labels[:-1].split(",")))


def respelt(values: Mapping[str, Any], problem: Problem) -> Values:
    """Unless that would make two of them one."""
    if not problem.is_model:
        return dict(values)
    names = Names(problem.possible_values())
    own = {names.own(name) if isinstance(name, str) else name: value for name, value in values.items()}
    return own if len(own) == len(values) else dict(values)
