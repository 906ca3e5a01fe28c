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
    vast_model = 500_000  # A larger one's formula takes seconds and hundreds of megabytes, so it can wait.
    vast_model_wait = 3  # It waits for a first solution, but for no more than this work for each rule.
    largest_first_try = 1_500_000  # More literals are loaded only by workers, which can be stopped at once.
    warm_work = 500_000  # After this, a question goes to the portfolio, whose start takes about as long.
    lightest_kept_row = 30  # Larger weights in a row can take seconds to turn into clauses.
    hint_work = 1_000_000  # A hint that takes longer to repair saves nothing.
    hint_work_per_clause = 20  # This allows a few passes over a large formula.
    largest_unsupervised = 2000  # On a larger formula, a library may not hear the clock in time.
    literals_per_rule = 10  # It is roughly what a model's size comes to in its formula.

    # What a run says of itself
    values_copied_per_work = 10  # The nearest plan is kept so seldom that copying it takes a small share.
    work_between_states = 100_000  # A profile samples the annealing so often.
    conflicts_per_sample = 10  # It samples one in so many of the kernel's conflicts.
    shortage_wait = 700_000  # A model with no solution after this work is searched for a shortage.
    shortage_wait_per_rule = 10  # A large one waits longer, since that search starts in Python.
    shortage_work = 2_000_000  # Its programs get so much.

    # Proofs
    certificate_work = 20_000  # A prover says no more often how far its proof has got.
    certificate_work_per_core = 20  # That takes longer with each core, and so it waits longer.
    most_proved_straight = 64  # The OUP of a group takes a step for each pair of its clauses.
    relaxed_conflicts = 100  # So often the prover with the relaxation looks at what the others have found.

    # Narrow methods, which stay only while a race without them shows that they pay
    knapsack = True  # One row is solved by dynamic programming.
    dives_on_fixed_charges = True  # HiGHS first gets what the relaxation's choice of capacities leaves.
    hardens_covers = True  # The weighting search takes the clauses of a cover as hard.

    # The plan
    most_arcs_in_formula = 40_000  # Longer sequences are never proved, so all cores anneal.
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
    share_when_cold = 0.25  # A worker that warms up starts with this part of its share.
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
    most_tasks_by_energy = 150  # On more tasks, one check of a resource's windows takes too long.
    overload_share = 0.01  # Each resource's checks get so many times all the kernel's work.
    overload_refund = 10.0  # A check that finds a conflict earns so many times what it took.
    most_cells_as_clauses = 30_000  # A larger table gets a propagator, which needs no literal for each row.
    most_listed_cells = 128  # A column of a table with more values gets no literals for them.
    most_translated_cells = 50_000  # On a larger table, the annealing would take seconds to start, and crawl.
    fewest_grouped_values = (
        3  # So many values of one variable in a sum become one integer, whose bounds say more.
    )
    listing_work = 500_000  # A listing that takes longer for one solution hands over to the portfolio.
    is_search_fixed = False  # The model's own search runs alone, if it has one.
    strategy_share = 0.4  # The model's own search gets so many times the work of the choice by activity.

    # The relaxation
    relaxation = False  # The kernel's search has the linear program inside it.
    relaxation_share = 4.0  # It gets so many times the work of all other propagation.
    relaxation_refund = 8.0  # A node that it refutes earns it so many times what that took.
    relaxation_root_work = 3_000_000  # After this, the search starts though the root is not solved.
    cut_rounds = 30  # Later rounds seldom raise the bound, and each makes every node slower.
    fractional_share = 1.0  # Branching on fractions gets so many times the work of the choice by activity.
    most_table_columns = 100_000  # With more cells of tables, the first relaxation alone takes too long.
    most_relaxed_cells = 20_000  # A larger table constraint is left out of it.
    most_value_columns = 16  # An integer with gaps gets a column for each value, if it has no more.
    clique_effort = 30_000_000  # These steps of a compiled loop take a fraction of a second.
    highs_iteration_work = 50  # HiGHS counts no work, so each of its iterations stands for this.
    dive_reports = 250  # What a dive leaves gets its root, and a short search.
    dive_spare_columns = (0.3, 1)  # In turn, so many more stay free for each that the relaxation uses.
    dive_promise = 4  # It asks for so many times its share, since it has nothing to show until it ends.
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
    lns_model_work = 10_000  # On a model, they share a short run with more kinds.
    lns_table_work = 6000  # On cost tables, many small ones gain more.
    lns_more_work = (
        0.003  # Each that gains nothing adds this part, so they grow once the small ones are used up.
    )
    lns_wider = 1.1  # A way's neighbourhoods grow by this when one is solved.
    lns_narrower = 0.8  # Otherwise they shrink by this, which balances when seven in ten are solved.
    lns_alone_per_literal = (
        10  # The kernel first has this work alone, since the other solvers take long to load.
    )
    lns_steps_before_leaps = 3  # A neighbourhood that gives so many solutions in a row has far to go.
    lns_easy = 4  # One is easy if its work fits so many times into what it was given.
    lns_haste = 4  # After an easy one, they grow by so many steps.
    lns_highs_reports = 30  # HiGHS gets its root, and a few dives.
    lns_highs_seconds = (
        0.4  # This limits a root that does not report, but not with one job, whose runs repeat.
    )

    # Simplifying and lowering
    shared_sum_terms = 4  # A shorter sum of a FlatZinc file is written out wherever it is used.
    shared_sum_uses = 2  # So is one that fewer constraints use.
    simplify_rounds = 8  # Units that are still left after these stay as clauses.
    mostly_unused = 100_000  # With so many variables beyond the literals, the gaps are closed first.
    parts_batch = 600  # Smaller components share a part, since each part has a cost of its own.
    network_cells = 5_000_000  # Python lists of more take seconds to fill.
    network_hidden_values = 1300  # This allows six values in each of four domains.
    network_sparse = 10  # With so many hidden values for each clause, clauses are the better form.
    elimination_steps = 3000  # So many take about a millisecond for one variable.
    product_cases = 16  # A factor with more values is split into bits, unless the product is small.
    small_product = 30_000  # Cases times values are about the clauses that going by cases takes.
    times_per_task = 30  # A check at every time propagates better, while the times are few.
    tasks_in_pairs = 300  # The pairs of more take longer to load than a profile takes to schedule them.
    widest_enumerated = 2000  # An inequality takes a clause for each value, and bits a few dozen.
    crowded_values = 1_500_000  # With so many values in all, a literal for each would fill the memory.
    widest_when_crowded = 32  # Wider integers then become bits.
    oup_compared_in_pairs = 40  # That is quadratic, so more clauses are left to propagation.
    widest_in_steps = 100  # A core-guided solver may need a call for each step, so more become bits.
    swelling = 20  # A formula that lowering swells by more times is mostly ladders.
    small_lowered = 100_000  # So many literals take a fraction of a second to make.
    small_tree = 40  # With fewer clauses for each literal of a row, no other encoding is tried.
    sizes_in_arithmetic = 7  # Weights that people choose have fewer bit lengths.
    largest_lowered_row = 150_000  # A row that would take more clauses gets adders.
    largest_lowered_rows = 3_000_000  # The rows share so many clauses, by their lengths.
    largest_counter = 4_000_000  # With more literals times its limit, a counter takes too much memory.
    largest_tree = 150_000  # A limit that would take more clauses gets adders.
    at_most_one_in_pairs = 16  # Up to here pairs are few, and need no new variable.
    per_commander = 6  # Larger squads take more pairs, and smaller ones more levels.

    # The oracles
    slice_conflicts = 2000  # These take some tens of milliseconds, after which the clock is heard.
    slice_propagations = 200_000  # So do these.
    cadical_fewest_conflicts = 100  # CaDiCaL is slow to take a search up again.
    hard_call = 1900  # After so many conflicts in one call, CaDiCaL takes over.
    hard_run = 15_000  # After so many in all, loading the clauses again is cheap beside them.
    cadical_most_assumed = 20_000  # CaDiCaL makes them all again after each restart, and the kernel does not.
    values_in_pairs = 8  # A sum propagates more values of a domain with fewer visits.

    # Cores, and the papers' solvers
    minimise_few_conflicts = 100  # Most literals of a core go in this cheap pass.
    minimise_conflicts = 1000  # The rest get one dearer try.
    probing_work = 150_000  # This is a small part of any run that needs the cliques.
    largest_exact_graph = 400  # On more literals, the steps run out before the first clique.
    exact_clique_steps = 20_000  # After these, the cliques are found greedily.
    helper_work_per_core = 200_000  # The main search cannot end while a helper holds a core.
    most_helpers = 31  # One search cannot find cores for more.
    smallest_sent_core = 4  # A smaller one is not worth the round trip.
    wpm3_core_work = 30_000  # Minimising a core for longer gains little.
    wpm3_soft_per_core = 100  # Hardening reads all soft constraints, so with many it waits for cores.
    oup_conflicts_per_group = 2000  # A group that needs more is left to the last rung.
    oup_work = 2_000_000  # Each rung that searches gets this, unless the check is exact.
    oup_work_earned = 100  # Each clause of a settled group earns what an easy one takes.
    novelty_flips = 100_000  # A small formula has stopped improving by then.
    novelty_work = 300_000  # A starting bound then takes a fraction of a second on large formulas too.

    # Branch and bound, and listing near a relaxation
    slice_work = 2000  # The clock is then heard every 2 ms, and the calls cost next to nothing.
    bnb_flips_per_variable = 200  # These give a first upper bound.
    bnb_walk_work = 50_000  # This caps them on large formulas.
    bnb_largest_walked = 300_000  # Setting a walk up on more takes longer than a first dive.
    bnb_arity = 10  # Wider tables are better left as clauses.
    bnb_shallow = 16  # A tree that is less deep ends within seconds, though no bound shows it.
    bnb_most_promise = 16  # It then asks for at most so many times its share.
    bnb_judged_from = 1000  # After fewer conflicts, the depth says nothing.
    bnb_most_ties = 30  # Rounded costs with no pattern have hardly any; each takes a descent.
    dive_call_work = 20  # Python takes this around a dive.
    dive_returning = 12  # Dives get longer while returning to nodes takes one part in so many.
    most_open_nodes = 200_000  # These take about a hundred megabytes.
    diffusion_wait = 10_000  # The search gets this before costs are diffused: about what that takes.
    diffusion_cells_per_work = 4  # It gets one more unit for so many cells.
    diffusion_bits = 10  # With these, a cost can be spread over a few hundred tables.
    diffusion_passes_judged = 10  # Single passes gain too unevenly to judge.
    diffusion_stalled = 1e-4  # It ends when those gain less than this part of the costs.
    diffusion_worthwhile = 5  # Its nodes are slower, so it stays only if it closes one part in so many.
    knapsack_states = 500_000  # Beyond these, the memory is better left to the other engines.
    few_rows_first_step = 16  # The first round pays for the flip at this rank, among those with a price.
    few_rows_growth = 3  # The work grows by this from round to round.
    few_rows_trifle = 1000  # A round that takes less says nothing of the next.
    few_rows_least_round = 100_000  # Any round may take this.
    few_rows_leap = 200  # A round that takes so many times the longest has met many flips with no price.

    # Local search on formulas
    bandit_memory = 0.95  # A way's record fades by this with each new entry.
    bandit_floor = 0.1  # Every way keeps this part of the mean share, since what pays keeps changing.
    sls_flips_per_variable = 20_000  # It stops after these, with neither a time limit nor a number of flips.
    sls_work = 5_000_000  # These are the few seconds that the manual promises.
    sls_work_before_sat = 300_000  # If a walk finds no solution by then, a SAT solver is the better bet.
    weighting_patience = 10_000  # So much work with no better solution ends a first run.
    weighting_patience_growth = 1.25  # Each run is more patient by this.
    weighting_literals_per_work = 8  # This keeps the offering of solutions to a small share.

    # Annealing
    near_places = 10  # Optimal tours seldom join a place to one beyond so many nearest.
    longest_swept_line = 10_000  # On more cells, a move along the whole line outlasts a slice of work.
    most_arrays = 12  # Each has its own kinds of move, and the bandit must try them all.
    most_random_values = 8  # With more, steps to a near value are tried too.
    round_growth = 3  # All earlier rounds then take half as long as the last.
    strict_trials = 2  # Strict cycles must win so many, since it is in long ones that loose weights pay.
    last_round_end = 0.93  # It takes this part of the time left, so its result can still be polished.
    slices_per_look = 3  # So often the odds and the weights are brought up to date.
    least_cycle = 30_000  # A shorter cycle is a plain descent.
    cycle_work_per_variable = 40  # So is one with less for each variable.
    repair_first_slices = 150  # After these, a repair tries another temperature.
    repair_growth = 1.2  # In a repair, a broken rule's weight grows by this.
    repair_period = 200  # It does so after each so many moves.
    repair_fading = 0.9  # All weights fade by this after each slice, or they would only grow.
    repair_focus = 0.9  # A repair mostly moves what the broken rules blame.
    weight_growth = (
        1.05  # With the next two, a rule's weight holds if it is broken a few percent of the time.
    )
    weight_period = 1000  # Weights grow after each so many moves.
    weight_fading = 0.98  # They fade by this at each look.
    cooling_focus = 0.1  # This share of the moves starts from each broken rule.
    most_broken = 5  # With more broken rules at the start of a cycle, the weights do not fade.
    far_out = 20  # With more than these, they grow quickly, as they do at the end of a cycle.
    pressed_period = 50  # They then grow after each so many moves.
    first_hardness = 5  # A weight of fewer temperatures wrecks the solution before it has grown.
    strict_hardness = 1000  # At so many times the widest cost, no rule breaks.
    hot_climbing = 0.012  # A cycle starts where it climbs this part of what a random walk does.
    cold_climbing = 0.00008  # It ends where it climbs this part.
    probe_cooling = 0.7  # The quick cooling that finds those takes steps of this size.
    price_to_heat = 6  # A fixed cost of more temperatures seldom changes hands.
    frozen = 0.1  # At this temperature, no whole cost is ever climbed.
    settling = 0.94  # From this part of a cycle on, it freezes and the weights only grow.
    overtime = 1.5  # A cycle may take so many times its length while rules are still broken.
    anneal_most_promise = 1.5  # It asks for so many times its share while it improves.
    anneal_fresh = 3  # That holds until its work is so many times what it was at its last gain.
    anneal_least_promise = 0.2  # Once it has found a best solution, it never asks for less.
    anneal_fruitless_promise = 0.08  # Until then it may, since its moves may not suit the model at all.

    # Routes
    route_heat = 2.0  # A cycle starts at so many times the price of a usual leg.
    route_work_per_stop = 40_000  # A cycle with less starts cooler, by the root of its share of this.
    route_cooling = 60  # It ends at so many times less.
    stops_ruined = 10  # A ruin takes out so many on average (Christiaens and Vanden Berghe).
    longest_string = 10  # It takes no more from one route.
    near_stops = 24  # A stop is first tried in the routes of so many of its nearest.

    # Shops
    most_modes = 200  # A tabu step looks at all of them, for each critical task.
    tabu_steps = 3000  # A walk takes so many.
    tabu_tenures = (
        3,
        12,
    )  # A move may not be undone for a number of steps in this range, or up to twice as many.
    tabu_returns = 0.3  # This share of the walks starts from the best schedule.
    tabu_thrift = 1.0  # In a step, a unit of a machine's time counts as up to so many of delay.
    thinning_share = 0.3  # This share of the walks first anneals towards less of the machines' time.
    thinning_moves = 30_000  # That takes about as long as the walk.
    thinning_thrift = 0.3  # A unit of that time then counts as up to so many of the makespan.
    thinning_heat = 0.02  # The temperature is this part of a usual task's length.

    # Graphs and flows
    most_vertices = (
        3000  # Kempe chains keep a number for each pair of variables, as tabu search does of tasks.
    )
    most_colours = 256  # They also keep the price of each value.
    graph_heat = 2.0  # A cycle starts at so many times what the tables of a vertex cost.
    graph_cooling = 22  # It ends at so many times less.
    flow_headroom = 64  # The potentials of a flow stay within so many times the widest cost.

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
