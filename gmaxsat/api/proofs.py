"""A run that writes a VeriPB proof of its answer."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from tempfile import TemporaryDirectory

from ..core.encoding.integers.booleans import InBooleans
from ..core.engines.certified.provers import PROVERS, Brief
from ..core.engines.core_guided.hint import start_from
from ..core.engines.core_guided.sat_based import refuse_if_unsound
from ..core.formula import flat
from ..core.formula.group_formula import GroupFormula, is_boolean
from ..core.portfolio import proving
from ..core.proof.conclusion import conclude
from ..core.proof.plain_opb import SIGNATURE, Glossary, PlainOpb
from ..core.proof.statement import Statement
from ..core.runtime.deadline import Stopped, no_limits
from ..core.runtime.errors import Error
from ..core.runtime.options import Options
from ..core.runtime.phases import phase
from ..core.search import Search, Solved
from ..core.source import Source
from ..modelers.coding import Coding
from ..modelers.formats.answer_files import values_in
from ..modelers.formats.as_checked import statement_of_file
from ..modelers.instances.clausal import ClausalProblem
from ..modelers.problem import Problem
from ..reports.findings import Entry, place_of
from .assumptions import demands, literals, model_of
from .question import Question
from .result import Result
from .run import NO_PROOF, Run, reason_of, unknown


def check_wish(options: Options, solutions: int | None, is_front: bool) -> None:
    """Before anything is read."""
    assert options.proof
    if options.solver not in ("auto", *PROVERS):
        raise Error(f"the solver '{options.solver}' cannot write a proof; auto, {', '.join(PROVERS)} can")
    if options.solver not in ("auto", "oll") and options.encoding in ("straight", "double"):
        raise Error(
            f"the solver '{options.solver}' writes a proof only in the encoding top; oll takes the others"
        )
    if is_front or (solutions or 1) > 1:
        raise Error("a proof is of one optimum, so it does not go with a front or with further solutions")
    if options.scheduler:
        raise Error("a proof is written on one machine, so it does not go with a scheduler")
    if options.proof == "-" or (os.path.exists(options.proof) and not os.path.isfile(options.proof)):
        raise Error("cannot be written: a proof needs a plain file", options.proof)


def proved_answer(problem: Problem, options: Options, question: Question, started: float) -> Result:
    assert options.proof
    path = os.path.realpath(options.proof)
    with (
        _writing(options.proof),
        TemporaryDirectory(".part", f"{os.path.basename(path)}.", os.path.dirname(path)) as folder,
    ):
        try:
            with phase("compile"):
                subject = _Subject(problem, options, question, folder)
        except (Stopped, MemoryError) as stop:
            result = unknown(started, stop)
            result.warnings = [*problem.warnings, NO_PROOF]
            return result
        question.follow(run := Run(problem, Search(subject.source, options), started))
        try:
            with suppress(Solved):
                subject.start_from_hint(run.search, question)
                proving.solve(run.search, subject.brief)
        except (Stopped, MemoryError) as stop:
            run.stopped_by = reason_of(stop)
        if run.search.stats["workers_lost"] and not run.stopped_by:
            run.stopped_by = "lost workers"
        with no_limits():
            about = subject.finish(run.search)
        result = run.result()
        result.stats["proof"] = Entry(file=options.proof, formula=about, bytes=os.path.getsize(path))
        return result


@contextmanager
def _writing(path: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Error(f"cannot be written: {(error.strerror or str(error)).lower()}", path) from None


class _Subject:
    """What the proof is about: the user's own file, or else the plainest OPB statement of the problem."""

    def __init__(self, problem: Problem, options: Options, question: Question, folder: str) -> None:
        assert options.proof
        self._problem, self._options, self._path, self._folder = problem, options, options.proof, folder
        self._beside = f"{options.proof}.opb"
        self.source, is_restricted = _source_of(problem, question)
        formula = self.source.formula
        try:
            self._lowered = None if is_boolean(formula) else InBooleans(formula, options.switches)
        except Error as error:
            raise problem.placed(error) from None
        booleans = self._lowered.formula if self._lowered else formula
        refuse_if_unsound(Search(booleans, options))
        self._own = None if is_restricted else statement_of_file(problem)
        self._is_about_own = self._own is not None and problem.format != "cnf"
        for path in (self._path, *[self._beside] * (not self._is_about_own)):
            if (
                problem.file
                and os.path.exists(path)
                and os.path.exists(problem.file)
                and os.path.samefile(path, problem.file)
            ):
                raise Error("is an input of this run, so it is not overwritten", path)
        statement = self._own if self._own and self._is_about_own else self._stated(booleans)
        self.source.least_cost, self.source.most_cost = statement.constant, statement.most_cost
        self.brief = Brief(statement, partial(_lifted, self._lowered, booleans.variables), folder, self._path)

    def _stated(self, formula: GroupFormula) -> Statement:
        plain = PlainOpb(formula, _glossary(self._problem, formula, self._lowered))
        with open(os.path.join(self._folder, "formula"), "wb") as stream:
            stream.writelines(plain.text())
        return plain.statement

    def start_from_hint(self, search: Search, question: Question) -> None:
        hint = self._problem.hint if question.hint is None else question.hint
        if hint is not None:
            known = self._problem.literals_of(
                values_in(hint, self._problem, self._options.switches, "a hint")
            )
            start_from(search, [literal for literal in known if abs(literal) <= search.formula.variables])

    def finish(self, search: Search) -> str:
        """Puts the files in their places, and gives the one that the proof is about."""
        statement, certificate, solution = self.brief.statement, search.certificate, self._solution(search)
        is_own = self._is_about_own
        if self._own and not is_own and solution is not None and not search.upper:
            statement, certificate, is_own = self._own, None, True
        # What an engine has claimed since its last certificate is not in the proof.
        proved = certificate.bound if certificate else statement.constant
        search.lower = search.upper if proved is None else min(proved, search.upper)
        conclude(whole := os.path.join(self._folder, "proof"), statement, certificate, solution)
        if not is_own:
            os.replace(os.path.join(self._folder, "formula"), self._beside)
        elif _is_ours(self._beside):
            os.unlink(self._beside)
        os.replace(whole, os.path.realpath(self._path))
        return str(self._problem.file) if is_own else self._beside

    def _solution(self, search: Search) -> bytes | None:
        """An engine's solution has values of the model's variables, or of the formula's, but not of the statement's."""
        if (best := search.solution) is None:
            return None
        if not self.source.is_model:
            assert best.assignment
            own = (
                self._lowered.literals_of(best.assignment)
                if self._lowered
                else flat.literals_of(best.assignment)
            )
            return proving.completed(self.brief.statement, own, best.cost)
        known, values = list[int](), search.values or ()
        for place, value in zip(self.source.places, values):
            if not isinstance(place, int):
                known += filter(None, [place.get(value)])
            elif self._lowered:
                known += self._lowered.codes[place].literals_of(value)
        return proving.completed(
            self.brief.statement, known, self._problem.price(self._problem.values_for(values)).cost
        )


