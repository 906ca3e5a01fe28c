"""Any MaxSAT Evaluation solver, given the encoded formula as a file. Its solution is checked, its proof trusted."""

from __future__ import annotations

import os
import shlex
import subprocess
import tempfile
from contextlib import ExitStack, suppress
from typing import IO, Any

from ..encoding import solver_output
from ..encoding.export import portable
from ..formula import pricing
from ..formula.dimacs_text import clause_lines
from ..formula.group_formula import GroupFormula
from ..runtime.deadline import Stopped, checkpoint
from ..runtime.errors import Error
from ..runtime.lifeline import stop_group, tied_program
from ..runtime.options import EXTERNAL
from ..search import Search
from .core_guided.sat_based import encoded

_GRACE_SECONDS = 0.4  # to print its best solution, once it is told to stop


def solve(search: Search) -> None:
    wcnf = portable(encoded(search))
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as output:
        path = os.path.join(folder, "formula.wcnf")
        with open(path, "wb") as stream:
            stream.write(clause_lines(wcnf.hard, [b"h "]))
            stream.write(clause_lines(wcnf.soft, [b"%d " % weight for weight in wcnf.weights], wcnf.owners))
        with ExitStack() as stack:
            process = _start(search.options.solver.removeprefix(EXTERNAL), path, output, stack)
            try:
                while not _has_ended(process, 0.02):
                    checkpoint()
                was_stopped = False
            except Stopped:
                stop_group(process, at_once=False)
                _has_ended(process, _GRACE_SECONDS)
                was_stopped = True
        output.seek(0)
        text = output.read().decode(errors="replace")
    _take(search, wcnf, text[: text.rfind("\n") + 1] if was_stopped else text, was_stopped)


def _start(command: str, path: str, output: IO[bytes], stack: ExitStack) -> Any:
    """No shell reads the command. The file stands for `{}`, or else comes last."""
    try:
        words = shlex.split(command)
        if not words:
            raise ValueError("there is no command after 'exec:'")
        words = [word.replace("{}", path) for word in words] if "{}" in command else [*words, path]
        return stack.enter_context(tied_program(words, stdout=output, stderr=subprocess.DEVNULL))
    except (OSError, ValueError) as error:
        raise Error(f"cannot run '{command}': {getattr(error, 'strerror', error)}") from None


def _has_ended(process: subprocess.Popen[bytes], seconds: float) -> bool:
    with suppress(subprocess.TimeoutExpired):
        process.wait(seconds)
    return process.returncode is not None


def _take(search: Search, wcnf: GroupFormula, text: str, was_stopped: bool) -> None:
    status, claimed, truths = solver_output.parse(text, wcnf.variables)
    if truths is None:
        if status == "infeasible" and search.best is None:
            search.exhausted()
        if not was_stopped and "s UNKNOWN" not in text:
            raise Error("the external solver printed no solution in 'v' lines")
        return
    assignment = solver_output.assignment_from(truths, wcnf.variables)
    if not pricing.is_feasible(wcnf, assignment):
        raise Error("the external solver's solution breaks a hard clause")
    cost = pricing.cost(wcnf, assignment)
    if status == "optimal" and claimed not in (None, cost - wcnf.offset):
        raise Error(
            f"the external solver claims the cost {claimed}, but its solution costs {cost - wcnf.offset}"
        )
    true_cost = search.offer(assignment)
    if status == "optimal":
        if min(true_cost, search.upper if search.best else true_cost) < cost:
            raise Error("the external solver calls a solution optimal that is not")
        search.exhausted()
