"""The competence map: which encoding `auto` gives each solver. docs/study.md has the measurements."""

from __future__ import annotations

# For each solver, the most clauses of a group that it is better off with straight. That applies where
# the OUP is plain from the group's literals and domains. Every other group gets ⊤.
_MOST_CLAUSES_STRAIGHT = {
    "wpm1": 40,
    "bnb": 2,
    "any other": 1,
}


def most_clauses_straight(solver: str) -> int:
    return _MOST_CLAUSES_STRAIGHT.get(solver, _MOST_CLAUSES_STRAIGHT["any other"])
