"""How long, and how much memory, it takes to refuse input that is past each limit. Run it on a quiet machine."""

from __future__ import annotations

import bz2
import gzip
import lzma
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from process import apart, measure

_CLAUSES = b"h 1 -2 0\n" * 500_000
_SEATS = "[(row, seat) for row in 1..40 for seat in 1..50]"
_LONG = 1_000_000


def clauses(compress: Callable[[bytes], bytes], megabytes: int) -> Callable[[], bytes]:
    return lambda: compress(_CLAUSES) * (megabytes * 10**6 // len(_CLAUSES))


CASES: dict[str, str | Callable[[], bytes]] = {
    "variables.dsl": "var x[1..100000, 1..100000]: bool",
    "bindings.dsl": "var x: bool\nhard [i in 1..1000000, j in 1..1000000]: x",
    "after-a-large-array.dsl": "var x[1..1500, 1..1500]: bool\n"
    "hard [i in 1..1500, j in 1..1500]: any(x[i, k] and x[k, j] for k in 1..1500)",
    "growing-rounds.dsl": "var x[1..5000]: bool\nhard [i in 1..5000, j in 1..i]: x[i] or x[j]",
    "barely.dsl": "var x[1..2300]: bool\nhard [i in 1..2300]: sum(x[j] for j in 1..2300) >= i",
    "many-rules.dsl": "var x: bool\n" + "hard [i in 1..600000]: x\n" * 17,
    "in-a-function.dsl": "let f(n) = sum(n * j for j in 1..100000)\nlet a = [f(i) for i in 1..100000]",
    "doubling.dsl": "let f(a) = a + a\nlet b = " + "f(" * 60 + "[0]" + ")" * 60,
    "encoding.dsl": f"var x[1..400]: {_SEATS}\nhard [i in 1..400, j in 1..i - 1]: x[i] != x[j]",
    "encoding-of-many.dsl": f"var x[1..700]: {_SEATS}\nhard [i in 1..700, j in 1..700 if i != j]: x[i] != x[j]",
    "brackets.dsl": "let a = " + "(" * _LONG + "1" + ")" * _LONG,
    "indices.dsl": "let a = [1]" + "[0]" * _LONG,
    "squares.dsl": "let f(a) = a * a\nlet b = " + "f(" * 60 + "3" + ")" * 60,
    "digits.dsl": "let a = " + "9" * _LONG,
    "nesting.json": "[" * _LONG,
    "digits.json": '{"a": 1e999999999}',
    "keys.toml": "a." * _LONG + "a = 1",
    "digits.toml": "a = " + "9" * _LONG,
    "nodes.col": "p edge 1000000000 0",
    "variable.wcnf": "h 2000000000 0",
    "digits.wcnf": "9" * _LONG + " 1 0",
    "digits.opb": "+" + "9" * _LONG + " x1 >= 1 ;",
    "table.wcsp": "big 9 100 1 9\n" + "100 " * 9 + "9 0 1 2 3 4 5 6 7 8 1 0",
    "many-tables.wcsp": "big 2 1000 11 9\n1000 1000\n" + "2 0 1 -1 >= 0 9\n" * 11,
    "holes.pls": "order 1000\n" + "-1 " * 1_000_000,
    "bomb.wcnf.gz": clauses(gzip.compress, 5000),
    "bomb.wcnf.xz": clauses(lambda data: lzma.compress(data, preset=0), 5000),
    "bomb.wcnf.bz2": clauses(bz2.compress, 5000),
    "barely.wcnf.gz": clauses(gzip.compress, 520),
    "barely.wcnf.xz": clauses(lambda data: lzma.compress(data, preset=0), 520),
    "barely.wcnf.bz2": clauses(bz2.compress, 520),
}


def write(path: Path) -> None:
    content = CASES[path.name]
    path.write_bytes(content.encode() if isinstance(content, str) else content())


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        (model := Path(folder, "model.dsl")).write_text("param a")
        for name in sys.argv[1:] or CASES:
            apart(write, path := Path(folder, name))
            source = [model, "--data", path] if path.suffix in (".json", ".toml", ".col") else [path]
            run = apart(measure, [*source, "--time-limit", "10"])
            message = run.errors.partition("\n")[0].removeprefix(str(path))
            verdict = message if run.code == 2 and "limit" in message else "NOT REFUSED"
            print(f"{name:25}{run.seconds:5.2f} s{run.megabytes:5.0f} MB  {verdict[:70]}", flush=True)


if __name__ == "__main__":
    main()
