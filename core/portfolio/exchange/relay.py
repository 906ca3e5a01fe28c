"""A task on a Dask worker. It runs one of our workers in a process of its own, and passes messages both ways."""

from __future__ import annotations

import hashlib
import pickle
import threading
from contextlib import suppress
from functools import cache
from pathlib import Path
from queue import SimpleQueue
from typing import Any

import distributed

from ...runtime.spawning import with_news
from .processes import spawned
from .protocol import Loss, News, Report

_POLL_SECONDS = 0.01
_dask: Any = distributed
_Order = tuple[News | None, bool]  # and whether to pause


@cache
def fingerprint() -> str:
    """Of the solver's code. Workers must agree on more than a version number, since they share clauses by number."""
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes().replace(b"\r", b"") for path in sources)).hexdigest()


def relay(source: bytes, job: bytes, name: str, reports_name: str, expected: str) -> None:
    """It ends with the worker, or once the task is cancelled."""
    if fingerprint() != expected:
        raise ImportError("this machine has other code")
    host, client = _dask.get_worker(), _dask.get_client()
    _dask.secede()  # The coordinator decides how many run on each machine.
    reports, orders = _dask.Queue(reports_name, client), _dask.Queue(name, client)
    arrived: SimpleQueue[_Order] = SimpleQueue()
    threading.Thread(target=_fetch, args=(orders, arrived), daemon=True).start()
    process = spawned(source, pickle.loads(job))
    try:
        while (task := host.state.tasks.get(name)) and task.state in ("executing", "long-running"):
            while not arrived.empty():
                news, is_paused = arrived.get()
                if news:
                    process.tell(news)
                process.set_paused(is_paused)
            if with_news([process.child], _POLL_SECONDS) and (message := process.receive()) is not None:  # type: ignore[list-item]
                reports.put([name, pickle.dumps(message)])
                if isinstance(message, Loss) or (isinstance(message, Report) and message.is_last):
                    break
    finally:
        process.stop()
        with suppress(Exception):
            orders.put(b"")  # This ends the thread that fetches them.
            orders.close()
            reports.close()


def _fetch(orders: Any, arrived: SimpleQueue[_Order]) -> None:
    with suppress(Exception):
        while order := orders.get():
            arrived.put(pickle.loads(order))
