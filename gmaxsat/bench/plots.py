"""Cactus and scatter plots."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from ..core.runtime.errors import Error
from ..modelers.data import files
from .jobs import Row
from .summary import grouped, is_solved, kind_of, penalised, setup_of

_LINE_STYLES = {"top": "-", "straight": "--", "double": ":"}
_SHORTEST = 0.005  # seconds, for the logarithmic axes


def require_matplotlib() -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise Error('plots need matplotlib: install gmaxsat with the extra "plot"') from None
    return Figure


def write_plots(rows: Sequence[Row], folder: str) -> None:
    files.make_folder(folder)
    for name, figure in (("cactus", _cactus(rows)), ("scatter", _scatter(rows))):
        if figure is not None:
            with files.writing(os.path.join(folder, f"{name}.png")) as stream:
                figure.savefig(stream, format="png", dpi=90)


def _panels(count: int) -> tuple[Any, Any]:
    figure = require_matplotlib()(figsize=(4.6 * count + 1.6, 4.4), layout="constrained")
    return figure, figure.subplots(1, count, squeeze=False)[0]


def _cactus(rows: Sequence[Row]) -> Any:
    kinds, lines = grouped(rows, kind_of), {}
    families = list(grouped(rows, lambda row: f"{row['solver']} {row['tag']}"))
    figure, panels = _panels(len(kinds))
    for panel, (kind, part) in zip(panels, kinds.items()):
        for setup, runs in grouped(part, setup_of).items():
            times = sorted(max(row["seconds"], _SHORTEST) for row in runs if is_solved(row))
            colour = f"C{families.index(runs[0]['solver'] + ' ' + runs[0]['tag']) % 10}"
            style = _LINE_STYLES.get(runs[0]["encoding"], "-.")
            (lines[setup],) = panel.plot(
                range(1, len(times) + 1), times, linestyle=style, color=colour, marker=".", markersize=3
            )
        panel.set(
            title=kind,
            xlabel="instances solved",
            ylabel="seconds",
            yscale="log",
            xlim=(0, None),
            ylim=(_SHORTEST, None),
        )
        panel.xaxis.get_major_locator().set_params(integer=True)
    figure.legend(
        lines.values(),
        [setup.replace("$", r"\$") for setup in lines],
        loc="outside right upper",
        fontsize="small",
    )
    return figure


def _scatter(rows: Sequence[Row]) -> Any:
    """Each other encoding against ⊤ or the first; with a single encoding, each other solver against the first."""
    axis, fixed = (
        ("encoding", "solver") if len({row["encoding"] for row in rows}) > 1 else ("solver", "encoding")
    )
    sides = grouped((row for row in rows if row["status"] != "refused"), lambda row: row[axis])
    if len(sides) < 2:
        return None
    base = "top" if "top" in sides else next(iter(sides))
    reference = {(row["file"], row[fixed], row["tag"]): penalised(row) for row in sides.pop(base)}
    figure, panels = _panels(len(sides))
    span = (_SHORTEST, 3 * float(max(row["time_limit"] for row in rows)) + 2 * _SHORTEST)
    for panel, (name, part) in zip(panels, sides.items()):
        for kind, runs in grouped(part, kind_of).items():
            pairs = [
                (reference[key], penalised(row))
                for row in runs
                if (key := (row["file"], row[fixed], row["tag"])) in reference
            ]
            colour = f"C{list(grouped(rows, kind_of)).index(kind)}"
            panel.scatter(
                [x for x, _ in pairs], [y for _, y in pairs], s=14, alpha=0.6, label=kind, color=colour
            )
        panel.plot(span, span, color="grey", linewidth=0.7)
        panel.set(
            xscale="log", yscale="log", xlim=span, ylim=span, title="seconds; unsolved at twice the limit"
        )
        panel.set_xlabel(base, parse_math=False)
        panel.set_ylabel(name, parse_math=False)
        panel.legend(fontsize="small")
    return figure
