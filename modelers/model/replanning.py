"""A model that also pays for each change from an earlier answer."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ...core.runtime.errors import suggestion
from ..coding import as_value, can_take
from ..data.recognition import all_recognised
from ..data.records import Record, as_given
from .ground_model import ModelProblem
from .ground_rule import GroundRule
from .meaning.building import negation, plus
from .meaning.comparison import equal
from .meaning.labels import label
from .sequences.declared import Lists, nodes_in


def close_to(
    source: ModelProblem, earlier: Mapping[str, Any], weight: Any, priority: int = 0
) -> ModelProblem:
    """A variable that is new is free, and one that has gone is passed over."""
    model, domains = source.copy(), source.possible_values()
    model.earlier = kept = {name: as_value(earlier[name]) for name in domains if name in earlier}
    model.priorities.add(priority)
    for name, value in kept.items():
        if isinstance(lists := domains[name], Lists):
            kept[name] = list(value) if isinstance(value, tuple) else value
            if value not in lists:
                model.warn(f"a part of the earlier answer is passed over, as {name} {lists.fault(value)}")
            model.add_rule(
                GroundRule(
                    "minimize", f"unchanged[{name}]", None, _stops_moved(lists, value), weight, priority
                )
            )
            continue
        variable, value = source.variables[name], all_recognised(value)
        if is_kept := can_take(variable.values, value):  # as the model now spells it
            kept[name] = as_given(value := variable.values[variable.values.index(value)])
        else:
            model.warn(f"{name} cannot be '{label(value)}' as it was, so that counts as a change")
        model.add_rule(
            GroundRule(
                "soft", f"unchanged[{name}]", None, is_kept and equal(variable, value), weight, priority
            )
        )
    gone = [name for name in earlier if name not in domains]
    for name in (x for x in gone if earlier[x] and x.partition("[")[0] in (f.name for f in source.sequences)):
        model.warn(f"there is no {name} any more, so its stops move at no cost{suggestion(name, domains)}")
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


def _stops_moved(lists: Lists, earlier: Any) -> Any:
    """One for each stop that has left the sequence, and one for each that no longer comes after the same."""
    family, order = lists.family, list(dict.fromkeys(nodes_in(*lists, earlier)))
    links = list(family.links(lists.sequence, order))[:-1]
    kept = [*(family.holds(lists.sequence, node) for node in order), *(family.arc(*link) for link in links)]
    return plus(0, *map(negation, kept))
