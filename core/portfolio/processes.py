"""Engines in worker processes, which share solutions and report their lower bounds.

The parent only listens, so it meets a time limit or a signal at once, whatever the workers are doing.
"""

from __future__ import annotations

import gc
import mmap
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from time import monotonic

from ..runtime.deadline import no_limits
from ..runtime.errors import Error, InternalError
from ..runtime.workers import Channel, Worker, with_news
from ..search import Search, Solved
from .turns import SHORTAGES, Entry, count_loss, take_turns

_REPORT_SECONDS = 0.05  # between reports that have no new solution
_RESTARTS = 2  # of a lane whose worker was killed


class _Board:
    """The best solution, in memory that all processes see. Its version is odd while it is being written."""

    def __init__(self, size: int) -> None:
        self._memory = mmap.mmap(-1, 8 + size)
        self._version = 0

    def post(self, assignment: bytes) -> None:
        self._memory[:8] = (self._version + 1).to_bytes(8)
        self._memory[8:] = assignment
        self._version += 2
        self._memory[:8] = self._version.to_bytes(8)

    def news(self) -> bytes | None:
        version = int.from_bytes(self._memory[:8])
        if version == self._version or version % 2:
            return None
        assignment = self._memory[8:]
        if int.from_bytes(self._memory[:8]) != version:
            return None
        self._version = version
        return assignment


def run_in_parallel(
    search: Search, lanes: Sequence[Sequence[Entry]], by_clock: bool = True, work: int | None = None
) -> None:
    """Each lane stops after `work`, if that is given."""
    board = _Board(search.solution_size)
    workers: dict[Worker, tuple[Sequence[Entry], int]] = {}

    def start(lane: Sequence[Entry], restarts: int) -> None:
        with suppress(OSError):  # the machine has no process to spare
            worker = Worker(lambda channel: _Reporter(search, channel, board).run(lane, by_clock, work))
            workers[worker] = (lane, restarts)

    try:
        for lane in lanes:
            start(lane, 0)
        if not workers:
            take_turns(search, [entry for lane in lanes for entry in lane], by_clock, work)
        while workers:
            search.tick(0)
            for worker in with_news(workers, 0.02):
                try:
                    has_ended, was_killed = _take_report(search, worker, board), False
                except EOFError:
                    has_ended = was_killed = True
                if has_ended:
                    worker.stop()
                    lane, restarts = workers.pop(worker)
                    if was_killed:
                        search.tick(0)  # a signal to the whole group is a stop, and no loss
                        names = "+".join(entry.name for entry in lane)
                        search.lose(f"the worker for {names} {worker.fate}")
                    if was_killed and restarts < _RESTARTS:
                        start(lane, restarts + 1)
    finally:
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.stop()


def _take_report(search: Search, worker: Worker, board: _Board) -> bool:
    """Whether it was the worker's last."""
    kind, *content = worker.receive()
    if kind == "fault":
        raise InternalError(content[0])
    if kind == "refusal":
        raise Error(*content)
    best, lower, is_solved, solver, encoding, stats, notes, losses = content
    search.stats.update(stats)
    search.losses += [loss for loss in losses if loss not in search.losses]
    for note in notes:
        search.note(note)
    if lower > search.lower or is_solved or search.solver in ("auto", solver):
        search.solver, search.encoding = solver, encoding
    if best is not None:
        upper = search.upper
        if search.offer(best) < upper:
            board.post(best)
    search.raise_lower(lower)
    return bool(kind == "last")


class _Reporter:
    """A worker's side."""

    def __init__(self, search: Search, channel: Channel, board: _Board) -> None:
        self.search, self.channel, self.board = search, channel, board
        self.known = search.best
        self.next_report = 0.0
        search.stats, search.on_progress, search.on_tick = Counter(), self._on_progress, self._on_tick

    def run(self, lane: Sequence[Entry], by_clock: bool, work: int | None) -> None:
        gc.freeze()  # collecting would touch, and so copy, every page that is shared with the parent
        try:
            with no_limits():
                take_turns(self.search, lane, by_clock, work)
        except Solved:
            pass
        except SHORTAGES as shortage:
            count_loss(self.search, shortage)
        except Exception as error:
            if isinstance(error, Error) and not isinstance(error, InternalError):
                self.channel.send(("refusal", error.message, error.file, error.line))
            else:
                self.channel.send(("fault", f"{self.search.solver}: {error!r}"))
        self._report("last")

    def _on_progress(self) -> None:
        if self.search.best is not self.known or self.search.is_solved or monotonic() >= self.next_report:
            self._report("progress")

    def _on_tick(self, work: int) -> None:
        if (posted := self.board.news()) is not None and posted != self.search.best:
            self.search.offer(posted)
        if monotonic() >= self.next_report:
            self._report("progress")

    def _report(self, kind: str) -> None:
        search = self.search
        best = search.best if search.best is not self.known else None
        self.channel.send(
            (
                kind,
                best,
                search.lower,
                search.is_solved,
                search.solver,
                search.encoding,
                dict(search.stats),
                search.notes,
                search.losses,
            )
        )
        search.stats.clear()
        self.known, self.next_report = search.best, monotonic() + _REPORT_SECONDS
