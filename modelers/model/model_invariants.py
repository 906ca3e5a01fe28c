"""A whole ground model as invariants, with its costs on the scale of its formula."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import prod

from ...core.formula.invariants import Grid, Invariants, TooLargeError, check_fits
from .as_invariants import Translation
from .ground_model import ModelProblem
from .meaning.linear import in_whole_numbers, times
from .meaning.logic import negation
from .meaning.nodes import Truth

_SPARSEST_GRID = 3  # places for each cell; an array with more gaps counts as a list


def invariants_of(problem: ModelProblem, also: Iterable[Truth] = ()) -> Invariants | None:
    """None if its numbers do not fit machine words. `also` are more hard conditions."""
    try:
        return _translated(problem, also)
    except (TooLargeError, RecursionError):
        return None


def _translated(problem: ModelProblem, also: Iterable[Truth]) -> Invariants:
    translation, units = Translation(list(problem.variables.values()), problem.own), problem.cost_units()
    for rule in problem.rules.values():
        translation.require(rule.must_hold)
        if rule.kind != "hard" and rule.factor:
            amount = negation(rule.body) if rule.kind == "soft" else rule.body
            if type(price := rule.factor * units[rule.priority]) is int and rule.kind == "soft":
                translation.pay(amount, price)
                continue
            scale, (whole,) = in_whole_numbers([times(amount, price)])
            if scale > 1:  # whole only by the values that its terms take
                raise TooLargeError
            translation.pay(whole, 1)
    for condition in also:
        translation.require(condition)
    invariants, numbers = translation.invariants, {name: at for at, name in enumerate(problem.variables)}
    check_fits(invariants.widest_cost())
    invariants.grids = [_grid(cells, numbers) for cells in problem.grids() if len(cells) > 1]
    return invariants


def _grid(cells: Mapping[tuple[str, ...], str], numbers: Mapping[str, int]) -> Grid:
    axes = [{label: at for at, label in enumerate(dict.fromkeys(labels))} for labels in zip(*cells)]
    shape = tuple(map(len, axes))
    if prod(shape) > _SPARSEST_GRID * len(cells) or len(set(map(len, cells))) > 1:
        return Grid((len(cells),), [numbers[name] for name in cells.values()])
    grid = [-1] * prod(shape)
    for labels, name in cells.items():
        place = 0
        for axis, label in zip(axes, labels):
            place = place * len(axis) + axis[label]
        grid[place] = numbers[name]
    return Grid(shape, grid)
