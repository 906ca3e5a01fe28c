"""Mutation fuzzing of every parser. For a long run: python -m tests.fuzzing SECONDS [PARSER[,PARSER]...]"""

import bz2
import faulthandler
import gzip
import itertools
import lzma
import random
import re
import signal
import sys
import tempfile
import time
import tomllib
import traceback
from collections import Counter, defaultdict
from contextlib import nullcontext
from pathlib import Path

import gmaxsat
from gmaxsat.core.runtime.deadline import Stopped
from gmaxsat.core.runtime.errors import InternalError
from gmaxsat.core.runtime.switches import Switches
from gmaxsat.modelers import answers, formats
from gmaxsat.modelers.data import files
from gmaxsat.modelers.data import gathering as sources
from gmaxsat.modelers.formats import answer_files
from gmaxsat.modelers.formats.comments import read_map
from tests import random_models
from tests.random_files import WRITERS, random_file
from tests.random_flatzinc import random_flatzinc
from tests.support import EXAMPLES, ROOT, eager_forecasts, parsed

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
    "toml": [
        'x.y."z" = {a = 0x1f, b = [[1e3], []]} # c\ns = """a\n\\""""\nt = \'\'\'[\'\'\'\n',
        'a = [1, 2.5, true]\nd = 2020-01-01\n[b]\nc = "é"\n[[e]]\nf = 1_0\n',
    ],
    "csv": [
        "```csv\nname,h\n,kg\na,１．５\nb,2\nTotal,3.5\n```\n",
        "sep=|\na|b\n1 000|.5e+3\n",
        'Title\n\nid;value;on\n007;"2,5";TRUE\nb; 1.000,25 ;false\n;;\n',
        'a,b\n1,"x,""y"""\n2.5,\n',
    ],
    "col": ["c x\np edge 3 2\ne 1 2\ne 2 3\n"],
    "edges": ["source,target\na,b\nb;c % d\n", "# x\n1 2\n2 3 0.5\n4\n"],
    "graphml": [
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">\n'
        '<node id="1"/><node id="b"/>\n<edge source="1" target="b"/></graph></graphml>'
    ],
    "answer": [
        'c gmaxsat-map ["x", "binary", {"range": [0, 3, 1]}, [2, 3]]\no 3\ns OPTIMUM FOUND\nv 1 -2 3 0\n',
        "v 0101\n",
        'variable,value,value 2\nx,1,2\ny,"[1, 2]","[3, 4]"\nx1,TRUE,false\n',
        "o 2\nv x1 -x2\nv ~x3\no 1\nv -x1 x2 x3\ns SATISFIABLE\n",
        'c gmaxsat-map ["y", "direct", [[1, 2], [3, 4]], [4, -5]]\nv 1 2\nv 4 0\n',
        '{"status": "optimal", "cost": 1.5, "values": {"x": 2, "y": [1, 2]}}',
    ],
}
PARSERS = [*WRITERS, "dsl", "fzn", *SAMPLES]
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
    "9" * 4400,
    "[" * 600 + "]" * 600,
    "9223372036854775808",
    "4294967296",
    "1e-999",
    "1..1e12",
    "[1..1e12]",
    "\u2028",
    "\x1c",
    "٣",
    "İ",
]
WORDS = sorted({word for text in MODELS for word in re.findall(r"[a-z_]+\(?|[-<>=!.*/%]+", text)})
ANSWERED = [
    parsed("var x: 0..2 var y: [(1, 2), (3, 4)]"),
    formats.parse(b"h 1 2 0\n3 -3 4 0\n", "wcnf", "fuzz", SWITCHES),
    formats.parse(b"min: +1 x1 +2 x2 x3 ;\n+1 x1 +1 x2 >= 1 ;", "opb", "fuzz", SWITCHES),
]
LONGEST_SECONDS = 10


def mutated(rng, text, words):
    for _ in range(rng.choice((1, 1, 1, 2, 4))):
        start = rng.randint(0, len(text))
        end = min(len(text), start + rng.choice((0, 0, 1, 1, 2, 5, 20)))
        tokens = list(re.finditer(r"\w+|[^\w\s]+", text))
        if tokens and rng.random() < 0.5:  # a whole token for another keeps more of the syntax
            start, end = rng.choice(tokens).span()
        other = rng.randint(0, len(text))
        piece = rng.choice(
            (
                "",
                rng.choice(PIECES),
                str(rng.randint(0, 9)),
                rng.choice(words or text.split() or [""]),
                rng.choice(tokens)[0][:200] if tokens else "",
                text[other : other + 9],
                rng.choice(text.splitlines(True) or [""])[:200],
            )
        )
        text = text[:start] + piece * rng.choice((1,) * 12 + (2, 2, 400 * (len(piece) < 50))) + text[end:]
    return text


