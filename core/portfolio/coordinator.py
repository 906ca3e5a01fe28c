"""Runs workers over a transport: it shares the time among them, and passes on what each finds."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice
from math import inf

from ..engines.catalogue import ENGINES
from ..runtime.deadline import heartbeat, seconds_left
from ..runtime.errors import Error
from ..search import Engine, Lemmas, Search, Solution
from .exchange.protocol import Job, Link, Loss, Message, News, Report, Transport
from .exchange.reporting import SHORTAGES, count_loss
from .shares import Account, in_line
from .workers import Worker


class _Member(Account):
    def __init__(self, worker: Worker, solve: Engine, search: Search) -> None:
        kind = ENGINES.get(worker.engine)
        super().__init__(
            worker.rank, search, bool(kind and kind.needs_solution), bool(kind and kind.finds_cores)
        )
        self.worker, self.solve, self.hears_lemmas = worker, solve, bool(kind and kind.is_on_kernel)
        self.link: Link | None = None  # until its first turn
        self.told = News(None, search.lower, search.upper)
        self.lemmas: list[Lemmas] = []  # that it has not been told
        self.has_ended, self.promise = False, 1.0
        self.losses = 0


class Coordinator:
    """Where there are more workers than slots, those whose turn it is not are paused."""

    def __init__(self, search: Search, transport: Transport) -> None:
        self.search, self.transport = search, transport
        self._members: list[_Member] = []
        self._running: list[_Member] = []
        self._clock = self._start = transport.microseconds

    def add(self, worker: Worker, solve: Engine | None = None) -> None:
        member = _Member(worker, solve or worker.solve, self.search)
        member.used += min((other.used for other in self._members if other.spent), default=0)
        self._members.append(member)

    def wait_for_solution(self, microseconds: float) -> None:
        self._choose()
        while self._running and self.search.solution is None and self._clock < self._start + microseconds:
            self._turn()

    def add_later(self, plan: Callable[[], Iterable[Worker]], head_start: float) -> None:
        """The workers so far go on while the plan is made. On a counted clock, they get a head start instead."""
        self._choose()
        while self.transport.is_counted and self._running and self._clock < self._start + head_start:
            self._turn()
        is_beating = self._running and not self.transport.is_counted
        try:
            with heartbeat(
                lambda: self._listen(0), self.search.parameters.beat_seconds if is_beating else inf
            ):
                workers = list(plan())
        except SHORTAGES as shortage:
            return count_loss(self.search, shortage)
        self._charge()
        for worker in workers:
            self.add(worker)
        return None

    def run(self, spares: Iterable[Worker] = ()) -> None:
        """Slots that nobody has are filled with spares."""
        while True:
            alive = [member for member in self._members if not member.has_ended]
            if not any(member.is_ready for member in alive):
                return
            for worker in islice(spares, max(0, self.transport.slots - len(alive))):
                self.add(worker)
            self._turn()

    def close(self) -> None:
        self.transport.stop_all()

    def _turn(self) -> None:
        self._choose()
        # It is counted from now, or slow work between the turns would leave no time to listen.
        end = self.transport.microseconds + self.search.parameters.turn_microseconds
        if self.transport.is_counted:  # It is noted first, since the search may end within this turn.
            self.search.stats["effort"] += self.search.parameters.turn_microseconds
        while (now := self.transport.microseconds) < end and all(member.link for member in self._running):
            self._listen(end - now)
        self.search.tick(self._charge())

    def _choose(self) -> None:
        self._running = in_line([x for x in self._members if not x.has_ended], self.transport.slots)
        for member in self._members:
            if member.link:
                member.link.set_paused(member not in self._running)
        for member in self._running:
            if member.link:
                self._tell(member)
            else:
                self._launch(member)

    def _charge(self) -> int:
        spent, self._clock = self.transport.microseconds - self._clock, self.transport.microseconds
        for member in self._running:
            member.spend(spent, member.promise)
            self._credit(member, microseconds=int(spent))
        return int(spent)

    def _credit(self, member: _Member, **amounts: int) -> None:
        if member.worker.engine in ENGINES:
            self.search.credits.update({(member.worker.name, kind): x for kind, x in amounts.items()})

    def _launch(self, member: _Member) -> None:
        search, worker = self.search, member.worker
        options = search.options._replace(
            seed=search.options.seed + worker.seed * search.parameters.seeds_apart,
            parameters=search.parameters.changed(worker.parameters),
        )
        member.told = News(search.shared_solution, search.lower, search.upper)
        job = Job(search.source, options, member.solve, member.told, seconds_left(), member.hears_lemmas)
        try:
            member.link = self.transport.start(job)
        except OSError:
            if not any(other.link for other in self._members):
                raise
            member.has_ended = True

    def _tell(self, member: _Member) -> None:
        search, told = self.search, member.told
        if member.link and (search.upper < told.upper or search.lower > told.lower or member.lemmas):
            solution = search.shared_solution if search.upper < told.upper else None
            member.told, member.lemmas = News(solution, search.lower, search.upper, member.lemmas), []
            member.link.tell(member.told)

    def _listen(self, microseconds: float) -> None:
        self.search.tick(0)
        links = {member.link: member for member in self._members if member.link}
        for link, message in self.transport.listen([x.link for x in self._running if x.link], microseconds):
            if link in links and links[link].link:
                self._take(links[link], message)

    def _take(self, member: _Member, message: Message) -> None:
        if isinstance(message, BaseException):
            raise message
        if member.link and (isinstance(message, Loss) or message.is_last):
            member.link.stop()
            member.link, member.has_ended = None, True
        if isinstance(message, Report):
            self._take_report(member, message)
            return
        self.search.tick(0)  # A signal to the whole group is a stop, and no loss.
        self.search.lose(f"the worker for {member.worker.name} {message.fate}")
        member.losses += message.is_its_fault
        member.has_ended = member.losses > self.search.parameters.restarts_of_a_worker

    def _take_report(self, member: _Member, report: Report) -> None:
        search, upper, member.promise = self.search, self.search.upper, report.promise
        if search.options.proof:
            report = self._as_certified(report)
        search.stats.update(report.stats)
        search.losses += [loss for loss in report.losses if loss not in search.losses]
        if report.sightings:
            search.sightings.merge(report.sightings)
        for note in report.notes:
            search.note(note)
        is_better = bool(report.solution and report.solution.cost < upper)
        search.credits.update(report.credits)
        self._credit(
            member, solutions=is_better, bounds=report.claimed > search.lower, lemmas=len(report.lemmas)
        )
        member.note(report.claimed, is_better)
        if report.claimed > search.lower or (is_better and search.lower == search.source.least_cost):
            search.solver, search.encoding = report.solver, report.encoding
        for other in self._members if report.lemmas else ():
            if other is not member and other.hears_lemmas:
                other.lemmas = [*other.lemmas, *report.lemmas][-search.parameters.lemma_batches_kept :]
        if report.solution and is_better:
            member.told = member.told._replace(upper=report.solution.cost)
            search.keep(report.solution if self.transport.is_trusted else self._priced(report.solution))
        search.raise_lower(min(report.claimed, report.upper))

    def _as_certified(self, report: Report) -> Report:
        """It claims only what its certificate proves."""
        search, certificate = self.search, report.certificate
        if certificate is None:
            return report._replace(claimed=search.source.least_cost)
        if (claimed := report.upper if certificate.bound is None else certificate.bound) > search.lower:
            search.certificate = certificate
        return report._replace(claimed=claimed)

    def _priced(self, solution: Solution) -> Solution:
        with suppress(ValueError, IndexError):
            cost = self.search.source.price(solution.assignment, solution.values)
            if cost is not None and cost <= solution.cost:
                return solution._replace(cost=cost)
        raise Error("a worker on the cluster sent a solution that is none, or that is dearer than it claimed")
