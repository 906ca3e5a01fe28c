"""Proofs, checked by VeriPB: python benchmarks/proofs.py [--seconds S] FILE...

For each file: the run with a proof, the proof's size, and what VeriPB says of it and how soon.
"""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import NamedTuple

CHECKING_SECONDS = 600


class Checked(NamedTuple):
    is_closed: bool
    seconds: float
    megabytes: float
    checking_seconds: float
    verdict: str


def prove_and_check(file: Path, seconds: float) -> Checked:
    with TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "gmaxsat", file, "--json", "--time-limit", str(seconds)]
        start = perf_counter()
        run = subprocess.run([*command, "--proof", Path(folder, "proof")], capture_output=True, text=True)
        solved, answer = perf_counter(), json.loads(run.stdout)
        proof = answer["stats"]["proof"]
        try:
            check = subprocess.run(
                ["veripb", proof["formula"], proof["file"]],
                capture_output=True,
                text=True,
                timeout=CHECKING_SECONDS,
            )
            lines = (check.stdout + check.stderr).splitlines()
            verdict = next((line[2:] for line in lines if line.startswith("s ")), " ".join(lines[-8:])[:600])
        except subprocess.TimeoutExpired:
            verdict = "not checked in time"
        is_closed = answer["status"] in ("optimal", "infeasible") and verdict.startswith("VERIFIED")
        return Checked(is_closed, solved - start, proof["bytes"] / 1e6, perf_counter() - solved, verdict)


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    rows = []
    for file in arguments.files:
        rows.append(row := prove_and_check(file, arguments.seconds))
        print(
            f"{file.name[:36]:36} {row.seconds:5.1f} s {row.megabytes:7.1f} MB"
            f"  checked in {row.checking_seconds:5.1f} s  {row.verdict}",
            flush=True,
        )
    print(f"closed and verified: {len(closed := [row for row in rows if row.is_closed])} of {len(rows)}")
    for field in ("seconds", "megabytes", "checking_seconds") if closed else ():
        figures = [getattr(row, field) for row in closed]
        print(f"{field}: median {median(figures):.2f}, most {max(figures):.1f}")


if __name__ == "__main__":
    main()
