from collections.abc import Callable

class Flips:
    nodes: int
    def __init__(
        self,
        prices: list[int],
        effects: list[list[tuple[int, int]]],
        surplus: list[int],
        tick: Callable[[int], None],
        take: Callable[[list[int]], None],
    ) -> None: ...
    def limit(self, budget: int, row: int, more: int) -> None: ...
    def run(self) -> None: ...
