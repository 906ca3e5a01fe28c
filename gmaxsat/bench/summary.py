"""Tables of runs in the paper's form, and the runs that contradict each other."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ..reports.json_text import exact_json
from ..reports.spreadsheet import as_csv
from ..reports.tables import Table, printable
from .jobs import Row

_PROVED = ("optimal", "infeasible")


class Score(NamedTuple):
    runs: int
    solved: int
    mean_seconds: float | None  # of the solved runs
    par2: float  # an unsolved run counts twice its limit


def is_solved(row: Row) -> bool:
    return row["status"] in _PROVED


def penalised(row: Row) -> float:
    return float(row["seconds"] if is_solved(row) else 2 * row["time_limit"])


def setup_of(row: Row) -> str:
    return "-".join(filter(None, (row["solver"], row["tag"], row["encoding"])))


def kind_of(row: Row) -> str:
    """Generated families of one kind share a table, as files do."""
    return "files" if row["digest"] else str(row["family"]).rstrip("-.0123456789")


def grouped(rows: Iterable[Row], key: Callable[[Row], str]) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    return groups


def score(rows: Sequence[Row]) -> Score:
    times = [row["seconds"] for row in rows if is_solved(row)]
    return Score(
        len(rows),
        len(times),
        sum(times) / len(times) if times else None,
        sum(map(penalised, rows)) / len(rows),
    )


def tables(rows: Sequence[Row]) -> list[Table]:
    """One for each kind of instance and each solver's setups; a single one if that is narrow enough."""
    found = []
    for kind, of_kind in grouped(rows, kind_of).items():
        is_narrow = len(grouped(of_kind, setup_of)) <= 6
        for solver, part in (
            {"": of_kind} if is_narrow else grouped(of_kind, lambda row: row["solver"])
        ).items():
            found.append(_table(", ".join(filter(None, (kind, solver))), part))
    return found


def _table(title: str, rows: Sequence[Row]) -> Table:
    setups = grouped(rows, setup_of)

    def line(label: str, part: Sequence[Row]) -> list[str]:
        by_setup = grouped(part, setup_of)
        return [
            label,
            str(len({row["file"] for row in part})),
            *(_cell(by_setup.get(setup, [])) for setup in setups),
        ]

    lines = [line(family, part) for family, part in grouped(rows, lambda row: row["family"]).items()]
    if len(lines) > 1:
        lines.append(line("all", rows))
    lines.append(["PAR2", "", *(f"{score(part).par2:.2f}" for part in setups.values())])
    return Table(f"{title}: solved (their mean seconds)", ["family", "#", *setups], lines)


def _cell(rows: Sequence[Row]) -> str:
    if not rows or all(row["status"] == "refused" for row in rows):
        return "refused" if rows else ""
    _, solved, mean, _ = score(rows)
    return f"{solved} ({mean:.2f})" if solved else "0"


def as_text(table: Table) -> str:
    lines = [[printable(cell) for cell in row] for row in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines)]
    return "\n".join([table.title, *("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)])


def as_markdown(table: Table) -> str:
    def escaped(cell: str) -> str:
        return "".join(f"\\{c}" if c in "\\|<>[]*_`&" else c for c in printable(cell))

    lines = [table.header, ["---"] * len(table.header), *table.rows]
    return "\n".join(
        [f"**{escaped(table.title)}**", "", *(f"| {' | '.join(map(escaped, line))} |" for line in lines)]
    )


def scores_as_csv(rows: Sequence[Row]) -> str:
    lines: list[list[object]] = [["family", "setup", *Score._fields]]
    for family, part in grouped(rows, lambda row: row["family"]).items():
        for setup, runs in grouped(part, setup_of).items():
            count, solved, mean, par2 = score(runs)
            lines.append(
                [family, setup, count, solved, "" if mean is None else round(mean, 3), round(par2, 3)]
            )
    return as_csv(lines)


def disagreements(rows: Sequence[Row]) -> list[str]:
    found = []
    for file, runs in grouped(rows, lambda row: row["file"]).items():
        proofs = {exact_json(row["cost"]): row for row in runs if is_solved(row)}
        refuting = [
            row for row in runs if not is_solved(row) and any(_beats(row, proof) for proof in proofs.values())
        ]
        if len(proofs) > 1 or refuting:
            claims = (
                f"{setup_of(r)} says {r['status']} {exact_json(r['cost'])}"
                for r in [*proofs.values(), *refuting]
            )
            found.append(f"{file}: {'; '.join(claims)}")
    return found


def _beats(row: Row, proof: Row) -> bool:
    """The optimum lies between a run's bound and its cost, whichever way the source optimises."""
    if row["cost"] is None:
        return False
    return proof["cost"] is None or not min(row["lower_bound"], row["cost"]) <= proof["cost"] <= max(
        row["lower_bound"], row["cost"]
    )
