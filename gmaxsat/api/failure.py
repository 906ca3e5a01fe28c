"""Why a model has no solution, and the plan that came nearest to one."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Mapping, Sequence
from math import inf
from typing import Any

from ..core.runtime.deadline import Stopped, checkpoint, no_limits, seconds_left, time_limit
from ..core.runtime.sightings import Sightings
from ..modelers import answers
from ..modelers.model import conflicts
from ..modelers.model.ground_model import ModelProblem
from ..modelers.model.ground_rule import GroundRule
from ..modelers.model.shortages import Shortage, shortage_among
from ..modelers.problem import Problem, Rule
from ..reports.findings import Entry, entries, entry
from ..reports.infeasibility import by_statement, shortage_in_words
from .assumptions import demands, model_of
from .result import Result
from .run import reason_of

_SECONDS_AFTER_SHORTAGE = (
    2  # It is the reason already, and a minimal part of it is as hard as the pigeonholes.
)
_MOST_BLAMED = 500  # The values that break further rules would take seconds to find.
_CONFLICT_SHARE = 0.7  # of the time that is left; the rest is for the nearest plan


def rule_entries(model: ModelProblem, rules: Iterable[Rule]) -> list[Entry]:
    """An assumption is no rule of the model, and has only its name."""
    book = model.rules
    return [
        entry(rule, model.facts_of(book.number_of(rule.name)) if rule.name in book else {}) for rule in rules
    ]


class Failure:
    def __init__(
        self, problem: Problem, assume: Any, sightings: Sightings, solve: Callable[[Problem, Any], Result]
    ) -> None:
        self._model, self._assume, self._solve = model_of(problem, "a conflict"), assume, solve
        self._sighted = sightings.nearest

    def explain(self, result: Result) -> None:
        with no_limits():
            self._assumed = demands(self._model, self._assume)
            if self._sighted:
                self._offer_nearest(result, self._model.values_for(array("q", self._sighted.values)))
        if result.status != "infeasible":
            return
        missing = "rules that conflict"
        try:
            checkpoint()
            asked = [*self._assumed, *conflicts.hard_demands(self._model)]
            self._add_conflict(result, asked)
            missing = "fewest rules to drop"
            self._add_drop(result, asked)
        except (Stopped, MemoryError) as stop:
            result.warnings.append(f"the search for the {missing} was stopped by {reason_of(stop)}")

    def _add_conflict(self, result: Result, asked: Sequence[conflicts.Demand]) -> None:
        core: list[Rule] = []
        seconds = seconds_left() * _CONFLICT_SHARE
        if shortage := shortage_among([x for _, x in asked], lambda at: _statement_of(asked[at][0])):
            result.shortage = self._described(shortage, [rule for rule, _ in asked])
            asked = [asked[at] for at in sorted({*shortage.needing, *shortage.allowing})]
            core, seconds = [rule for rule, _ in asked], min(seconds, _SECONDS_AFTER_SHORTAGE)

        def keep(rules: list[Rule]) -> None:
            core[:] = rules

        try:
            with time_limit(None if seconds == inf else seconds):
                keep(conflicts.conflict(self._model, asked, on_core=keep) or [])
        except Stopped as stop:
            if not core:
                result.warnings.append(f"the search for the rules that conflict was stopped by {stop}")
            elif shortage:
                result.warnings.append(
                    "the conflict is not minimal: it has the rules of the shortage, and fewer may be short too"
                )
            else:
                result.warnings.append(f"the conflict may not be minimal: shrinking it was stopped by {stop}")
            result.stats["conflict_is_minimal"] = False
        result.conflict = (
            rule_entries(self._model, core) if core or "conflict_is_minimal" not in result.stats else None
        )

    def _described(self, shortage: Shortage, rules: Sequence[Rule]) -> Entry:
        sides = [rule_entries(self._model, [rules[at] for at in side]) for side in shortage[2:4]]
        needing, allowing = (
            [Entry(name=name, **self._place(own[0]), rules=len(own)) for name, own in by_statement(side)]
            for side in sides
        )
        described = Entry(need=shortage.need, allow=shortage.allow, needing=needing, allowing=allowing)
        return Entry(described, text=shortage_in_words(described, shortage.is_weighted))

    @staticmethod
    def _place(rule: Entry) -> dict[str, Any]:
        return {key: rule[key] for key in ("line", "file") if key in rule}

    def _add_drop(self, result: Result, asked: Sequence[conflicts.Demand]) -> None:
        """It is the optimum of the model in which each hard rule is soft."""
        relaxed = self._model.with_no_rules()
        for at, (_, condition) in enumerate(asked):
            relaxed.add_rule(GroundRule("soft", str(at), None, condition))
        with time_limit(
            _SECONDS_AFTER_SHORTAGE if "conflict_is_minimal" in result.stats and result.shortage else None
        ):
            found = self._solve(relaxed, None)
        if found.cost is not None:
            with no_limits():
                self._offer_nearest(result, found.values, found.status == "optimal")
        if found.status == "optimal":
            result.drop = rule_entries(self._model, [asked[int(rule.name)][0] for rule in found.violated])
        elif not result.shortage:
            raise Stopped(found.stats.get("stopped_by", "a limit"))

    def _offer_nearest(self, result: Result, values: Mapping[str, Any], is_best: bool = False) -> None:
        """The annealing works some variables out, which may leave their domains."""
        model = self._model
        if answers.faults(model, values := model.outward(values)):
            return
        value_of = model.evaluation(values)
        broken = [entry(rule) for rule, condition in self._assumed if not value_of(condition)]
        rules = [Rule(model.rules.name(at), model.rules.line(at)) for at in value_of.price(model.rules)[0]]
        broken += entries(model, rules[:_MOST_BLAMED], values) + rule_entries(model, rules[_MOST_BLAMED:])
        if broken and (is_best or not result.nearest or len(broken) < len(result.nearest.broken)):
            result.nearest = Entry(values=dict(values), broken=broken)


def _statement_of(rule: Rule) -> tuple[str, int | None]:
    return rule.name.partition("[")[0], rule.line
