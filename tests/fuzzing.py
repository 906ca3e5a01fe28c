"""Mutation fuzzing of every parser. For a long run: python -m tests.fuzzing SECONDS [PARSER...]"""

import random
import sys
import time
import tomllib

import gmaxsat
from gmaxsat.core.deadline import Stopped, time_limit
from gmaxsat.core.errors import InternalError
from gmaxsat.core.switches import Switches
from gmaxsat.modelers import answers, files, formats
from gmaxsat.modelers.data import sources
from gmaxsat.modelers.data.plain import plain
from gmaxsat.modelers.formats.comments import read_map
from tests import random_models
from tests.random_files import WRITERS, random_file
from tests.support import EXAMPLES, ROOT, parsed

SWITCHES = Switches({"max_ground_size": 20_000, "max_table_size": 20_000, "max_variable": 20_000})
CASES = tomllib.loads((ROOT / "tests/data/cases.toml").read_text("utf-8"))
MODELS = [
    path.read_text("utf-8")
    for path in sorted(EXAMPLES.glob("*.dsl"))
    if "--data" not in path.read_text("utf-8")
]
MODELS += [case["text"] for name, case in CASES.items() if name.endswith(".dsl")]
SAMPLES = {
    "json": ['{"a": [1, 2.5, -3e2, true, null, {"b": "é\\n"}], "c": {}}'],
    "toml": ['a = [1, 2.5, true]\nd = 2020-01-01\n[b]\nc = "é"\n[[e]]\nf = 1_0\n'],
    "csv": ['Title\n\nid;value;on\n007;"2,5";TRUE\nb; 1.000,25 ;false\n;;\n', 'a,b\n1,"x,""y"""\n2.5,\n'],
    "col": ["c x\np edge 3 2\ne 1 2\ne 2 3\n"],
    "edges": ["# x\n1 2\n2 3 0.5\n4\n"],
    "answer": [
        'c gmaxsat-map ["x", "binary", {"range": [0, 3, 1]}, [2, 3]]\no 3\ns OPTIMUM FOUND\nv 1 -2 3 0\n',
        "v 0101\n",
        '{"status": "optimal", "cost": 1.5, "values": {"x": 2, "y": [1, 2]}}',
    ],
}
PARSERS = [*WRITERS, "dsl", *SAMPLES]
PIECES = [
    *"0-+*~;:[](){}\"',.=<>#%\n\r\t \0\\hcpe",
    "-1",
    "9" * 30,
    "1e999",
    "2147483648",
    "..",
    " in ",
    " if ",
    "é",
    "\u00a0",
    "²",
    "true",
]


def mutated(rng, text):
    for _ in range(rng.choice((1, 1, 2, 4))):
        start = rng.randint(0, len(text))
        end = min(len(text), start + rng.choice((0, 0, 1, 1, 2, 5, 20)))
        other = rng.randint(0, len(text))
        piece = rng.choice(
            (
                "",
                rng.choice(PIECES),
                str(rng.randint(0, 9)),
                rng.choice(text.split() or [""]),
                text[other : other + 9],
            )
        )
        text = text[:start] + piece[:200] * rng.choice((1, 1, 1, 1, 2, 400)) + text[end:]
    data = text.encode(rng.choice(("utf-8",) * 8 + ("utf-16", "latin-1")), "replace")
    return data[: rng.randint(0, len(data))] if rng.random() < 0.05 else data


def sample(rng, parser):
    if parser == "dsl":
        return rng.choice(
            (rng.choice(MODELS), f"{random_models.DECLARATIONS} soft: {random_models.condition(rng, 2)[0]}")
        )
    return random_file(rng, parser)[0] if parser in WRITERS else rng.choice(SAMPLES[parser])


def read(parser, data):
    data = files.normalised(data, "fuzz")
    if parser == "answer":
        text, problem = files.as_text(data), parsed("var x: 0..2 var y: [(1, 2), (3, 4)]")
        values = answers.parse(text, problem, read_map(text, "fuzz")).values
        return values is None or answers.faults(problem, values) or problem.price(values)
    if parser in SAMPLES:
        return plain(sources.READERS[parser](files.as_text(data), SWITCHES), SWITCHES)
    return gmaxsat.solve(
        formats.parse(data, parser, "fuzz", SWITCHES), solver="oll", jobs=1, time_limit=0.2
    ).to_json()


def fuzz(parser, seed):
    """Whether the input was accepted. Anything but a result or a refusal is raised, with the input."""
    rng = random.Random(f"{parser} {seed}")
    data = mutated(rng, sample(rng, parser))
    try:
        with time_limit(20):
            read(parser, data)
    except (Exception, Stopped) as error:
        if isinstance(error, gmaxsat.Error) and not isinstance(error, InternalError):
            return not str(error)
        raise AssertionError(f"{parser} {seed}: {data[:3000]!r}") from error
    return True


if __name__ == "__main__":
    for name in sys.argv[2:] or PARSERS:
        end, count = time.process_time() + float(sys.argv[1]), 0
        while time.process_time() < end:
            fuzz(name, count := count + 1)
        print(name, count, "inputs", flush=True)
