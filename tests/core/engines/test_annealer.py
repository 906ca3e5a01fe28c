"""The price of every move, against the source's own pricing from scratch."""

import random
from array import array

import pytest

from gmaxsat.core.engines.local.annealer import NAMES, Annealer
from gmaxsat.core.engines.local.cooling import started
from gmaxsat.core.engines.local.moves import Structure
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.modelers.formats import dsl
from gmaxsat.modelers.model.model_source import ModelSource
from tests.kernel_models import large_model, tight_model
from tests.random_models import random_model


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
}


def moves_checked(text, rng):
    """The names of those that changed something."""
    problem = dsl.read(numbered(text).encode(), "model.dsl", Switches(), None)
    source = ModelSource(problem)
    if (invariants := source.invariants) is None or all(a == b for ((a, b), *_) in invariants.domains):
        return set()
    structure = Structure(invariants)
    moves, seen = structure.moves(), set()
    annealer, fresh = started(structure, moves, rng), Annealer(invariants, moves[:1], 0)
    for way in rng.choices(range(len(moves)), k=60):
        before = annealer.values_now()
        annealer.set_odds([int(at == way) for at in range(len(moves))])
        annealer.run(0, rng.choice((1e30, 1e30, 1.0, 1e-9)), 1.1, 5, rng.random() < 0.9)
        values = array("q", annealer.values_now())
        fresh.start_at(values)
        assert (annealer.cost, annealer.broken_count) == (fresh.cost, fresh.broken_count), (
            moves[way].name,
            text,
        )
        if annealer.values_now() != before:
            seen.add(moves[way].name)
            cost, _, broken = problem.price(problem.values_for(values))
            assert bool(broken) == bool(annealer.broken_count), (moves[way].name, text, values)
            assert broken or cost == annealer.cost + invariants.offset, (moves[way].name, text, values)
    return seen


@pytest.mark.parametrize("kind", MAKERS)
def test_each_move_is_priced_as_from_scratch(kind, seeds):
    seen = set()
    for seed in seeds(60):
        rng = random.Random(f"{kind} {seed}")
        seen |= moves_checked(MAKERS[kind](rng), rng)
    special = {"tour": NAMES[-6:-3], "schedule": NAMES[-3:], "grid": [*NAMES[:1], *NAMES[2:-6]]}
    assert seen >= set(special.get(kind, ["change"]))
