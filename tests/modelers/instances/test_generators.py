import hashlib
from itertools import islice
from pathlib import Path

import networkx
import pytest

import gmaxsat
from gmaxsat import generate


def test_maxcsp_has_its_density_and_tightness():
    functions = generate.maxcsp(15, 5, 50, 72, seed=1).functions
    assert len({function.scope for function in functions}) == len(functions) == 53
    assert {len(function.costs) for function in functions} == {18}
    assert [f.scope for f in generate.maxcsp_on(networkx.path_graph("abc"), 3, 50).functions] == [
        (0, 1),
        (1, 2),
    ]


@pytest.mark.parametrize("percent", [0, 45, 75, 100])
def test_qcp_givens_never_clash(percent):
    grid = generate.qcp(10, percent, seed=1).grid
    lines = [[colour for colour in line if colour >= 0] for line in (*grid, *zip(*grid))]
    assert sum(map(len, lines)) == 2 * percent
    assert all(len(set(line)) == len(line) for line in lines)


@pytest.mark.parametrize(
    "arguments, digest",
    [
        ("maxcsp 8 3 50 50", "2d27385e572b"),
        ("qcp 6 50", "51e028fc6646"),
        ("crafted 8 20 3", "e81a5bdff9ac"),
        ("wbo 9 12 4 9", "3b2d9560f09d"),
    ],
)
def test_a_seed_always_gives_the_same_file(arguments, digest, cli):
    first, other = (cli("generate", *arguments.split(), "--seed", seed).out for seed in (1, 2))
    assert hashlib.sha256(first.encode()).hexdigest()[:12] == digest
    assert first != other and ("seed=1" in first or "qcp" in arguments)


@pytest.mark.parametrize(
    "make, message",
    [
        (lambda: generate.crafted(50, 1000, 1), "unsatisfiable"),
        (lambda: generate.crafted(2, 1, 1), "3 or more"),
        (lambda: generate.maxcsp(5, 3, 120, 50), "percentage"),
        (lambda: generate.maxcsp(10**6, 9, 50, 50), "limit"),
        (lambda: generate.qcp(0, 50), "1 or more"),
        (lambda: generate.wbo(3, 5, 4, 1), "at least 4"),
    ],
)
def test_impossible_parameters_get_a_message(make, message):
    with pytest.raises(gmaxsat.Error, match=message):
        make()


def test_a_family_is_lazy():
    orders = [
        square.order for square in islice(generate.family(generate.qcp, [3, 4, 10**6], 50, seeds=range(2)), 4)
    ]
    assert orders == [3, 3, 4, 4]


def test_the_command_sweeps_into_a_folder(folder, cli):
    assert cli("generate", "scale-free", 8, 2, 3, "40,60", "--count", 2, "-o", "out").code == 0
    assert [gmaxsat.solve(path).status for path in Path("out").glob("scale-free-8-2-3-?0-seed?.wcsp")] == [
        "optimal"
    ] * 4
