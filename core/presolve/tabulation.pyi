from collections.abc import Callable

from ..formula.group_formula import GroupFormula

def tabulate(
    formula: GroupFormula,
    domains: list[list[int]],
    forbidden: int,
    most_sides: int,
    table_on: Callable[[tuple[int, ...]], list[int] | None],
) -> bool:
    """Add each group's weight, and `forbidden` for each hard clause, to the cells that break it.

    The domains cover each variable once. A scope is the rising numbers of at most `most_sides` of them. False if
    something has a larger one, or `table_on` gives None.
    """
