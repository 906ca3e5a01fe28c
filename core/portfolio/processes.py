"""Engines in worker processes, which share solutions and report their lower bounds.

The parent only listens, so it meets a time limit or a signal at once, whatever the workers are doing.
"""

from __future__ import annotations

import gc
import mmap
from collections import Counter
from collections.abc import Sequence
from math import inf
from time import monotonic
from typing import Any

from ..runtime.deadline import no_limits
from ..runtime.errors import Error, InternalError
from ..runtime.workers import Channel, Worker, with_news
from ..search import Search, Solved
from .shares import Account, Entry, in_line
from .turns import SHORTAGES, count_loss, take_turns

_REPORT_SECONDS = 0.05  # between reports that have no new solution
_TURN_SECONDS = 0.02  # shorter turns would keep emptying the caches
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


class _Lane(Account):
    def __init__(self, entries: Sequence[Entry], search: Search) -> None:
        super().__init__(entries[0], search)
        self.entries = entries
        self.worker: Worker | None = None  # until its first turn
        self.restarts, self.promise = 0, 1.0


def run_in_parallel(
    search: Search, lanes: Sequence[Sequence[Entry]], by_clock: bool = True, work: int | None = None
) -> None:
    """Each lane gets a process. Where there are more of them than jobs, those whose turn it is not are paused.

    It ends once it has taken as many microseconds as `work`, if that is given.
    """
    processes = _Processes(search, lanes, by_clock, work)
    try:
        processes.run()
    finally:
        processes.stop()


class _Processes:
    def __init__(
        self, search: Search, lanes: Sequence[Sequence[Entry]], by_clock: bool, work: int | None
    ) -> None:
        self.search, self.by_clock, self.work = search, by_clock, work
        self.board, self.lanes = _Board(search.solution_size), [_Lane(lane, search) for lane in lanes]
        self.jobs = search.options.jobs
        self.end = monotonic() + work / 1e6 if work is not None and by_clock else inf

    def run(self) -> None:
        clock = monotonic()
        while (running := in_line(self.lanes)[: self.jobs]) and clock < self.end:
            self._run_only(running)
            turn_end = clock + _TURN_SECONDS
            while (now := monotonic()) < turn_end and all(lane.worker for lane in running):
                self.search.tick(0)
                self._listen(turn_end - now)
            for lane in running:
                lane.spend(1e6 * (now - clock), lane.promise)
            clock = now

    def stop(self) -> None:
        workers = [lane.worker for lane in self.lanes if lane.worker]
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.stop()

    def _run_only(self, running: list[_Lane]) -> None:
        for lane in self.lanes:
            if lane.worker:
                lane.worker.set_paused(lane not in running)
        for lane in running:
            if not lane.worker:
                self._start(lane)

    def _start(self, lane: _Lane) -> None:
        search, work = self.search, None if self.by_clock else self.work
        try:
            lane.worker = Worker(
                lambda channel: _Reporter(search, channel, self.board, lane.lower).run(
                    lane.entries, self.by_clock, work
                )
            )
        except OSError:  # the machine has no process to spare
            if not any(other.worker for other in self.lanes):
                entries, self.lanes = [entry for other in self.lanes for entry in other.entries], []
                take_turns(search, entries, self.by_clock, self.work)
            elif lane in self.lanes:
                self.lanes.remove(lane)

    def _listen(self, seconds: float) -> None:
        started = {lane.worker: lane for lane in self.lanes if lane.worker}
        for worker in with_news(started, seconds):
            lane = started[worker]
            try:
                has_ended, was_killed = self._take_report(lane, *worker.receive()), False
            except EOFError:
                has_ended = was_killed = True
            if has_ended:
                worker.stop()
                lane.worker, lane.restarts = None, lane.restarts + 1
                if was_killed:
                    self.search.tick(0)  # a signal to the whole group is a stop, and no loss
                    names = "+".join(entry.name for entry in lane.entries)
                    self.search.lose(f"the worker for {names} {worker.fate}")
                if not was_killed or lane.restarts > _RESTARTS:
                    self.lanes.remove(lane)

    def _take_report(self, lane: _Lane, kind: str, *content: Any) -> bool:
        """Whether it was the worker's last."""
        search, upper = self.search, self.search.upper
        if kind == "fault":
            raise InternalError(content[0])
        if kind == "refusal":
            raise Error(*content)
        best, lower, claimed, is_solved, solver, encoding, lane.promise, stats, notes, losses = content
        search.stats.update(stats)
        search.losses += [loss for loss in losses if loss not in search.losses]
        for note in notes:
            search.note(note)
        if lower > search.lower or is_solved or search.solver in ("auto", solver):
            search.solver, search.encoding = solver, encoding
        if best is not None and search.offer(best) < upper:
            self.board.post(best)
        lane.note(claimed, search.upper < upper)
        search.raise_lower(lower)
        return kind == "last"


class _Reporter:
    """A worker's side."""

    def __init__(self, search: Search, channel: Channel, board: _Board, floor: int) -> None:
        self.search, self.channel, self.board = search, channel, board
        self.known = self.posted = search.best
        self.next_report, search.claimed, search.promise = 0.0, floor, 1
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
            self.posted = posted
            self.search.offer(posted)
        if monotonic() >= self.next_report:
            self._report("progress")

    def _report(self, kind: str) -> None:
        search = self.search
        best = search.best if search.best is not self.known and search.best != self.posted else None
        self.channel.send(
            (
                kind,
                best,
                search.lower,
                search.claimed,
                search.is_solved,
                search.solver,
                search.encoding,
                search.promise,
                dict(search.stats),
                search.notes,
                search.losses,
            )
        )
        search.stats.clear()
        self.known, self.next_report = search.best, monotonic() + _REPORT_SECONDS
