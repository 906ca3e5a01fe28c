"""The study of Heras, Morgado and Marques-Silva (2012): the designs of its tables 1 to 6."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from ..modelers.instances.families import sweep
from .jobs import AS_PBO, Setup, Source, generated

# The solvers as they were in 2012. Naming a solver and an encoding turns simplification off, and makes bnb clausal.
_PINNED = {"qcp_encoding": "minimum", "harden": "false", "stratify": "false"}
_SOLVERS: dict[str, dict[str, dict[str, str]]] = {
    "bc": {"": {}, "nolb": {"lower_bound": "none"}},
    "bcd": {"": {}, "nolb": {"lower_bound": "none"}},
    "wpm1": {"": {}},
    "bnb": {"": {}},
}
_WITH_OUP, _WITHOUT_OUP = ("straight", "top", "double"), ("top", "double")
_TIGHTNESS = "65,70,75,80,85,90"


class Design(NamedTuple):
    sweep: str
    encodings: Sequence[str]
    solvers: Sequence[str] = tuple(_SOLVERS)


class Study(NamedTuple):
    designs: Sequence[Design]
    instances: int  # of each size
    time_limit: float


PAPER = Study(
    [
        Design("qcp 16,18,20,22 45,60,75", _WITHOUT_OUP),
        Design("crafted 10 20 50,75,100", _WITH_OUP),
        Design("crafted 50 100 100,200,300,400,500,600,700,800,900,1000", _WITH_OUP),
        Design(f"maxcsp 15 5 50 {_TIGHTNESS}", _WITH_OUP, ("bc", "bcd", "bnb")),
        Design(f"maxcsp 12 5 100 {_TIGHTNESS}", _WITH_OUP, ("bc", "bcd", "bnb")),
        Design(f"maxcsp 12 5 50 {_TIGHTNESS}", _WITH_OUP, ("wpm1",)),
        Design(f"maxcsp 8 5 100 {_TIGHTNESS}", _WITH_OUP, ("wpm1",)),
    ],
    instances=10,
    time_limit=1200,
)
QUICK = Study(
    [
        Design("qcp 16,20 45,75", _WITHOUT_OUP),
        Design("crafted 10 20 50,100", _WITH_OUP),
        Design("crafted 50 100 100", _WITH_OUP),
        Design("maxcsp 12,15 5 50 65,85", _WITH_OUP),
        Design("maxcsp 8 5 100 75", _WITH_OUP),
    ],
    instances=3,
    time_limit=3,
)


def runs(
    study: Study, wbo_files: Sequence[Source], first_seed: int, instances: int | None
) -> Iterator[tuple[Source, Setup]]:
    seeds = range(first_seed, first_seed + (instances or study.instances))
    yield from product(wbo_files, _setups(tuple(_SOLVERS), (*_WITHOUT_OUP, AS_PBO)))
    for design in study.designs:
        family, *parameters = design.sweep.split()
        yield from product(
            generated(sweep(family, parameters, seeds)), _setups(design.solvers, design.encodings)
        )


def _setups(solvers: Sequence[str], encodings: Sequence[str]) -> list[Setup]:
    variants = [(solver, tag, settings) for solver in solvers for tag, settings in _SOLVERS[solver].items()]
    return [
        Setup(solver, encoding, _PINNED | settings, tag)
        for solver, tag, settings in variants
        for encoding in encodings
    ]
