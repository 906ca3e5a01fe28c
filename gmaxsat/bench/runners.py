"""Where runs happen: on this machine, or on a Dask cluster. Both give rows as they come."""

from __future__ import annotations

import warnings
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from itertools import islice
from typing import Any

from ..core.runtime.errors import Error
from ..core.runtime.scheduler import connected
from .execute import execute, kill_all
from .jobs import Job, Row

_QUEUED_PER_THREAD = 3  # on a cluster; each queued run holds its file in memory


def locally(jobs: Sequence[Job], at_once: int) -> Generator[Row, None, None]:
    pool = ThreadPoolExecutor(at_once)
    try:
        for future in as_completed([pool.submit(execute, job) for job in jobs]):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        kill_all()


def on_cluster(jobs: Sequence[Job], scheduler: str) -> Generator[Row, None, None]:
    """The scheduler runs again whatever a lost worker had."""
    client = connected(scheduler)
    import distributed

    library: Any = distributed
    with client, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")  # a file must travel, whatever its size
        waiting, running, finished = iter(jobs), dict[Any, Job](), library.as_completed(loop=client.loop)

        def fill() -> None:
            room = _QUEUED_PER_THREAD * max(1, sum(client.nthreads().values())) - len(running)
            for job in islice(waiting, max(0, room)):
                future = client.submit(_execute_remotely, _Parcel(job), pure=False)
                running[future] = job
                finished.add(future)

        fill()
        for future in finished:
            job = running.pop(future)
            try:
                row = future.result()
            except CancelledError:
                raise Error("the scheduler was lost; the same command goes on where this stopped") from None
            except Exception as error:
                row = job.identity() | {
                    "status": "crash",
                    "cost": None,
                    "seconds": 0.0,
                    "message": repr(error),
                }
            yield row
            fill()


class _Parcel:
    """A job with its file. Dask would look inside a tuple for tasks."""

    def __init__(self, job: Job) -> None:
        self.job, self.content = job, None
        if job.source.instance is None:
            try:
                with open(job.source.name, "rb") as stream:
                    self.content = stream.read()
            except OSError as error:
                raise Error(f"cannot be read: {error.strerror}".lower(), job.source.name) from None


def _execute_remotely(parcel: _Parcel) -> Row:
    return execute(parcel.job, parcel.content)
