class DomainSearch:
    nodes: int
    bound: int  # of all that is left under the node that it started from
    def __init__(
        self, unary: list[list[int]], tables: dict[tuple[int, int], list[int]], upper: int, strength: int
    ) -> None:
        """`strength` counts from node consistency, 0, to EDAC, 3."""

    def limit_cost(self, most: int) -> None: ...
    def hold(self, values: list[int]) -> None:
        """Start again with these values, where they are not negative, and can be in a solution within the limit."""

    def go_to(self, node: bytes) -> None:
        """Start again from an open node. That of the root is empty."""

    def open_nodes(self) -> list[tuple[int, bytes]]:
        """All that `run` has still to search, each with a lower bound."""

    def diffuse(self) -> int:
        """One pass forth and back, before any search. Gives the lower bound."""

    def values(self) -> list[int]: ...
    @property
    def work(self) -> int: ...
    def run(self, work: int) -> bool | None:
        """True at a solution within the limit, False if there is no other, None when the work is done."""
