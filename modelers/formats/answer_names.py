"""The variables that an answer's names stand for."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from ...core.runtime.caching import cached_property
from ...core.runtime.errors import Error
from ..coding import as_value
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

    def spread(self, values: Mapping[Any, Any]) -> dict[Any, Any]:
        """A whole array may be given under its name, as a numpy array or as a mapping by its indices."""
        found: dict[Any, Any] = {}
        for name, value in values.items():
            if isinstance(value, Mapping) and name in self.arrays:
                found |= {f"{name}[{','.join(labels)}]": cell for labels, cell in _leaves(value)}
            elif getattr(value, "ndim", 0) and hasattr(value, "ravel") and name in self.arrays:
                cells = [own for own in self._known if own.startswith(f"{name}[")]
                if value.size != len(cells):
                    raise Error(f"'{name}' has {len(cells):,} variables, but {value.size:,} values are given")
                found |= zip(cells, value.ravel().tolist())
            else:
                found[name] = tuple(value.tolist()) if getattr(value, "ndim", 0) == 1 else value
        return found

    @cached_property
    def _by_labels(self) -> dict[tuple[str, ...], str]:
        return {_labels_in(name): name for name in self._known if name.endswith("]")}


def _leaves(values: Mapping[Any, Any]) -> Iterator[tuple[tuple[str, ...], Any]]:
    for key, value in values.items():
        own = tuple(map(str, key)) if type(key) is tuple else (str(key),)
        inner = _leaves(value) if isinstance(value, Mapping) else [((), value)]
        yield from (((*own, *labels), as_value(cell)) for labels, cell in inner)


def _labels_in(name: str) -> tuple[str, ...]:
    array, _, labels = name.partition("[")
    return (array, *(recognised(label.strip()) for label in labels[:-1].split(",")))


def respelt(values: Mapping[str, Any], problem: Problem) -> Values:
    """Unless that would make two of them one."""
    if not problem.is_model:
        return dict(values)
    names = Names(problem.possible_values())
    values = names.spread(values)
    own = {names.own(name) if isinstance(name, str) else name: value for name, value in values.items()}
    return own if len(own) == len(values) else dict(values)
