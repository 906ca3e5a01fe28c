"""The price of every move, against the source's own pricing from scratch."""

import random
from array import array
from itertools import combinations, pairwise

import pytest

from gmaxsat.core.engines.local.annealer import NAMES, Annealer
from gmaxsat.core.engines.local.cooling import Cooling, started
from gmaxsat.core.engines.local.moves import Move, Structure
from gmaxsat.core.runtime.options import Options
from gmaxsat.core.runtime.parameters import Parameters
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.core.search import Search, run
from gmaxsat.modelers.answers import faults
from gmaxsat.modelers.formats import dsl
from gmaxsat.modelers.model.model_source import ModelSource
from tests.kernel_models import large_model, tight_model
from tests.random_models import random_model
from tests.sequence_models import Maker


def grid_model(rng):
    lines, places = rng.randint(2, 4), rng.randint(10, 20)
    rules = [
        'hard [n in ns]: count(x[n, d] != "-" for d in ds) <= 7',
        'hard [d in ds]: count(x[n, d] == "a" for n in ns) <= 1',
        'hard [n in ns, d in ds if d > 0]: x[n, d - 1] == "b" -> x[n, d] not in ["a"]',
        'hard [n in ns]: x[n, n] != "b" and not y[n, n + 1]',
        'hard [n in ns]: regular(x[n], [(0, "-", 0), (0, "a", 1), (1, "a", 1), (1, "b", 0)], 0, [0])',
        "soft [n in ns, d in ds if d > 0] weight 1 + d % 3: x[n, d] == x[n, d - 1] <-> y[n, d]",
        'soft [d in ds] weight 2: any(x[n, d] == "b" and y[n, d] for n in ns)',
        'minimize [d in ds] weight 5: max(0, 2 - count(x[n, d] != "-" for n in ns))',
        "maximize [n in ns]: distinct(x[n])",
        "hard: all_different(seat)",
        "minimize [n in ns if n > 0]: [[(3 * a + b * b) % 7 for b in 0..4] for a in 0..4][seat[n]][seat[n - 1]]",
    ]
    return f"""
    let ns = range({lines})
    let ds = range({places})
    var x[ns, ds]: ["-", "a", "b"]
    var y[ns, ds]: bool
    var seat[ns]: 0..4
    """ + "\n".join(rng.sample(rules, rng.randint(3, 8))).replace(" [n in", " r[n in").replace(
        " [d in", " r[d in"
    )


def tour_model(rng):
    size = rng.randint(3, 12)
    distances = [[rng.randint(0, 30) for _ in range(size)] for _ in range(size)]
    rule = rng.choice(
        ["", "hard: next[0] != 1", "soft weight 9: next[next[1]] == 0", "hard: next[1] < next[2]"]
    )
    return f"""var next[range({size})]: range({size})
    hard: circuit(next)
    minimize leg[i in range({size})]: {distances}[i][next[i]]
    {rule}"""


def schedule_model(rng):
    size = rng.randint(2, 7)
    lengths = [f"{rng.randint(0, 4)}{rng.choice(['', '', f' * on[{i}]'])}" for i in range(size)]
    starts = [f"t[{i}]{rng.choice(['', '', ' + 2'])}" for i in range(size)]
    tasks = f"[{', '.join(starts)}], [{', '.join(lengths)}]"
    rules = [
        f"hard: no_overlap({tasks})",
        f"hard: cumulative({tasks}, {[rng.randint(0, 3) for _ in starts]}, 2 + on[0])",
        f"hard: t[0] + {rng.randint(-1, 3)} + {rng.randint(0, 2)} * on[1] <= t[1]",
        "hard: t[1] < 3 or t[1] > 6",
        "minimize: max(t)",
        f"soft run[i in range({size})] weight 4: on[i] and t[i] < 7",
    ]
    declarations = f"var t[range({size})]: 0..{rng.randint(5, 30)}\nvar on[range({size})]: bool\n"
    return declarations + "\n".join([rules.pop(rng.randrange(2)), *rng.sample(rules, 4)])


def routes_model(rng):
    text = Maker(rng, rng.randint(2, 14), rng.randint(1, 3)).model(most_rules=8)[0]
    usual = [
        "hard served[s in stops]: any(s in r for r in route)",
        "soft visited[s in stops] weight 9: any(s in r for r in route)",
        "hard carried[v in vans]: sum(load[s] for s in route[v]) <= 12",
        "hard in_time[s in stops]: times(route, step, opens, depot)[s] <= 20",
        "minimize driving[v in vans]: sum(way[a][b] for (a, b) in legs(route[v], depot, depot))",
    ]
    return text + "\n".join(rng.sample(usual, 3))


