from typing import Any

from ....core.store.store import Rules, Store

class Evaluation:
    def __init__(self, store: Store | None = None, numbers: list[int] | None = None) -> None:
        """The variables have these numbers, by slot. With no store, only constants can be evaluated."""

    def __call__(self, value: Any) -> Any: ...
    def price(self, rules: Rules) -> tuple[list[int], list[int], list[Any]]:
        """The hard rules that are broken; and the others whose amount is not 0, with those amounts."""

    def blamed(self, rules: Rules, number: int) -> list[int]:
        """The slots of the variables that give a rule's condition the truth that it has."""
