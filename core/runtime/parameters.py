"""The one table of tuning numbers. It is private: any of them may change or go in a later release.

A race varies them with no edit, as in `GMAXSAT_PARAMETERS="lns_work=80000,knapsack=0"`, and a worker may have
values of its own. Work is counted in units of about a microsecond, and a formula's size in literals.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from copy import copy

from .errors import Error, suggestion


class Parameters:
    # Before the workers start
    small_file = 6000  # Up to this size, a formula gets a try before any process is started.
    small_model = 3000  # The same holds for a model, in rules and values.
    file_first_try = 10_000  # This is about the work that starting one process takes.
    model_first_try = 30_000  # A model's workers take longer to start.
    kernel_first_try = 30_000  # It is enough for an easy model, and what it learns is not lost.
    head_start = 20  # With one job, the annealing gets this work for each rule before the formula is made.
    warm_work = 500_000  # After this, a question goes to the portfolio, whose start takes about as long.
    lightest_kept_row = 30  # Larger weights in a row can take seconds to turn into clauses.
    hint_work = 1_000_000  # A hint that takes longer to repair saves nothing.
    hint_work_per_clause = 20  # This allows a few passes over a large formula.
    largest_unsupervised = 2000  # On a larger formula, a library may not hear the clock in time.
    literals_per_rule = 10  # It is roughly what a model's size comes to in its formula.

    # Narrow methods, which stay only while a race without them shows that they pay
    knapsack = True  # One row is solved by dynamic programming.
    hardens_covers = True  # The weighting search takes the clauses of a cover as hard.
    drops_long_equations = True  # It first tries to do without those, since the others often imply them.

    # The plan
    plan_small_variables = 3000  # With more, bnb seldom finishes.
    plan_largest_lowered = 5_000_000  # Lowering to more literals takes several seconds.
    plan_dense_tuples = 5  # With so many soft tuples for each value, the relaxation bounds nothing.
    plan_crowded_clauses = 3  # With so many for each variable, cores overlap and a look-ahead finds many.
    plan_varied_weights = 100  # With so many different weights, cores split them into crumbs.
    plan_widest_table = 4  # A group on more domains is no table for bnb.
    plan_few_rows = 150  # With more, there are too many solutions near the relaxation to list.
    plan_slow_to_load = 100_000  # A worker's delay is waited once more for each so many literals.
    largest_program = 1_500_000  # Building a linear program from more literals takes longer than users wait.
    most_spares = 128  # Further workers would only repeat these.

    # Workers
    spawns = False  # They start in a fresh Python, even where it could fork.
    simulates_cores = (
        False  # They run on a counted clock in one process, so that it can stand for many cores.
    )
    turn_microseconds = 20_000  # Shorter turns would keep emptying the caches.
    report_microseconds = 20_000  # This is the time between reports that have no new solution.
    beat_seconds = 0.01  # So often the coordinator listens while it makes the formula.
    restarts_of_a_worker = 2  # One that is killed more often would only be killed again.
    seeds_apart = 1_000_003  # Workers' seeds are so far apart that neighbouring runs share none.
    scheduler_seconds = 10  # A scheduler that takes longer to answer counts as unreachable.
    cluster_look_seconds = 0.2  # So often it is asked which machines it has.
    cluster_closing_seconds = 0.7  # The answer waits no longer for it; tasks also end when their client goes.
    lemma_size = 8  # Longer clauses cost the other workers more than they save.
    lemma_glue = 3  # So do those that span more levels.
    lemma_batches_kept = 200  # A worker that is paused for long misses the older ones.

    # Shares of the time
    share_first_look = 150_000  # Before it has had so much, a worker has shown nothing.
    share_setup = 0.5  # It takes this work for each literal to load the problem.
    share_lately = (
        3  # A worker is judged by what it has done since it had had one part in so many of its time.
    )
    share_most = 4.0  # It gets at most so many times its usual share.
    share_ramp = 400_000  # One that improves gains a share for so much work: early gains are cheap.
    share_closing = 6  # A prover's merit is so many times the part of its gap that it has lately closed.
    share_near = (
        0.1  # A prover within this part of the costs' span keeps its share: its last step may be long.
    )
    share_few_units = 2  # As many cores end the search, however long each takes.
    share_outdone = 3  # A prover is outdone if its gap is so many times that of the best bound.
    share_far_behind = (
        0.1  # If the best bound leaves this part of their gap, cores keep only this of their share.
    )
    share_savings = 300_000  # A worker that has a whole core and deserves more saves up no more than this.

    # Independent parts
    parts_largest_tried = 50_000  # Loading a larger part costs more than a try would save.
    parts_largest_for_bnb = 20_000  # bnb starts sooner than oll, but gets less far on large parts.
    parts_least_work = 1000  # Setting any engine up takes about this much.
    parts_growth = 4  # Rounds grow so, and the proofs that were cut off waste a third at most.
    parts_last_light_round = 16  # Up to this work for each literal, OLL alone tries for a proof.
    parts_portfolio_work = 500_000  # Starting the workers and loading HiGHS take about half of this.
    parts_walk_share = 4  # The portfolio gets so many times the work of the local search.

    # The kernel
    restart_conflicts = 100  # This is the unit of Luby's sequence.
    activity_growth = 1.05  # A larger one forgets old conflicts sooner; this is MiniSat's.
    follows_best = (
        True  # It branches towards the best solution, which finds cheaper ones but can slow a proof.
    )
    flips_phases = False  # It starts from random phases.
    dispatch_conflicts = 100  # A greedy schedule that meets more is not the way to a first solution.
    strategy_share = 1.0  # The model's own search gets so many times the work of the choice by activity.

    # The relaxation
    relaxation = False  # The kernel's search has the linear program inside it.
    relaxation_share = 4.0  # It gets so many times the work of all other propagation.
    relaxation_refund = 8.0  # A node that it refutes earns it so many times what that took.
    relaxation_root_work = 3_000_000  # After this, the search starts though the root is not solved.
    cut_rounds = 30  # Later rounds seldom raise the bound, and each makes every node slower.
    fractional_share = 1.0  # Branching on fractions gets so many times the work of the choice by activity.
    most_table_columns = 100_000  # With more cells of tables, the first relaxation alone takes too long.
    most_value_columns = 16  # An integer with gaps gets a column for each value, if it has no more.
    clique_effort = 30_000_000  # These steps of a compiled loop take a fraction of a second.
    highs_iteration_work = 50  # HiGHS counts no work, so each of its iterations stands for this.
    highs_reports_per_incumbent = 10  # It completes each by a small program, which takes a few reports' time.

    # OLL
    oll_patience = (
        10_000  # After so many conflicts in one call, delayed sums are added and new bounds are used.
    )
    oll_exhaust_conflicts = 100  # A bound that takes more is left to the main search.
    oll_largest_minimised = 1000  # A call for each of more literals takes longer than the small core saves.
    oll_extra_work = 600_000  # Minimising and exhausting may take this beyond their share.
    oll_extra_share = 10  # Their share is so many times the work of the main search.
    oll_core_work = 10**9  # One core is minimised for at most so long.
    oll_cores_before_windows = 30  # So many in a row show that many more are to come.
    oll_smallest_window = 300  # Passing fewer assumptions costs less than the call itself.
    row_cores_tried = 6  # So many of a row's lightest weights are dropped in turn; each takes a sort.

    # Descent, and its turns with cores
    leap_conflicts = 200  # A leap that takes more was too far.
    leap_shrink = 8  # The stride is then divided by this, so that few leaps are wasted before the proof.
    step_conflicts = 500  # So often a descent looks at what the other workers have found.
    boosted_first_descent = 30_000  # This work finds a first solution, which the cores then follow.
    boosted_first_cores = 100_000  # The rounds double from this work.
    boosted_descent_share = (
        4  # It gets so many times the cores' work: on schedules, the descent ends most runs.
    )
    boosted_work_per_literal = 2  # Each round is longer by this, so that a large formula gets as far.
    cuts_first_turn = 30_000  # Each turn is longer by half.
    cuts_longest_turn = 4  # A turn that keeps gaining may take so many times its work.
    cuts_conflicts = 300  # So often it looks at what the other workers have found.

    # Large neighbourhoods
    lns_first_share = 0.1  # At first, this part of the variables is set free.
    lns_first_tables = 6  # On cost tables, it is so many variables.
    lns_work = 40_000  # A neighbourhood gets this at first.
    lns_table_work = 6000  # On cost tables, many small ones gain more.
    lns_more_work = (
        0.003  # Each that gains nothing adds this part, so they grow once the small ones are used up.
    )
    lns_wider = 1.1  # A way's neighbourhoods grow by this when one is solved.
    lns_narrower = 0.8  # Otherwise they shrink by this, which balances when seven in ten are solved.
    lns_easy = 4  # One is easy if its work fits so many times into what it was given.
    lns_haste = 4  # After an easy one, they grow by so many steps.
    lns_highs_reports = 30  # HiGHS gets its root, and a few dives.
    lns_highs_seconds = (
        0.4  # This limits a root that does not report, but not with one job, whose runs repeat.
    )

    def changed(self, changes: Iterable[tuple[str, object]]) -> Parameters:
        twin = copy(self)
        vars(twin).update(changes)
        return twin


def _vary(settings: str) -> None:
    names = [name for name, value in vars(Parameters).items() if isinstance(value, int | float)]
    for name, _, text in (setting.strip().partition("=") for setting in settings.split(",") if setting):
        if name not in names:
            raise Error(f"GMAXSAT_PARAMETERS: there is no parameter '{name}'{suggestion(name, names)}")
        try:
            setattr(Parameters, name, type(getattr(Parameters, name))(float(text)))
        except (ValueError, OverflowError):
            raise Error(f"GMAXSAT_PARAMETERS: '{name}' takes a number, not '{text}'") from None


_vary(os.environ.get("GMAXSAT_PARAMETERS", ""))
