"""Other views of rows, for the engines that take them as they are."""

from __future__ import annotations

from collections.abc import Iterator

from .flat_rows import Row, Rows

Terms = list[tuple[int, int]]  # coefficient, literal


def with_equations(rows: Rows) -> Iterator[tuple[Row, Row | None]]:
    """Each row; or two neighbours that make an equation, as the first with its full coefficients, and the second."""
    waiting = None
    for row in rows:
        if waiting and (equation := _equation(waiting, row)):
            yield equation, row
            waiting = None
            continue
        if waiting:
            yield waiting, None
        waiting = row
    if waiting:
        yield waiting, None


def _equation(up: Row, down: Row) -> Row | None:
    if (up.group, up.guard, -up.literals[0], len(up.literals)) != (
        down.group,
        down.guard,
        down.literals[0],
        len(down.literals),
    ):
        return None
    full = list(map(max, up.coefficients, down.coefficients))
    if sum(full) != up.bound + down.bound or up.literals != [-literal for literal in down.literals]:
        return None
    if any([min(c, row.bound) for c in full] != row.coefficients for row in (up, down)):
        return None
    return up._replace(coefficients=full)


def unguarded(row: Row) -> tuple[Terms, int]:
    """Terms on distinct variables, largest first, and a bound that they reach if the row holds or is off."""
    terms, bound = dict(zip(row.literals, row.coefficients)), row.bound
    if row.guard:
        bound -= terms.pop(row.guard, 0)
        terms[-row.guard] = max(bound, 1)
    return sorted(((c, literal) for literal, c in terms.items()), key=lambda term: -term[0]), bound


def domain_rows(domain: list[int]) -> list[Row]:
    ones = [1] * len(domain)
    return [Row(ones, domain, 1), Row(ones, [-literal for literal in domain], len(domain) - 1)]
