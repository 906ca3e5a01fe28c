"""One run, in a process of its own. Whatever happens to it, the result is a row."""

from __future__ import annotations

import json
import os
import platform
import subprocess
import sys
import tempfile
from decimal import Decimal
from functools import cache
from importlib.metadata import version
from time import monotonic

from ..api.calls import write
from ..core.runtime.errors import Error
from ..core.runtime.lifeline import tied_program
from ..version import __version__
from .jobs import AS_PBO, Job, Row

_GRACE_SECONDS = 5  # past its limit, before a run is killed
_children: set[subprocess.Popen[str]] = set()


def execute(job: Job, content: bytes | None = None) -> Row:
    """`content` stands in for the job's file, on a machine that does not have it."""
    with tempfile.TemporaryDirectory() as folder:
        try:
            outcome = _run(job, _prepared(job, content, folder))
        except Error as error:
            outcome = {"status": "refused", "message": str(error)}
    return job.identity() | {"cost": None, "seconds": 0.0} | outcome | {"versions": _versions()}


def kill_all() -> None:
    for child in list(_children):
        child.kill()


def _prepared(job: Job, content: bytes | None, folder: str) -> str:
    path = job.source.name
    if job.source.instance:
        problem = job.source.instance.make()
        write(problem, path := os.path.join(folder, f"instance.{problem.format}"))
    elif content is not None:
        with open(path := os.path.join(folder, os.path.basename(path)), "wb") as stream:
            stream.write(content)
    if job.setup.encoding == AS_PBO:
        write(path, path := os.path.join(folder, "converted.opb"))
    return os.path.abspath(path)


def _run(job: Job, path: str) -> Row:
    options = {
        "solver": job.setup.solver,
        "encoding": "top" if job.setup.encoding == AS_PBO else job.setup.encoding,
        "time-limit": job.time_limit,
        "memory-limit": job.memory_limit,
        "seed": job.seed,
        "jobs": job.jobs,
    }
    command = [sys.executable, "-P", "-m", "gmaxsat", "solve", path, "--json"]
    command += [f"--{name}={value}" for name, value in options.items() if value is not None]
    command += [f"--set={name}={value}" for name, value in job.setup.settings.items()]
    started, pipe = monotonic(), subprocess.PIPE
    with tied_program(command, stdout=pipe, stderr=pipe, text=True) as child:
        _children.add(child)
        try:
            output, errors = child.communicate(timeout=job.time_limit + _GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            return {
                "status": "unknown",
                "seconds": round(monotonic() - started, 3),
                "message": "killed past its limit",
            }
        finally:
            _children.discard(child)
    if child.returncode:
        message = errors.strip().rpartition("\n")[2] if child.returncode != 2 else errors.strip()
        status = "refused" if child.returncode == 2 else "crash"
        return {
            "status": status,
            "seconds": round(monotonic() - started, 3),
            "message": message or f"exit {child.returncode}",
        }
    answer = json.loads(output, parse_float=Decimal)
    kept = {key: answer[key] for key in ("status", "cost", "lower_bound")}
    return kept | {
        "seconds": float(answer["stats"].pop("seconds")),
        "encoding_used": answer["encoding"],
        "stats": answer["stats"],
    }


@cache
def _versions() -> dict[str, str]:
    libraries = {name: version(name) for name in ("python-sat", "highspy")}
    return {"gmaxsat": __version__, "python": platform.python_version(), **libraries}
