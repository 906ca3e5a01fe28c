"""A model that also pays for each change from an earlier answer."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..coding import as_value, can_take
from ..data.recognition import all_recognised
from ..data.records import Record, as_given
from .ground_model import ModelProblem
from .ground_rule import GroundRule
from .meaning.comparison import equal
from .meaning.labels import label


def close_to(source: ModelProblem, earlier: Mapping[str, Any], weight: Any) -> ModelProblem:
    """A variable that is new is free, and one that has gone is passed over."""
    model = source.copy()
    model.earlier = kept = {name: as_value(earlier[name]) for name in source.variables if name in earlier}
    model.priorities.add(0)
    for name, value in kept.items():
        variable, value = source.variables[name], all_recognised(value)
        if is_kept := can_take(variable.values, value):  # as the model now spells it
            kept[name] = as_given(value := variable.values[variable.values.index(value)])
        else:
            model.warn(f"{name} cannot be '{label(value)}' as it was, so that counts as a change")
        model.add_rule(
            GroundRule("soft", f"unchanged[{name}]", None, is_kept and equal(variable, value), weight)
        )
    gone = [name for name in earlier if name not in source.variables]
    if not model.earlier:
        model.warn("the earlier answer has none of the model's variables, so nothing is kept")
    for name, cells in source.arrays.items():
        has_moved = any(cell not in earlier for cell in cells.values()) or any(
            x.startswith(f"{name}[") for x in gone
        )
        if has_moved and any(
            Record in map(type, key) for key in getattr(source.names.get(name), "cells", ())
        ):
            model.warn(
                f"'{name}' is indexed by records, which are known by their positions, and their number has "
                "changed: index it by their ids, or its cells may be matched with others'"
            )
    return model
