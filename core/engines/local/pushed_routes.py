"""Routes that are written as one tour with copies of the depot, and with rules that push loads and times along it.

Such a rule says that a variable of a node's successor is at least the node's own, plus a step that depends on the arc.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...formula import invariants as kinds
from ...formula.invariants import FAR, Invariants
from ...formula.routes import NO_STEP, Clock, Routes
from .unary import Row, Unary


class _Push(NamedTuple):
    targets: dict[int, int]  # by head: the node that is pushed
    own: int | None  # the node of the tail that it comes after, if there is one
    steps: Row


def pushed_routes(source: Invariants, tour: int) -> Routes | None:
    """None unless the tour has such rules."""
    links = [_link(source, node) for node in source.inputs_of(tour)]
    variables = [variable for variable, _ in links if variable >= 0]
    shifts = {shift for variable, shift in links if variable >= 0}
    if len(set(variables)) < len(variables) or len(shifts) != 1 or not source.nodes_of(kinds.ELEMENT):
        return None
    labels = range(-min(shifts), len(links) - min(shifts))
    families = _families(_Finder(source, labels), [variable for variable, _ in links])
    fixed = {tail: head for tail, (variable, head) in enumerate(links) if variable < 0}
    if not (clocks := [clock for pushes in families if (clock := _clock(source, pushes, len(links)))]):
        return None
    firsts = set(fixed.values()) or _unpushed(clocks, len(links)) or {0}
    if not firsts <= set(range(len(links))) or len(firsts) < len(fixed):
        return None
    order = [x for x in range(len(links)) if x not in firsts and x not in fixed]
    stops, order = len(order), [*order, *sorted(firsts | fixed.keys())]
    number = {node: at for at, node in enumerate(order)}
    starts, before = sorted(firsts - fixed.keys()), {head: tail for tail, head in fixed.items()}
    lasts = [_first_of_chain(start, before) for start in (*starts[1:], *starts[:1])]
    if not stops or not starts:
        return None
    return Routes(
        stops,
        [(number[first], number[last]) for first, last in zip(starts, lasts)],
        [links[node][0] for node in order],
        [labels[node] for node in order],
        [],
        [_renumbered(clock, order, len(starts)) for clock in clocks],
    )


def _first_of_chain(node: int, before: dict[int, int]) -> int:
    while node in before:
        node = before[node]
    return node


def _link(source: Invariants, node: int) -> tuple[int, int]:
    """A successor as its variable and what is added to that; as -1 and its value if it is constant."""
    inputs = source.inputs_of(node)
    if source.kinds[node] == kinds.SUM and not inputs:
        return -1, source.lows[node]
    if source.kinds[node] == kinds.SUM and list(source.factors_of(node)) == [1]:
        variable, shift = _link(source, inputs[0])
        return variable, shift + source.lows[node]
    return (node, 0) if source.kinds[node] == kinds.VARIABLE else (0, FAR + node)


def _families(finder: _Finder, successors: list[int]) -> list[dict[int, _Push]]:
    """The pushes by their tails, for each array that is pushed."""
    families: list[dict[int, _Push]] = []
    family_of: dict[int, int] = {}
    for tail, variable in enumerate(successors):
        for push in finder.pushes(variable) if variable >= 0 else ():
            pushed = [x for x in push.targets.values() if x < len(finder.source.domains)]
            if not pushed:
                continue
            if (at := next((family_of[x] for x in pushed if x in family_of), len(families))) == len(families):
                families.append({})
            family_of.update(dict.fromkeys(pushed, at))
            if tail not in families[at] or push.own is not None:  # One with none may be a mere bound.
                families[at][tail] = push
    return [family for family in families if 2 * len(family) > len(successors) - successors.count(-1)]


def _clock(source: Invariants, pushes: dict[int, _Push], size: int) -> Clock | None:
    nodes = {head: node for push in pushes.values() for head, node in push.targets.items()}
    is_carried = any(push.own is not None for push in pushes.values())
    for tail, push in pushes.items():
        if push.own is not None and nodes.setdefault(tail, push.own) != push.own:
            return None
    links = [_link(source, nodes[node]) if node in nodes else (-1, 0) for node in range(size)]
    if any(variable >= 0 and shift for variable, shift in links):
        return None
    earliest = [source.domains[variable][0][0] if variable >= 0 else value for variable, value in links]
    steps = array("q")
    for tail in range(size):
        push = pushes.get(tail, _Push({}, None, [NO_STEP] * size))
        known = earliest[tail] * (is_carried and push.own is None)  # A constant is part of the step already.
        steps.extend(step if step == NO_STEP else step - known for step in push.steps)
    return Clock([variable for variable, _ in links], earliest, steps, frozenset(), is_carried)


def _unpushed(clocks: Sequence[Clock], size: int) -> set[int]:
    """There a load or a time starts afresh."""
    carried = [clock for clock in clocks if clock.is_carried]
    return {head for clock in carried for head in range(size) if max(clock.steps[head::size]) == NO_STEP}


def _renumbered(clock: Clock, order: list[int], routes: int) -> Clock:
    size = len(order)
    return clock._replace(
        variables=[clock.variables[node] for node in order],
        earliest=[clock.earliest[node] for node in order],
        steps=array("q", [clock.steps[tail * size + head] for tail in order for head in order]),
        counted=frozenset(range(routes)),
    )


class _Finder:
    def __init__(self, source: Invariants, labels: range) -> None:
        self.source, self._labels, self._unary = source, labels, Unary(source)
        self._listeners: dict[int, list[int]] = {}
        for node in range(len(source.domains), len(source.kinds)):
            is_element = source.kinds[node] == kinds.ELEMENT
            for each in source.inputs_of(node)[: 1 if is_element else None]:
                self._listeners.setdefault(each, []).append(node)

    def pushes(self, variable: int) -> Iterator[_Push]:
        source = self.source
        for element in self._elements_of(variable):
            selector, *options = source.inputs_of(element)
            places = (
                self._unary.row(selector, self._labels)
                if self._unary.variable_of(selector) == variable
                else []
            )
            low, high = source.ranges[variable]
            heads = [head for head, label in enumerate(self._labels) if low <= label <= high]
            targets = {x: options[places[x]] for x in heads if places and 0 <= places[x] < len(options)}
            for comparison in self._listeners.get(element, ()):
                if push := self._push(variable, element, comparison, targets):
                    yield push

    def _elements_of(self, variable: int) -> list[int]:
        found, waiting = {}, [variable]
        while waiting:
            for node in self._listeners.get(waiting.pop(), ()):
                if node not in found and self.source.kinds[node] in (kinds.IS, kinds.SUM, kinds.ELEMENT):
                    found[node] = self.source.kinds[node] == kinds.ELEMENT
                    waiting += [] if found[node] else [node]
        return [node for node, is_element in found.items() if is_element]

    def _push(self, variable: int, element: int, comparison: int, targets: dict[int, int]) -> _Push | None:
        source = self.source
        terms = dict(source.terms_of(comparison))
        sign, is_active = terms.pop(element), self._where_required(comparison, variable)
        least = source.lows[comparison] if sign > 0 else -source.highs[comparison]
        if abs(sign) != 1 or least == -FAR or is_active is None:
            return None
        own, steps = None, [least] * len(self._labels)
        for node, factor in terms.items():
            if self._unary.depends_only_on(node, variable):
                steps = [
                    step - sign * factor * x for step, x in zip(steps, self._unary.row(node, self._labels))
                ]
            elif own is None and factor == -sign:
                own = node
            else:
                return None
        steps = [x if is_active[head] and head in targets else NO_STEP for head, x in enumerate(steps)]
        return _Push(targets, own, steps)

    def _where_required(self, comparison: int, variable: int) -> Row | None:
        """For each head, whether a rule breaks unless the comparison holds."""
        source = self.source
        if source.kinds[comparison] == kinds.RULE:
            return [1] * len(self._labels)
        for rule in self._listeners.get(comparison, ()) if source.kinds[comparison] == kinds.WITHIN else ():
            others = [term for term in source.terms_of(rule) if term[0] != comparison]
            if source.kinds[rule] == kinds.RULE and all(
                self._unary.depends_only_on(x, variable) for x, _ in others
            ):
                totals = self._unary.totals(others, self._labels)
                return [not source.lows[rule] <= total <= source.highs[rule] for total in totals]
        return None
