"""A model's sequences as users have them: lists, in place of the variables that stand for those."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from ....core.runtime.errors import suggestion
from ...coding import as_value
from ...data.recognition import all_recognised
from ...data.records import as_given
from ..meaning.labels import label
from .family import Family


class Lists(NamedTuple):
    """The values that a sequence can take."""

    family: Family
    sequence: int

    def __contains__(self, value: object) -> bool:
        order = nodes_in(self.family, self.sequence, value)
        return isinstance(value, list | tuple) and len(set(order)) == len(value)

    def fault(self, value: Any) -> str:
        """Why it is none of them."""
        if not isinstance(value, list | tuple):
            return f"is a list, and cannot be {value!r}"
        if strangers := [item for item in value if not nodes_in(self.family, self.sequence, [item])]:
            known = [item for item in self.family.allowed[self.sequence] if isinstance(item, str)]
            return f"cannot hold {strangers[0]!r}{suggestion(str(strangers[0]), sorted(known))}"
        order = nodes_in(self.family, self.sequence, value)
        return f"has {next(item for item, node in zip(value, order) if order.count(node) > 1)!r} twice"


def nodes_in(family: Family, sequence: int, value: Any) -> list[int]:
    """Of those items of a list that the sequence may hold."""
    allowed = family.allowed[sequence]
    given = [as_value(item) for item in value] if isinstance(value, list | tuple) else []
    known = (x if x in allowed else all_recognised(x) for x in given if _is_plain(x))
    return [family.nodes[item] for item in known if item in allowed]


def _is_plain(item: Any) -> bool:
    return all(map(_is_plain, item)) if type(item) is tuple else isinstance(item, int | str)


class DeclaredSequences(list[Family]):
    @property
    def arcs(self) -> int:
        return sum(family.arcs for family in self)

    def domains(self) -> dict[str, Lists]:
        return {name: Lists(family, at) for family in self for at, name in enumerate(family.names)}

    def hidden(self) -> dict[str, Family]:
        return {variable.name: family for family in self for variable in family.slots}

    def derived_slots(self) -> set[int]:
        """Of the hidden variables that follow from the successors."""
        return {slot for family in self for slot in list(family.slots.values())[len(family.successors) :]}

    def replacing_hidden(self, values: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
        """The sequences' own entries stand where they were declared."""
        hidden, made = self.hidden(), dict[str, Any]()
        for name, value in values.items():
            if (family := hidden.get(name)) is None:
                made[name] = value
            elif family.names[0] not in made:
                made.update((each, own[each]) for each in family.names)
        return made

    def gathered(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """From values of the hidden variables."""
        lists = {
            name: [as_given(family.items[x]) for x in family.order(at, lambda x: values.get(x.name))]
            for family in self
            for at, name in enumerate(family.names)
        }
        return self.replacing_hidden(values, lists)

    def spread(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """With values for the hidden variables. An item that is unknown, or is met again, is passed over."""
        made = dict(values)
        for family in self:
            if any(name in values for name in family.names):
                made |= family.values_under(orders_in(family, values))
        return made

    def clashes(self, values: Mapping[str, Any]) -> Iterator[str]:
        for family in self:
            holders: dict[int, str] = {}
            for at, name in enumerate(family.names):
                for node in nodes_in(family, at, values.get(name)):
                    if (other := holders.setdefault(node, name)) != name:
                        yield f"{label(family.items[node])} is in both {other} and {name}"

    def holders(self, values: Mapping[str, Any]) -> dict[str, str | None]:
        """For each hidden variable, the sequence that its node is in, if there is one."""
        holders: dict[str, str | None] = dict.fromkeys(self.hidden())
        for family in self:
            rows = [family.successors, family.owners, *(times for _, times in family.clocks)]
            for at, order in enumerate(orders_in(family, values)):
                own = [family.successors[family.start(at)], *(row[x] for row in rows for x in order)]
                holders.update((variable.name, family.names[at]) for variable in own)
        return holders


def orders_in(family: Family, values: Mapping[str, Any]) -> list[list[int]]:
    taken: dict[int, int] = {}
    for at, name in enumerate(family.names):
        for node in nodes_in(family, at, values.get(name)):
            taken.setdefault(node, at)
    orders: list[list[int]] = [[] for _ in family.names]
    for node, at in taken.items():
        orders[at].append(node)
    return orders