def pushed_model(rng):
    """Routes as one tour, with a copy of the depot for each van."""
    vans, size, relation = rng.randint(1, 3), rng.randint(5, 10), rng.choice((">=", "=="))
    way = [[rng.randint(0, 9) for _ in range(size)] for _ in range(size)]
    rules = [
        f"hard r[i in nodes]: next[i] >= {vans} -> begin[next[i]] {relation} begin[i] + way[i][next[i]]",
        "hard: next[1] != 2",
        "minimize: max(begin)",
        "soft weight 3: load[4] < 4",
    ]
    return f"""let nodes = range({size})
    let way = {way}
    var next[nodes]: nodes
    var load[i in nodes]: 0..(0 if i < {vans} else {rng.randint(5, 20)})
    var begin[i in nodes]: {rng.randint(0, 2)}..{rng.randint(10, 60)}
    hard: circuit(next)
    hard r[i in nodes]: next[i] < {vans} or load[next[i]] >= load[i] + {[rng.randint(0, 4) for _ in way]}[next[i]]
    minimize leg[i in nodes]: way[i][next[i]]
    """ + "\n".join(rng.sample(rules, 2))


def shop_model(rng):
    """Its changeovers need not keep the triangle inequality."""
    size, is_plain = rng.randint(3, 9), rng.random() < 0.4
    spans = [[rng.randint(1, 5) for _ in range(3)] for _ in range(size)]
    changes = [[rng.choice((0, 0, 1, 9)) for _ in range(size)] for _ in range(size)]
    starts, lengths = "[t[i] for i in ids]", "[spans[i][m] * (on[i] == m) for i in ids]"
    rules = [
        f"hard r[m in 0..2]: no_overlap({starts}, {lengths}, {changes})",
        f"hard r[m in 0..2]: no_overlap({starts}, {lengths})",
        f"hard r[m in 0..2]: no_overlap({starts} + [4 + m, 15], {lengths} + [3, 2 * m])",
    ]
    extras = [
        "minimize r[i in ids] weight i: max(0, end(i) - 2 * i)",
        "soft r[i in ids] weight 3: end(i) <= 9",
        "hard: count(on[i] == 0 for i in ids) <= 2",
        "hard: t[1] < 3 or t[1] > 6",
        "soft: p and on[0] == 1",
    ]
    return f"""let ids = range({size})
    let spans = {spans}
    var t[ids]: {rng.randint(0, 2)}..{rng.choice((12, 30, 200))}
    var on[ids]: 0..{rng.choice((2, 3))}
    var p: bool
    let end(i) = t[i] + sum(spans[i][m] * (on[i] == m) for m in 0..2)
    hard r[i in ids if i % 3 > 0]: end(i - 1) <= t[i]
    minimize: max(end(i) for i in ids)
    {rng.choice(rules[:2] if is_plain else rules)}
    """ + "\n".join(rng.sample(extras, 0 if is_plain else 2))


def graph_model(rng):
    size, colours = rng.randint(5, 12), rng.randint(3, 6)
    pairs, table = list(combinations(range(size), 2)), [rng.randint(0, 9) for _ in range(3 * colours)]
    return f"""var x[range({size})]: 1..{colours}
    hard r[(a, b) in {rng.sample(pairs, 6) + list(pairwise(range(size)))}]: x[a] != x[b]
    minimize r[(a, b) in {rng.choices(pairs, k=2 * size)}] weight a - 2: {table[:colours]}[abs(x[a] - x[b])]
    minimize r[(a, b) in {rng.sample(pairs, 3)}]: {table}[2 * x[a] + x[b] - 3]
    {rng.choice(("", "hard: x[0] != 2", "soft: x[0] + x[1] + x[2] < 7"))}"""


def league_model(rng):
    teams, first = rng.choice((4, 6, 8)), rng.randint(0, 1)
    return f"""let ts = {first}..{teams - 1 + first}
    let rs = range({teams - 1})
    var meets[ts, rs]: ts
    var home[ts, rs]: bool
    hard r[t in ts, d in rs]: meets[t, d] != t
    hard r[t in ts, u in ts if t < u, d in rs]: meets[t, d] == u <-> meets[u, d] == t
    hard r[t in ts]: all_different(meets[t])
    hard r[t in ts, d in rs]: home[t, d] != home[meets[t, d], d]
    soft r[t in ts, d in rs if d > 0] weight 1 + t: home[t, d] != home[t, d - 1]
    minimize r[t in ts]: meets[t, 0] * meets[t, 1]"""


def numbered(text):
    lines = (line.strip() for line in text.splitlines())
    return "\n".join(line.replace(" r[", f" r{at}[") for at, line in enumerate(lines))


