"""The one table of which workers a problem gets, by its features. features.py says what each of those means."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from .features import Features
from .workers import Rank, Worker

_FAVOURITE = Rank(4, 0, 1_500_000)
_QUICK = Rank(4, 0, 500_000)
_LIKELY = Rank(1, 0, 700_000)
_USUAL = Rank(1, 20_000, 300_000)
_UNLIKELY = Rank(0.7, 150_000, 150_000)
_LATE = Rank(1, 200_000, 300_000)
_STEADY = Rank(2, 0, 500_000, 0.7)  # Its bound often moves late, and it proves most of what is proved.
_HELPER = Rank(1, 20_000, 500_000, 0.15)

ANNEALING = Worker("anneal", rank=Rank(3))  # Every model gets it, before there is a formula to ask about.
# A model with a search of its own was written for a tree search, which ends many such runs in their first seconds.
LATER_ANNEALING = ANNEALING._replace(rank=ANNEALING.rank._replace(warm_up=2_000_000))


class Row(NamedTuple):
    worker: Worker
    conditions: str  # These are features, each of which may have "not" before it.

    def applies(self, features: Features) -> bool:
        conditions = (condition.rpartition(" ") for condition in self.conditions.split(", "))
        return all(bool(getattr(features, name)) != bool(negation) for negation, _, name in conditions)


def _row(engine: str, rank: Rank, conditions: str, **parameters: object) -> Row:
    return Row(Worker(engine, tuple(parameters.items()), rank=rank), conditions)


# Of the rows for one worker, the first that applies counts. The likeliest to finish come first.
_TABLE = (
    _row("boosted", _STEADY._replace(share=3), "is_model, suits_kernel, has_own_search"),
    _row("boosted", _STEADY, "is_model, not prefers_booleans"),
    _row("oll", _LIKELY, "is_model, suits_kernel, has_own_search, prefers_booleans"),
    _row("oll", _STEADY, "is_model, prefers_booleans"),
    _row("descent", _HELPER, "is_model, suits_kernel, fits_a_program", relaxation=True),
    _row("boosted", _HELPER, "is_model, suits_kernel"),
    _row("oll", _HELPER, "is_model, suits_booleans"),
    _row("highs", _USUAL, "is_model, has_costs, fits_a_program"),
    _row("bnb", _QUICK, "is_model, is_small, prefers_booleans, has_dense_tables"),
    _row("bnb", _UNLIKELY, "is_model, is_small, prefers_booleans"),
    _row("lns", _LATE._replace(least=0.3), "is_model, suits_kernel, wants_neighbourhoods"),
    _row("few_rows", _QUICK, "is_file, has_few_rows, not has_weak_relaxation"),
    _row("cuts", _LIKELY._replace(share=2), "is_file, has_rows"),
    _row("oll", _USUAL, "is_file, has_rows"),
    _row("oll", _LIKELY, "is_file, suits_bnb"),
    _row("oll", _FAVOURITE, "is_file"),
    _row("bnb", _FAVOURITE, "is_file, suits_bnb"),
    _row("bnb", _LIKELY, "is_file, is_small"),
    _row("bnb", _UNLIKELY, "is_file"),
    _row("highs", _UNLIKELY, "is_file, fits_a_program, has_weak_relaxation"),
    _row("highs", _QUICK, "is_file, fits_a_program, is_linear_program"),
    _row("highs", _USUAL, "is_file, fits_a_program"),
    _row(
        "descent",
        _LIKELY,
        "is_file, fits_a_program, is_linear_program, not has_weak_relaxation",
        relaxation=True,
    ),
    _row("boosted", _USUAL, "is_file, has_rows"),
    _row("descent", _UNLIKELY, "is_file, has_costs, not has_rows, is_small"),
    _row("descent", _USUAL, "is_file, has_costs, not has_rows"),
    _row("anneal", _USUAL, "is_file, has_costs, wants_annealing, is_mostly_domains"),
    _row("weighting", _UNLIKELY, "is_file, not has_costs"),
    _row("weighting", _USUAL, "is_file, is_small"),
    _row("weighting", _USUAL._replace(delay=0), "is_file"),
    _row("lns", _LATE, "is_file, wants_neighbourhoods"),
)

# Further cores go round these, each time with a new seed.
_SPARES = (
    _row("descent", _USUAL, "suits_kernel", restart_conflicts=30),
    _row("lns", _LATE, "suits_kernel, wants_neighbourhoods"),
    _row("cores", _USUAL, "suits_kernel, has_costs"),
    _row("anneal", ANNEALING.rank, "is_model, wants_annealing"),
    _row("weighting", _USUAL, "is_file"),
    _row("descent", _USUAL, "suits_kernel", restart_conflicts=500, follows_best=False, flips_phases=True),
    _row("boosted", _USUAL, "suits_kernel", activity_growth=1.2),
    _row("oll", _USUAL, "not suits_kernel"),
)


def plan(features: Features) -> list[Row]:
    """On a large formula the unlikely ones wait longer, since each has to load it."""
    rows: dict[str, Row] = {}
    for row in _TABLE:
        if row.worker.name not in rows and row.applies(features):
            rank = row.worker.rank
            rank = rank._replace(
                delay=rank.delay * (1 + features.size / features.parameters.plan_slow_to_load)
            )
            worker = row.worker._replace(rank=rank, must_finish=not rows and features.is_model)
            rows[worker.name] = row._replace(worker=worker)
    return list(rows.values())


def spares(features: Features) -> Iterator[Worker]:
    workers = [row.worker for row in _SPARES if row.applies(features)]
    return (workers[(seed - 1) % len(workers)]._replace(seed=seed) for seed in count(1))
