from ...formula.invariants import Invariants

class Network:
    """The rules of a model that count its choices, as far as they make a flow, with the prices on those choices.

    A choice is a Boolean, or one value of a variable. It is in at most one count of each of two sides.
    """

    rows: int  # the counts that it has,
    rules_left_out: int  # and the other rules
    is_worthwhile: bool  # Every variable is chosen, there are counts on both sides, and prices.
    work: int
    def __init__(self, source: Invariants) -> None: ...
    def advance(self, work: int) -> bool:
        """Whether there is more to do."""
    def is_feasible(self) -> bool: ...
    def values(self) -> bytes: ...
    def cost(self) -> int | None:
        """Less the offset. None unless the flow has all the rules and all the costs."""
    def bound(self) -> int | None:
        """On the whole cost, less its offset. None if a cost that is left out has no plain least."""