def _source_of(problem: Problem, question: Question) -> tuple[Source, bool]:
    """With whether there are assumptions, which are then part of the statement."""
    if problem.is_model:
        from ..modelers.model.model_source import ModelSource

        model = model_of(problem, "a proof")
        assumed = [condition for _, condition in demands(model, question.assume)]
        source = ModelSource(model, assumed)
        source.has_formula = True
        return source, bool(assumed)
    formula = problem.formula.copy() if (units := literals(problem, question.assume)) else problem.formula
    for literal in units:
        formula.add_clause([literal])
    return Source(formula), bool(units)


def _lifted(lowered: InBooleans | None, variables: int, assignment: bytes) -> bytes:
    return lowered.lifted(assignment[: variables + 1]) if lowered else assignment[: variables + 1]


def _is_ours(path: str) -> bool:
    """A statement that an earlier run left there would be taken for this proof's."""
    with suppress(OSError), open(path, "rb") as stream:
        return SIGNATURE.encode() in stream.read(200).split(b"\n")[1:2]
    return False


def _glossary(problem: Problem, formula: GroupFormula, lowered: InBooleans | None) -> Glossary:
    variables: dict[int, str] = {}
    for name, coding in problem.codings.items() if not isinstance(problem, ClausalProblem) else ():
        if not isinstance(coding, Coding):
            assert lowered
            code = lowered.codes[coding.number]
            coding = Coding(code.kind, code.values, code.literals)
        for at, literal in enumerate(coding.literals):
            variables.setdefault(abs(literal), _meaning(str(name), coding, at, literal))
    groups = [formula.names.get(at) or problem.group_name(at) for at in range(len(formula.weights))]
    notes = [f"for the source's cost, {note}" for note in filter(None, [problem.scale_note()])]
    if not problem.is_model:
        return Glossary(variables, groups, notes=notes)
    model = model_of(problem, "a proof")
    titles = {line: name for name, line in model.rules.statements()}

    def title(line: int | None) -> str:
        return f"{titles.get(line, 'a definition')}" + (f" ({place_of(model.place(line))})" if line else "")

    origins = [(hard, rows, model.rules.line(number)) for number, hard, _, rows, _ in model.marks()]
    origins += lowered.origins if lowered else []
    clauses, rows = {at: title(line) for at, _, line in origins}, {at: title(line) for _, at, line in origins}
    return Glossary(variables, groups, clauses, rows, notes)


def _meaning(name: str, coding: Coding, at: int, literal: int) -> str:
    if coding.values == (False, True):
        words = name
    elif coding.kind == "binary":
        words = f"{name} bit {at}"
    else:
        words = (
            f"{name} is {coding.values[at]}"
            if coding.kind == "direct"
            else f"{name} from {coding.values[at + 1]}"
        )
    return words if literal > 0 else f"not {words}"
