"""The time and peak memory of one run of the command."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from time import perf_counter
from typing import NamedTuple, TypeVar

T = TypeVar("T")


class Measured(NamedTuple):
    seconds: float
    megabytes: float
    code: int
    output: str
    errors: str


def measure(arguments: Sequence[str | Path]) -> Measured:
    """With one job. The memory is that of the largest process, and a worker's includes what it shares."""
    command = [sys.executable, "-m", "gmaxsat", *arguments, "--json", "--jobs", "1"]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, usage = os.wait4(process.pid, 0)
        seconds, code = perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        return Measured(seconds, usage.ru_maxrss / 1024, code, output.read(200), errors.read(2000))


def apart(function: Callable[..., T], *arguments: object) -> T:
    """A child's peak memory starts at that of its parent, so this process must stay small."""
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()
