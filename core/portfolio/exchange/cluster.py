"""Workers on a Dask cluster, whose machines may be lost or join. `relay.py` is their side.

Threads do the talking, so the coordinator hears the clock and signals however slow the network is.
"""

from __future__ import annotations

import pickle
import threading
import uuid
import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from time import monotonic, sleep
from typing import Any, cast

from ...runtime.deadline import checkpoint
from ...runtime.errors import Error
from ...runtime.parameters import Parameters
from ...runtime.scheduler import connected
from .protocol import Job, Link, Loss, Message, News

_OTHER_VERSION = "the cluster's worker {} has another version of gmaxsat, or none: install this one there"


class _Problem:
    """The scheduler keeps it, and each machine fetches it once."""

    def __init__(self, pickled: bytes) -> None:
        self._pickled = pickled
        self._future: Any = None

    def on(self, client: Any) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # It must travel, whatever its size.
            self._future = self._future or client.submit(
                bytes, self._pickled, key=f"problem-{uuid.uuid4().hex}"
            )
        return self._future


class _Task:
    """The coordinator only says what it wants now, so orders cannot pile up where the network is slower than a turn."""

    def __init__(self, job: Job, problem: _Problem) -> None:
        self.job, self.problem = job, problem
        self.name = self.host = ""
        self.future: Any = None
        self.orders: Any = None
        self.is_paused = self.is_stopped = self._was_paused = False
        self._untold: News | None = None
        self._is_telling = threading.Lock()

    def tell(self, news: News) -> None:
        self.job = self.job._replace(news=news.after(self.job.news)._replace(lemmas=()))
        with self._is_telling:
            self._untold = news.after(self._untold)

    def set_paused(self, is_paused: bool) -> None:
        self.is_paused = is_paused

    def stop(self) -> None:
        self.is_stopped = True

    def cancel(self) -> None:
        if future := self.future:
            self.future, self._was_paused = None, False
            future.cancel()
            self.orders.close()

    def send_orders(self) -> None:
        with self._is_telling:
            news, self._untold = self._untold, None
        if self.future and (news or self.is_paused != self._was_paused):
            self._was_paused = self.is_paused
            self.orders.put(pickle.dumps((news, self._was_paused)))


