"""A search's formula in the kernel as it is, and OLL on that."""

from __future__ import annotations

from ...kernel.posting import Form, form_of
from ...oracles.integer_oracle import IntegerOracle
from ...search import Lemmas, Search
from .counts import IntegerCount, IntegerSums
from .oll import Oll


def loaded(search: Search) -> IntegerOracle:
    """A forked worker gets the kernel that its parent left, with all that it has learnt."""
    source = search.source
    oracle, source.spare_oracle = source.spare_oracle, None
    if oracle is None:
        oracle = IntegerOracle(search.formula, search.switches)
        oracle.groups_values = source.is_model
        oracle.load_all()
        oracle.close_common_part(source.strategies)
        oracle.kernel.dispatch_until = search.parameters.dispatch_conflicts

    if is_sampled := search.options.profiles and source.is_model:
        oracle.kernel.conflicts_per_sample = search.parameters.conflicts_per_sample

    def tick(work: int) -> None:
        if is_sampled:
            search.sightings.conflicts += oracle.take_conflicts()
        search.tick(work)
        if search.inbox is not None:
            if not oracle.has_hardened and (packed := oracle.kernel.take_lemmas()):
                search.outbox.append(Lemmas(search.upper, packed))
            while search.inbox:
                if (lemmas := search.inbox.pop()).limit >= search.upper:
                    oracle.kernel.give_lemmas(lemmas.packed)
                    search.stats["lemmas_taken"] += 1

    oracle.stats, oracle.tick = search.stats, tick
    oracle.kernel.configure(search.parameters, search.options.seed)
    if oracle.model_search:
        oracle.kernel.add_brancher(oracle.model_search, search.parameters.strategy_share)
    return oracle


def integer_oll(search: Search, oracle: IntegerOracle) -> Oll:
    costs, integers, constant = oracle.costs()
    oll = Oll(search, IntegerSums(oracle), costs, constant)
    for weight, side in integers:
        oll.lower += weight * (floor := oracle.poster.low(side))
        oll.add_soft(IntegerCount(oracle, side, floor), floor, weight)
    return oll


def rewritten_cost(oll: Oll) -> Form:
    """In the terms that the cores have left."""
    assert isinstance(oll.counting, IntegerSums)
    terms = [(weight, *oll.counting.term_of(literal, oll.floors)) for literal, weight in oll.weights.items()]
    terms += [(weight, x.side, most) for x, most, weight in oll.delayed if isinstance(x, IntegerCount)]
    floors = sum(weight * floor for weight, _, floor in terms)
    return form_of([(weight, side) for weight, side, _ in terms], oll.lower - floors)


def solve(search: Search) -> None:
    integer_oll(search, loaded(search)).run()
