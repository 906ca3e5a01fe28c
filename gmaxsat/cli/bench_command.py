"""`gmaxsat bench FILES`"""

from __future__ import annotations

import sys
from argparse import Namespace
from contextlib import closing
from itertools import product

from ..api.sources import as_options
from ..bench import plots, runners, study, summary
from ..bench.jobs import AS_PBO, Job, Row, Setup, from_paths, generated
from ..bench.log import Log
from ..core.runtime.errors import Error
from ..core.runtime.processors import cores
from ..modelers.data import files
from ..modelers.instances.families import sweep
from .arguments import Parser, megabytes, settings

_TIME_LIMIT = 60.0  # seconds: that of the MaxSAT Evaluation's short track
_MEMORY_LIMIT = 4096  # megabytes: a few runs at once still fit a laptop


def add_arguments(parser: Parser) -> None:
    parser.usage = f"{parser.prog} [FILES AND FOLDERS] [OPTIONS]"
    add = parser.add_argument
    add("files", nargs="*", metavar="FILES")
    add(
        "--generate",
        action="append",
        default=[],
        metavar="SWEEP",
        help='generated too, as in "maxcsp 15 5 50 65,70"',
    )
    add("--count", type=int, metavar="N", help="instances of each generated size")
    add("--solvers", default="auto", metavar="A,B", help="(default: auto)")
    add("--encodings", default="auto", metavar="A,B", help=f"auto, straight, top, double or {AS_PBO}")
    add("--study", choices=["paper"], help="the paper's designs; FILES are the WBO files of its table 1")
    add("--quick", action="store_true", help="the study in about ten minutes")
    parser.add_switches()
    parser.add_time_limit()
    add("--memory-limit", type=megabytes, default=_MEMORY_LIMIT, metavar="MB", help="for each run")
    add("--seed", type=int, default=0, metavar="N", help="of the solvers, and the first of the instances")
    add("--jobs", type=int, metavar="N", help="runs at once (default: the cores)")
    add("--solver-jobs", type=int, default=1, metavar="N", help="processes within each run")
    add("--scheduler", metavar="tcp://HOST:PORT", help="run on a Dask cluster")
    add("-o", "--output", metavar="FILE.jsonl", help="the log; runs that are in it are not repeated")
    add("--csv", metavar="FILE", help="write the scores")
    add("--markdown", metavar="FILE", help="write the tables")
    add("--plots", metavar="FOLDER", help="write cactus.png and scatter.png")


def run(options: Namespace) -> int:
    jobs = _jobs(options)
    if options.plots:
        plots.require_matplotlib()
    log = Log(options.output)
    _run_missing([job for job in jobs if log.row_of(job) is None], len(jobs), log, options)
    rows = [row for row in map(log.row_of, jobs) if row]
    _report(rows, options)
    faults = summary.disagreements(rows)
    for fault in faults:
        print(f"solvers disagree on {fault}", file=sys.stderr)
    return int(bool(faults))


def _jobs(options: Namespace) -> list[Job]:
    if min(options.count or 0, options.jobs or 0) < 0 or 0 in (options.count, options.jobs):
        raise Error("--count and --jobs must be 1 or more")
    if options.quick and not options.study:
        raise Error("--quick goes with --study paper")
    sources, limit = from_paths(options.files), _TIME_LIMIT
    if options.study:
        chosen = study.QUICK if options.quick else study.PAPER
        runs, limit = list(study.runs(chosen, sources, options.seed, options.count)), chosen.time_limit
    else:
        seeds = range(options.seed, options.seed + (options.count or 1))
        for family, *parameters in (text.split() or [""] for text in options.generate):
            sources += generated(sweep(family, parameters, seeds))
        names = product(options.solvers.split(","), options.encodings.split(","))
        runs = list(
            product(sources, [Setup(solver, encoding, settings(options)) for solver, encoding in names])
        )
    if not runs:
        raise Error("there is nothing to run: give files, --generate or --study")
    for _, (solver, encoding, switches, _) in runs:
        as_options(
            solver, "top" if encoding == AS_PBO else encoding, switches, options.solver_jobs, options.seed
        )
    limit = limit if options.time_limit is None else options.time_limit
    jobs = (
        Job(source, setup, limit, options.memory_limit, options.seed, options.solver_jobs)
        for source, setup in runs
    )
    return list({repr(job): job for job in jobs}.values())


def _run_missing(jobs: list[Job], total: int, log: Log, options: Namespace) -> None:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    if not jobs:
        return
    at_once = options.jobs or max(1, cores() // options.solver_jobs)
    rows = (
        runners.on_cluster(jobs, options.scheduler) if options.scheduler else runners.locally(jobs, at_once)
    )
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    progress = Progress(
        *columns, console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()
    )
    with progress, closing(rows):
        task = progress.add_task("runs", total=total, completed=total - len(jobs))
        for row in rows:
            log.add(row)
            progress.advance(task)


def _report(rows: list[Row], options: Namespace) -> None:
    tables = summary.tables(rows)
    print("\n\n".join(map(summary.as_text, tables)))
    for status, runs in summary.grouped(rows, lambda row: row["status"]).items():
        if status in ("crash", "refused"):
            print(
                f"{len(runs)} runs ended as '{status}'; the first: {runs[0].get('message')}", file=sys.stderr
            )
    markdown = "\n\n".join(map(summary.as_markdown, tables)) + "\n"
    for path, text in ((options.csv, summary.scores_as_csv(rows)), (options.markdown, markdown)):
        if path:
            with files.writing(path) as stream:
                stream.write(text.encode(errors="replace"))
    if options.plots:
        plots.write_plots(rows, options.plots)
