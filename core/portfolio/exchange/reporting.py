"""A worker's life: it solves a search of its own, reports on it, and takes in what the others have found."""

from __future__ import annotations

from time import monotonic

from ...runtime.errors import Error, InternalError
from ...runtime.sightings import Sightings
from ...search import Search, Solution, Solved
from .protocol import Endpoint, Job, News, Report

SHORTAGES = (MemoryError, ImportError)  # These cost one worker, and the others go on.


def serve(job: Job, endpoint: Endpoint) -> None:
    search = Search(job.source, job.options)
    search.end, search.inbox = monotonic() + job.seconds, [] if job.has_peers else None
    reporter = _Reporter(search, endpoint)
    try:
        reporter.take(job.news)
        job.solve(search)
    except Solved:
        pass
    except SHORTAGES as shortage:
        count_loss(search, shortage)
    except Exception as error:
        is_refusal = isinstance(error, Error) and not isinstance(error, InternalError)
        endpoint.send(error if is_refusal else InternalError(f"{search.solver}: {error!r}"))
    reporter.report(is_last=True)


def count_loss(search: Search, shortage: Exception) -> None:
    cause = "out of memory" if isinstance(shortage, MemoryError) else f"cannot load a library: {shortage}"
    search.lose(f"{search.solver} was lost: {cause}")


class _Reporter:
    def __init__(self, search: Search, endpoint: Endpoint) -> None:
        self._search, self._endpoint = search, endpoint
        self._known: Solution | None = None  # to the coordinator
        self._next_report, self._notes = 0.0, 0
        search.on_progress, search.on_tick = self._on_progress, self._on_tick

    def take(self, news: News) -> None:
        search = self._search
        if news.solution and news.solution.cost < search.upper:
            self._known = news.solution
            search.keep(news.solution)
        search.upper = min(search.upper, news.upper)
        search.lower = min(max(search.lower, news.lower), search.upper)
        if search.is_solved:
            search.exhausted()
        if search.inbox is not None:
            search.inbox += news.lemmas
            del search.inbox[: -search.parameters.lemma_batches_kept]  # Most engines never look.

    def report(self, is_last: bool = False) -> None:
        search = self._search
        report = Report(
            None if search.solution is self._known else search.shared_solution,
            search.upper if search.is_solved else search.claimed,
            search.upper,
            search.outbox,
            search.solver,
            search.encoding,
            search.promise,
            dict(search.stats),
            dict(search.credits),
            search.notes[self._notes :],
            search.losses[:],
            search.sightings or None,
            search.certificate,
            is_last,
        )
        search.sightings, search.certificate = Sightings(), None
        search.stats.clear()
        search.credits.clear()
        search.outbox, self._known, self._notes = [], search.solution, len(search.notes)
        self._next_report = self._endpoint.microseconds + search.parameters.report_microseconds
        self._endpoint.send(report)

    def _on_progress(self) -> None:
        if self._search.solution is not self._known or self._endpoint.microseconds >= self._next_report:
            self.report()

    def _on_tick(self, work: int) -> None:
        if self._endpoint.microseconds >= self._next_report:
            self.report()
        if news := self._endpoint.news(work):
            self.take(news)
