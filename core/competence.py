"""The competence map: which encoding `auto` gives each solver. docs/study.md has the measurements."""

from __future__ import annotations

# The solvers that do better with a group's clauses left straight, by the kind of group. Every other
# group gets ⊤, as does any group for which the OUP is not plain from its literals and domains.
PREFER_STRAIGHT: dict[str, tuple[str, ...]] = {
    "table": ("wpm1",),  # clauses that exclude each other, as the tuples of a MaxCSP constraint do
}
