"""Where a run's time went, by phase and by statement."""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from ..core.runtime.deadline import Stopped, checkpoint, time_limit
from ..core.runtime.phases import Grounding, groundings_so_far
from ..core.runtime.sightings import Sightings
from ..modelers.problem import Problem
from ..reports.findings import Entry, place_of
from .result import Result

_SAMPLING_SECONDS = 2  # after the run, to price the states that were sampled
_SHARE = 3  # digits


def add_account(result: Result, problem: Problem | None, sightings: Sightings, wants_profile: bool) -> None:
    groundings: Sequence[Grounding] = getattr(problem, "groundings", None) or groundings_so_far()
    if wants_profile:
        result.stats["profile"] = _profile(problem, groundings, sightings)
    if result.status == "unknown" and (groundings or (problem and problem.format == "dsl")):
        result.warnings.append(_in_one_line(result, groundings))


def _in_one_line(result: Result, groundings: Sequence[Grounding]) -> str:
    phases = result.stats["phases"]
    line = "the time went to " + ", ".join(f"{name} {seconds:.1f} s" for name, seconds in phases.items())
    if result.nearest and phases["search"] >= phases["ground"]:
        from ..reports.infeasibility import by_statement

        name, broken = max(by_statement(result.nearest.broken), key=lambda statement: len(statement[1]))
        place = f" ({place_of(broken[0])})" if broken[0].line else ""
        return f"{line}; the costliest statement is '{name}'{place}: the nearest plan breaks {len(broken)} of its rules"
    if not groundings:
        return line
    is_slow = phases["ground"] >= phases["search"]
    worst = max(groundings, key=lambda x: x.seconds if is_slow else x.size)
    place, effort = place_of(_entry(worst)), f"a size of {worst.size:,} in {worst.seconds:.1f} s"
    return f"{line}; the costliest statement is '{worst.name}' ({place}), with {effort}"


def _entry(grounding: Grounding) -> Entry:
    file = {"file": grounding.file} if grounding.file else {}
    facts = {"bindings": grounding.bindings, "size": grounding.size, "seconds": round(grounding.seconds, 3)}
    return Entry(name=grounding.name, line=grounding.line, **file, **facts, conflicts=None, broken=None)


def _profile(problem: Problem | None, groundings: Sequence[Grounding], sightings: Sightings) -> list[Entry]:
    """A share is None where the search met nothing of that kind."""
    from ..modelers.model.ground_model import ModelProblem

    rows = {(x.name, x.file, x.line, x.has_rules): _entry(x) for x in groundings}
    if not isinstance(problem, ModelProblem):
        return list(rows.values())
    from ..modelers.model.attribution import rules_of_conflicts

    conflicts, broken = rules_of_conflicts(problem, sightings.conflicts), _broken_rules(problem, sightings)
    for (name, line), numbers in problem.rules.statements().items():
        place, own = problem.place(line), set(numbers)
        unground = Entry(name=name, **place, bindings=len(numbers), size=None, seconds=None)
        row = rows.setdefault((name, place.get("file"), place["line"], True), unground)
        for key, met in (("conflicts", conflicts), ("broken", broken)):
            row[key] = round(sum(number in own for number in met) / len(met), _SHARE) if met else None
    return list(rows.values())


def _broken_rules(model: Any, sightings: Sightings) -> list[int]:
    """The hard rules that each state breaks, and the soft ones."""
    from ..modelers.model.meaning.evaluation import Evaluation

    found: list[int] = []
    with suppress(Stopped), time_limit(_SAMPLING_SECONDS):
        for state in sightings.states:
            checkpoint()
            broken, costing, _ = Evaluation(model.store, array("q", state).tolist()).price(model.rules)
            found += [*broken, *(number for number in costing if not model.rules.is_cost(number))]
    return found