def saved(rng, text):
    data = text.encode(rng.choice(("utf-8",) * 18 + ("utf-16", "latin-1")), "replace")
    if rng.random() < 0.02:
        data = rng.choice((gzip.compress, bz2.compress, lambda data: lzma.compress(data, preset=0)))(data)
    if rng.random() < 0.05:
        at = rng.randint(0, len(data))
        data = data[:at] + rng.choice((b"", rng.randbytes(1) + data[at + 1 :], b"\0"))
    return data


def sample(rng, parser):
    if parser == "fzn":
        return random_flatzinc(rng).text
    if parser == "dsl":
        return rng.choice(
            (rng.choice(MODELS), f"{random_models.DECLARATIONS} soft: {random_models.condition(rng, 2)[0]}")
        )
    return random_file(rng, parser)[0] if parser in WRITERS else rng.choice(SAMPLES[parser])


def read(rng, parser, path):
    if parser == "answer":
        text, problem = files.read_text(path, SWITCHES), rng.choice(ANSWERED)
        values = answer_files.parse(text, problem, read_map(text, path)).values
        return values is None or answers.faults(problem, values) or problem.price(values)
    if parser in SAMPLES:
        return sources.gather(path, SWITCHES)
    with eager_forecasts() if parser == "dsl" and rng.random() < 0.3 else nullcontext():
        problem = formats.read(path, None, SWITCHES)
        return gmaxsat.solve(problem, solver="oll", jobs=1, time_limit=0.2).to_json()


class Fuzzer:
    """Inputs that were accepted are mutated again, so that a long run drifts far from its samples."""

    def __init__(self, folder):
        self.folder, self.accepted = Path(folder), defaultdict(list)

    def run(self, parser, seed):
        """Whether the input was accepted. Anything but a result or a refusal is raised, with the input."""
        rng, earlier = random.Random(f"{parser} {seed}"), self.accepted[parser]
        text = rng.choice(earlier) if earlier and rng.random() < 0.6 else sample(rng, parser)
        data = saved(rng, text := mutated(rng, text, WORDS if parser == "dsl" else None))
        path = self.folder / ("input" if parser not in SAMPLES and rng.random() < 0.05 else f"input.{parser}")
        path.write_bytes(data)
        try:
            read(rng, parser, str(path))
        except (Exception, Stopped) as error:
            if isinstance(error, gmaxsat.Error) and not isinstance(error, InternalError):
                return not str(error)
            raise AssertionError(f"{parser} {seed}: {data[:6000]!r}") from error
        finally:
            path.unlink()
        if len(text) < 3000:
            earlier[:] = [*earlier[-499:], text]
        return True


def campaign(parsers, seconds, first_seed):
    """Seconds of processor time, shared by the parsers. Prints each kind of finding once."""
    outcomes, seen, end = Counter(), set(), time.process_time() + seconds
    with tempfile.TemporaryDirectory() as folder:
        fuzzer = Fuzzer(folder)
        for seed, parser in enumerate(itertools.cycle(parsers), first_seed):
            if time.process_time() > end:
                break
            signal.setitimer(signal.ITIMER_PROF, LONGEST_SECONDS)
            try:
                outcomes["accepted" if fuzzer.run(parser, seed) else "refused"] += 1
            except AssertionError as finding:
                outcomes["findings"] += 1
                if (place := traceback.extract_tb(finding.__cause__.__traceback__)[-1][:2]) not in seen:
                    seen.add(place)
                    traceback.print_exception(finding, limit=-8)
    print(*parsers, f"from seed {first_seed}:", dict(outcomes), flush=True)
    return outcomes["findings"]


if __name__ == "__main__":
    faulthandler.enable()
    faulthandler.register(signal.SIGPROF, chain=True)  # a hang ends the run, and leaves its input on disk
    groups = [names.split(",") for names in sys.argv[2:] or PARSERS]
    sys.exit(sum(campaign(group, float(sys.argv[1]), random.randrange(10**12)) for group in groups) > 0)
