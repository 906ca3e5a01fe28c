"""Other views of rows, for the engines that take them as they are."""

from __future__ import annotations

from collections.abc import Iterator

from .group_formula import Row

Terms = list[tuple[int, int]]  # coefficient, literal
LARGEST_SUM = 2**60  # that the compiled searches can hold


def with_equations(rows: list[Row]) -> Iterator[tuple[Row, Row | None]]:
    """Each row; or two neighbours that make an equation, as the first with its full coefficients, and the second."""
    at = 0
    while at < len(rows):
        equation = _equation(rows[at], rows[at + 1]) if at + 1 < len(rows) else None
        yield (equation, rows[at + 1]) if equation else (rows[at], None)
        at += 2 if equation else 1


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


def fit_machine_words(rows: list[Row]) -> bool:
    return all(sum(row.coefficients) < LARGEST_SUM for row in rows)
