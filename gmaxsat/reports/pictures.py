"""Which pictures a solution gets. They come from the model's constraints, with nothing to declare."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.itineraries import itineraries
from ..modelers.model.layouts import jobs_of, layouts
from ..modelers.model.shapes import Resource, Task, Tour
from . import charts
from .findings import Findings, origin_of
from .route_charts import route_pictures

_MOST_LANES = 200  # of a Gantt chart, and
_MOST_PROFILES = 24  # of load profiles or tours; the rest are counted
_MOST_AIM_NAMES = 3


class Pictures(NamedTuple):
    html: str
    shown: set[str]  # the variables whose values they show


def solution_pictures(result: Findings) -> Pictures:
    if not isinstance(model := origin_of(result).problem, ModelProblem) or result.cost is None:
        return Pictures("", set())
    found = list(layouts(model, result.values))
    tours = [layout for layout in found if isinstance(layout, Tour) and layout.stops]
    families: dict[tuple[str, bool], list[Resource]] = {}
    for resource in (layout for layout in found if isinstance(layout, Resource) and layout.tasks):
        families.setdefault((resource.rule.partition("[")[0], resource.capacity is None), []).append(resource)
    on_machines = [task for (_, is_one), each in families.items() if is_one for x in each for task in x.tasks]
    jobs = jobs_of(model, dict.fromkeys(task.name for task in on_machines)) if on_machines else {}
    broken = [rule.name for rule in result.violated if rule.weight > 0]
    shown = {name for task in on_machines for name in (task.name, *task.choices)}
    parts = [route_pictures(routes, _MOST_LANES) for routes in itineraries(model, result.values, broken)]
    parts += [*map(charts.tour, tours[:_MOST_PROFILES]), _rest(tours, _MOST_PROFILES)]
    for (name, is_one_at_a_time), resources in families.items():
        if is_one_at_a_time:
            lanes = [(resource.rule, resource.tasks) for resource in resources]
            parts += [charts.gantt(name, lanes[:_MOST_LANES], jobs=jobs), _rest(lanes, _MOST_LANES)]
            continue
        tasks: dict[str, Task] = {task.name: task for x in resources for task in x.tasks if task.name}
        own = (
            []
            if tasks.keys() <= shown or len(tasks) > _MOST_LANES
            else sorted(tasks, key=lambda x: tasks[x].start)
        )
        parts += [
            charts.load_profiles(name, resources[:_MOST_PROFILES], own),
            _rest(resources, _MOST_PROFILES),
        ]
        if own:
            parts.append(
                charts.gantt("", [(task, [tasks[task]]) for task in own], [x.rule for x in resources])
            )
            shown.update(own)
    return Pictures("".join(parts), shown | {name for tour in tours for name in tour.variables})


def front_picture(result: Findings) -> str:
    model = origin_of(result).problem
    if not (
        result.front
        and result.solutions
        and isinstance(result.cost, list)
        and isinstance(model, ModelProblem)
    ):
        return ""
    aims = []
    for priority in sorted(model.objective.levels, reverse=True):
        rules = (rule for rule in model.rules.values() if rule.kind != "hard" and rule.priority == priority)
        names = list(dict.fromkeys(rule.name.partition("[")[0] for rule in rules)) or [f"priority {priority}"]
        aims.append(" + ".join(names[:_MOST_AIM_NAMES]) + (" + ..." if len(names) > _MOST_AIM_NAMES else ""))
    return charts.front([solution.cost for solution in result.solutions], aims)


def _rest(items: list[Any], most: int) -> str:
    return f"<p>... and {len(items) - most} more</p>" if len(items) > most else ""
