"""One line on standard error that shows how a run is going."""

from __future__ import annotations

import os
import threading
from contextlib import suppress
from time import monotonic

from ..api.run import Run
from ..reports.json_text import exact_json

_QUIET_SECONDS = 0.3  # a run that is this short shows nothing
_SECONDS_BETWEEN = 0.1  # the eye follows no quicker
_CLEAR = "\r\x1b[K"


class LiveLine:
    def __init__(self) -> None:
        self.run: Run | None = None
        self._started = monotonic()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)
        self._thread.start()

    def clear(self) -> None:
        """Before a line of output, which may go to the same terminal."""
        with suppress(OSError):
            os.write(2, _CLEAR.encode())

    def close(self) -> None:
        self._closed.set()
        self._thread.join()

    def _show(self) -> None:
        """It writes to the descriptor, since a worker may be forked while a stream's lock is held."""
        if self._closed.wait(_QUIET_SECONDS):
            return
        with suppress(OSError):
            while not self._closed.wait(_SECONDS_BETWEEN):
                os.write(2, (_CLEAR + self._text()[: (os.get_terminal_size(2).columns or 80) - 1]).encode())
        self.clear()

    def _text(self) -> str:
        time = f"{monotonic() - self._started:.1f} s"
        if self.run is None:
            return f"reading   {time}"
        search, cost_of = self.run.search, self.run.problem.source_cost
        if search.is_solved:
            return f"{'explaining' if search.solution is None else 'finishing'}   {time}"
        best = "none" if search.solution is None else exact_json(cost_of(search.upper))
        return f"searching   best {best}   bound {exact_json(cost_of(search.lower))}   {time}"
