"""Engines that take turns in one process.

Each runs in a thread of its own, only to keep its stack: exactly one runs at a time, and hands over in
`Search.tick`. Turns are measured in counted work where a run must repeat, and else by the clock.
"""

from __future__ import annotations

import threading
from collections.abc import Sequence
from contextvars import copy_context
from time import perf_counter

from ..search import Search, Waited, run
from .shares import Account, Entry, in_line

_SHORTEST_TURN = 20_000  # work, or microseconds; shorter turns would keep emptying the caches
_SECONDS_TO_UNWIND = 0.3  # an engine that is stuck in a library is left behind after this
SHORTAGES = (MemoryError, ImportError)  # these cost one engine, and the others go on


class _Cancelled(BaseException):
    pass


class _Player(Account):
    def __init__(self, entry: Entry, search: Search) -> None:
        super().__init__(entry, search)
        self.encoding: str | None = None
        self.promise = 1.0
        self.resume = threading.Semaphore(0)
        self.thread: threading.Thread | None = None


def take_turns(search: Search, entries: Sequence[Entry], by_clock: bool, work: int | None = None) -> None:
    if work is not None:
        run(search, lambda search: take_turns(search, entries, by_clock), work)
    elif len(entries) == 1 and (search.best is not None or not entries[0].needs_solution):
        search.solver, search.encoding = entries[0].name, None
        entries[0].solve(search)
    elif entries:
        turns = _Turns(search, entries, by_clock)
        turns.run()
        if turns.threadless:
            take_turns(search, [min(turns.threadless, key=entries.index)], by_clock)


def count_loss(search: Search, shortage: Exception) -> None:
    cause = "out of memory" if isinstance(shortage, MemoryError) else f"cannot load a library: {shortage}"
    search.lose(f"{search.solver} was lost: {cause}")


class _Turns:
    def __init__(self, search: Search, entries: Sequence[Entry], by_clock: bool) -> None:
        self.search, self.by_clock = search, by_clock
        self.players = [_Player(entry, search) for entry in entries]
        self.threadless: list[Entry] = []  # the machine had no thread to spare for them
        self.current = self.players[0]
        self.paused = threading.Semaphore(0)
        self.outer_tick = search.on_tick
        self.ending: BaseException | None = None
        self.turn_end = self.clock = 0.0
        self.upper = search.upper  # at the last tick

    def run(self) -> None:
        self.search.on_tick = self._tick
        try:
            while self.players and self.ending is None:
                if not (ready := in_line(self.players)):
                    break
                self._give_turn(*ready[:2])
        except BaseException as interruption:
            self.ending = interruption
        for player in self.players:
            player.resume.release()
            if player.thread:
                player.thread.join(_SECONDS_TO_UNWIND)
        if self.ending is not None:
            raise self.ending
        self.search.on_tick = self.outer_tick

    def _give_turn(self, player: _Player, following: _Player | None = None) -> None:
        self.current, self.clock = player, perf_counter()
        self.turn_end = (following or player).used + _SHORTEST_TURN
        self.search.claimed, self.upper = player.lower, self.search.upper
        self.search.solver, self.search.encoding = player.entry.name, player.encoding
        self.search.promise = player.promise
        if player.thread is None:
            thread = threading.Thread(target=copy_context().run, args=(self._play, player), daemon=True)
            try:
                thread.start()
            except RuntimeError:
                self.players.remove(player)
                self.threadless.append(player.entry)
                return
            player.thread = thread
        else:
            player.resume.release()
        self.paused.acquire()

    def _play(self, player: _Player) -> None:
        try:
            player.entry.solve(self.search)
            self.players.remove(player)
        except SHORTAGES as shortage:
            count_loss(self.search, shortage)
            self.players.remove(player)
        except BaseException as ending:
            self.ending = self.ending or ending
        self.paused.release()

    def _tick(self, work: int) -> None:
        player = self.current
        if self.ending is None:
            has_improved = self.search.upper < self.upper
            self.outer_tick(work)
            now = perf_counter()
            spent = 1e6 * (now - self.clock) if self.by_clock and type(work) is not Waited else work
            player.note(self.search.claimed, has_improved)
            player.spend(spent, self.search.promise)
            self.upper = self.search.upper
            self.clock = now
            if player.used >= self.turn_end:
                player.encoding, player.promise = self.search.encoding, self.search.promise
                self.paused.release()
                player.resume.acquire()
        if self.ending is not None:
            raise _Cancelled