MAKERS = {
    "nested": lambda rng: random_model(rng, weights=("1", "3", "0", "-2", "0.25", "1000003"))[0],
    "large": lambda rng: large_model(rng)[0],
    "tight": lambda rng: tight_model(rng)[0],
    "grid": grid_model,
    "tour": tour_model,
    "schedule": schedule_model,
    "routes": routes_model,
    "pushed": pushed_model,
    "shop": shop_model,
    "graph": graph_model,
    "league": league_model,
}


OWN_MOVES = {
    "grid": "change repair hand_over swap_along swap_across swap_twice fill rotate relocate chain relabel "
    "vacate attract replace",
    "tour": "reverse move_short move_long",
    "schedule": "step reinsert swap_times reshape",
    "routes": "ruin exchange_tails swap_routes shift_stop",
    "pushed": "ruin exchange_tails shift_stop",
    "shop": "move_any swap_tasks shift_job tabu",
    "graph": "kempe recolour mirror",
    "league": "swap_hosts swap_teams swap_teams_partly swap_rounds",
}


def moves_checked(text, rng):
    """The names of those that changed something."""
    problem = dsl.read(numbered(text).encode(), "model.dsl", Switches(), None)
    source = ModelSource(problem)
    if (invariants := source.invariants) is None or not (
        moves := (structure := Structure(invariants)).moves()
    ):
        return set()
    annealer, seen = started(structure, moves, rng, Parameters()), set()
    fresh = Annealer(structure.shop.rest if structure.shop else invariants, moves[:1], 0)
    if invariants.routes:
        fresh.add_routes(invariants.routes)
    for way in rng.choices(range(len(moves)), k=60):
        before = annealer.values_now()
        annealer.set_odds([int(at == way) for at in range(len(moves))])
        annealer.run(0, rng.choice((1e30, 1e30, 1.0, 1e-9)), 1.1, 5, rng.random() < 0.9)
        values = array("q", annealer.values_now())
        if faults(problem, named := problem.values_for(values)):  # A task may pass the end of its domain.
            assert annealer.broken_count, (moves[way].name, text, values)
            continue
        assert not structure.league or structure.league.is_whole(values)
        fresh.start_at(values[:])
        assert (annealer.cost, annealer.broken_count) == (fresh.cost, fresh.broken_count), (
            moves[way].name,
            text,
        )
        if annealer.values_now() != before:
            seen.add(moves[way].name)
            cost, _, broken = problem.price(named)
            assert not problem.sequences or problem.numbers_for(named) == list(values), (
                moves[way].name,
                text,
            )
            assert bool(broken) == bool(annealer.broken_count), (moves[way].name, text, values)
            assert broken or cost == annealer.cost + invariants.offset, (moves[way].name, text, values)
    return seen


@pytest.mark.parametrize("kind", MAKERS)
def test_each_move_is_priced_as_from_scratch(kind, seeds):
    seen = set()
    for seed in seeds(60):
        rng = random.Random(f"{kind} {seed}")
        seen |= moves_checked(MAKERS[kind](rng), rng)
    assert seen >= set(OWN_MOVES.get(kind, "change").split())


def test_chains_alone_keep_the_graph_and_its_prices(seeds):
    alone = 0
    for seed in seeds(60):
        rng = random.Random(seed)
        problem = dsl.read(numbered(graph_model(rng)).encode(), "m.dsl", Switches(), None)
        search = Search(source := ModelSource(problem), Options())
        cooling = Cooling(search, structure := Structure(source.invariants), rng, None)
        if structure.suits_chains_alone and run(search, lambda _: cooling.repair(), 20_000):
            for _ in range(10):
                cooling.annealer.run(0, rng.choice((1e30, 3.0)), 1, 5, True)
                price = problem.price(problem.values_for(array("q", cooling.annealer.values_now())))
                assert (price.cost, price.broken_hard) == (
                    cooling.annealer.cost + source.invariants.offset,
                    [],
                )
            alone += 1
    assert alone > len(seeds(60)) // 3


def test_every_kind_of_move_is_checked():
    assert set(" ".join(OWN_MOVES.values()).split()) == set(NAMES)


def test_the_outlooks_let_every_chain_through_that_lowers_the_cost(seeds):
    """With no heat, chains must end where no single variable has a better value."""
    for seed in seeds(30):
        rng = random.Random(seed)
        problem = dsl.read(numbered(graph_model(rng).rpartition("\n")[0]).encode(), "m.dsl", Switches(), None)
        annealer = started(
            Structure(ModelSource(problem).invariants), [Move("kempe", None, 1, 99)], rng, Parameters()
        )
        annealer.run(3000, 1e-9, 1, 1, True)
        values = problem.values_for(array("q", annealer.values_now()))
        cost, _, broken = problem.price(values)
        for name, domain in problem.possible_values().items() if not broken else ():
            others = (problem.price(values | {name: value}) for value in domain)
            assert all(other.cost >= cost for other in others if not other.broken_hard)
