"""EvalMaxSAT's multicore form: workers minimise cores while the main search looks for more."""

from __future__ import annotations

from array import array
from collections.abc import Collection
from contextlib import ExitStack, suppress

from ...formula.clauses import Clauses
from ...runtime.children import CAN_FORK, Channel, Child, with_news
from ...runtime.deadline import checkpoint, no_limits
from ...runtime.parameters import Parameters
from ...search import Search
from .counts import Totalizers
from .minimise import minimise
from .oll import Oll
from .sat_based import Relaxation


def solve_with_workers(search: Search, relaxation: Relaxation) -> None:
    with ExitStack() as stack:
        workers = []
        for _ in range(min(search.options.jobs - 1, Parameters.most_helpers) if CAN_FORK else 0):
            checkpoint()
            with suppress(OSError):  # the machine has no process to spare
                workers.append(Child(lambda channel: _minimise_on_request(relaxation, channel)))
                stack.callback(workers[-1].stop)
        _SharingOll(search, relaxation, workers).run()


def _minimise_on_request(relaxation: Relaxation, channel: Channel) -> None:
    oracle = relaxation.oracle
    oracle.tick = lambda work: None
    with no_limits():
        while True:
            core, literals, variables = channel.receive()
            added = array("i", literals)
            oracle.load(Clauses(added, added.count(0)), variables)
            channel.send(minimise(oracle, core, Parameters.helper_work_per_core))


class _SharingOll(Oll):
    """A core's literals are not assumed while a worker has it, so the cores found meanwhile are disjoint."""

    def __init__(self, search: Search, relaxation: Relaxation, workers: list[Child]) -> None:
        super().__init__(search, Totalizers(relaxation.oracle), relaxation.costs, relaxation.offset)
        self.idle = workers
        self.busy: dict[Child, list[int]] = {}
        self.sent = dict.fromkeys(workers, len(self.oracle.added.literals))  # how many of those each has

    def take_core(self, core: list[int]) -> None:
        self._collect(0)
        if not self.idle or len(core) < Parameters.smallest_sent_core:
            super().take_core(core)
            return
        worker, added = self.idle.pop(), self.oracle.added.literals
        self.busy[worker] = core
        for literal in core:
            del self.assumed[literal]
        try:
            worker.send((core, added[self.sent[worker] :].tobytes(), self.oracle.variables))
            self.sent[worker] = len(added)
        except OSError:
            pass  # it has died, which `_collect` finds out

    def ask(self, assumptions: Collection[int]) -> bool | None:
        """Only a failure counts while workers still hold literals."""
        while (answer := super().ask(assumptions)) is not False and self.busy:
            while self.busy:
                self._collect(0.05)
                self.search.tick(0)
        return answer

    def _collect(self, seconds: float) -> None:
        for worker in with_news(self.busy, seconds):
            core = smaller = self.busy.pop(worker)
            try:
                smaller = worker.receive()
                self.idle.append(worker)
            except EOFError:
                worker.stop()
                self.search.lose(f"a worker that minimises cores {worker.fate}")
            self.assumed.update(dict.fromkeys(core))
            self.search.stats["cores_minimised_by_workers"] += 1
            self.relax(smaller)