class Cluster:
    is_trusted = is_counted = False

    def __init__(self, address: str) -> None:
        self._client: Any = None
        self._hosts: dict[str, int] = {}  # the threads of each
        self._tasks: list[_Task] = []
        self._source: _Problem | None = None
        self._arrived: SimpleQueue[tuple[_Task | None, Message]] = SimpleQueue()
        self._is_lost = self._is_closing = False
        self._is_ready = threading.Event()
        self._thread = threading.Thread(target=self._serve, args=(address,), daemon=True)
        self._thread.start()

    @property
    def slots(self) -> int:
        return max(1, sum(self._hosts.values()))

    @property
    def microseconds(self) -> float:
        return 1e6 * monotonic()

    def connect(self) -> None:
        """Raises unless the scheduler answers, and its workers have this code."""
        while not self._is_ready.wait(Parameters.beat_seconds):
            checkpoint()
            if not self._is_ready.is_set() and not self._arrived.empty():
                raise cast(Error, self._arrived.get()[1])

    def start(self, job: Job) -> Link:
        if self._is_lost:
            raise OSError
        if self._source is None:
            self._source = _Problem(pickle.dumps(job.source, pickle.HIGHEST_PROTOCOL))
        self._tasks.append(task := _Task(job, self._source))
        return task

    def listen(self, running: Sequence[Link], microseconds: float) -> Iterator[tuple[Link, Message]]:
        with suppress(Empty):
            task, message = self._arrived.get(timeout=microseconds / 1e6)
            yield from ((each, message) for each in ([task] if task else self._tasks[:]))

    def stop_all(self) -> None:
        """The next workers may have another problem."""
        for task in self._tasks[:]:
            task.stop()
        self._source = None

    def close(self) -> None:
        self._is_closing = True
        self._thread.join(Parameters.cluster_closing_seconds)

    def _serve(self, address: str) -> None:
        try:
            with connected(address) as self._client:
                self._check_hosts()
                self._is_ready.set()
                self._talk()
        except Error as error:
            self._arrived.put((None, error))
        except Exception as error:
            self._is_lost = True
            if self._is_ready.is_set():
                self._arrived.put((None, Loss(f"was lost with the scheduler: {error!r}")))
            else:
                self._arrived.put((None, Error(f"lost the scheduler {address}: {error!r}")))

    def _check_hosts(self) -> None:
        from .relay import fingerprint

        self._hosts = self._client.nthreads()
        # A plain string runs also where gmaxsat is missing.
        call = f"__import__('importlib').import_module('{fingerprint.__module__}').fingerprint()"
        with suppress(
            TimeoutError
        ):  # One silent machine must not hold up the rest, and each task checks again.
            answers = self._client.run(
                eval, call, {}, on_error="return", callback_timeout=Parameters.scheduler_seconds
            )
            for host, found in answers.items():
                if found != fingerprint() and not isinstance(found, OSError):
                    raise Error(_OTHER_VERSION.format(host))

    def _talk(self) -> None:
        from distributed import Queue

        reports, next_look = Queue(client=self._client), 0.0  # type: ignore[no-untyped-call]
        while True:
            is_last_round = self._is_closing
            for task in [task for task in self._tasks if task.is_stopped]:
                task.cancel()
                self._tasks.remove(task)
            if is_last_round:
                return reports.close()  # type: ignore[no-untyped-call, no-any-return]
            if monotonic() > next_look:
                self._hosts, next_look = (
                    self._client.nthreads(),
                    monotonic() + Parameters.cluster_look_seconds,
                )
            for task in [task for task in self._tasks if not task.is_stopped]:
                self._look_after(task, reports.name)
                task.send_orders()
            tasks = {task.name: task for task in self._tasks if task.future}
            for name, body in (batch := reports.get(batch=True)):  # type: ignore[no-untyped-call]
                if task := tasks.get(name):  # type: ignore[assignment]
                    self._arrived.put((task, pickle.loads(body)))
            sleep(0 if batch else Parameters.beat_seconds)

    def _look_after(self, task: _Task, reports: str) -> None:
        """It starts on the machine with most room, and afresh if its own is crowded while another has no task."""
        others = [other for other in self._tasks if other is not task and other.future]
        load = Counter(other.host for other in others if not other.is_paused)
        is_idle = self._hosts.keys() - {other.host for other in others} - {task.host}
        # Nothing asks for a task's result: that waits for ever if its machine has just been lost.
        if task.future and task.future.status == "error":
            if isinstance(fault := task.future.exception(Parameters.cluster_closing_seconds), ImportError):
                raise Error(_OTHER_VERSION.format(task.host))
            self._lose(task, f"failed on the cluster: {fault!r}", is_its_fault=True)
        elif task.future and task.host not in self._hosts:
            self._lose(task, f"was lost with the machine {task.host}", is_its_fault=False)
        elif task.future and not task.is_paused and is_idle and load[task.host] >= self._hosts[task.host]:
            task.cancel()
        if not task.future and not task.is_stopped and not task.is_paused and self._hosts:
            held = Counter(other.host for other in others)
            self._submit(task, min(self._hosts, key=lambda x: (load[x] / self._hosts[x], held[x])), reports)

    def _submit(self, task: _Task, host: str, reports: str) -> None:
        from distributed import Queue

        from .relay import fingerprint, relay

        task.name, task.host = f"gmaxsat-{uuid.uuid4().hex}", host
        task.orders = Queue(task.name, self._client)  # type: ignore[no-untyped-call]
        job = pickle.dumps(task.job[1:])
        # A string that is a task's key would be taken for that task's result.
        call = partial(relay, name=task.name, reports_name=reports, expected=fingerprint())
        task.future = self._client.submit(
            call, task.problem.on(self._client), job, key=task.name, workers=[host]
        )

    def _lose(self, task: _Task, fate: str, is_its_fault: bool) -> None:
        task.is_stopped = True
        task.cancel()
        self._arrived.put((task, Loss(fate, is_its_fault)))
