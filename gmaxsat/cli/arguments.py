"""The options that several commands share."""

from __future__ import annotations

import argparse
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NoReturn

from ..api.sources import as_options, as_problem
from ..core.runtime.errors import Error
from ..core.runtime.options import SOLVERS, Options
from ..core.runtime.switches import SWITCHES, Switches
from ..modelers.problem import Problem


class Parser(argparse.ArgumentParser):
    def __init__(self, command: str, summary: str) -> None:
        def formatter(prog: str) -> argparse.HelpFormatter:
            return argparse.RawDescriptionHelpFormatter(prog, max_help_position=26, width=100)

        super().__init__(
            f"gmaxsat {command}", None, summary, formatter_class=formatter, allow_abbrev=False, add_help=False
        )
        self.add_argument("-h", "--help", action="help", help=argparse.SUPPRESS)

    def error(self, message: str) -> NoReturn:
        raise Error(f"{message}; see '{self.prog} --help'")

    def add_source(self, usage: str = "FILE") -> None:
        self.usage = f"{self.prog} {usage} [OPTIONS]"
        self.add_argument(
            "file", metavar=usage.split()[0], help="a model or an instance; - for standard input"
        )
        self.add_argument("--format", help="dsl, wcnf, cnf, gcnf, gwcnf, opb, wbo, wcsp, pls or fzn")
        self.add_argument(
            "--data", action="append", default=[], metavar="[NAME=]FILE", help="values for params"
        )
        self.add_argument(
            "-D", action="append", default=[], dest="defines", metavar="NAME=VALUE", help="one param"
        )
        self.add_switches()

    def add_switches(self) -> None:
        self.add_argument(
            "--set", action="append", default=[], metavar="NAME=VALUE", help="a switch; 'help' lists them"
        )

    def add_encoding(self) -> None:
        self.add_argument("--encoding", default="auto", metavar="NAME", help="auto, straight, top or double")

    def add_time_limit(self, default: float | None = None) -> None:
        self.add_argument(
            "--time-limit", type=amount, default=default, metavar="S", help="wall seconds for a whole run"
        )

    def add_search(self) -> None:
        solvers = f"{', '.join(SOLVERS)} or exec:COMMAND"
        self.add_argument("--solver", default="auto", metavar="NAME", help=solvers)
        self.add_encoding()
        self.add_time_limit()
        self.add_argument(
            "--memory-limit", type=megabytes, metavar="MB", help="over all processes; 2G is 2048"
        )
        self.add_argument("--jobs", type=int, metavar="N", help="processes (default: the cores)")
        self.add_argument("--seed", type=int, default=0, metavar="N", help="for the random choices")
        self.add_argument("--scheduler", metavar="ADDRESS", help="run the workers on this Dask cluster")

    def add_json(self) -> None:
        self.add_argument("--json", action="store_true", help="print one JSON object")


def amount(text: str) -> float:
    with suppress(ValueError):
        if 0 <= (value := float(text)) < 1e9:
            return value
    raise argparse.ArgumentTypeError(f"expected a plain number, 0 or more, not '{text}'")


def share(text: str) -> float:
    return amount(text[:-1]) / 100 if text.endswith("%") else amount(text)


def weight(text: str) -> Any:
    from ..modelers.data.numerals import weight_in

    try:
        return weight_in(text, Switches())
    except Error as error:
        raise argparse.ArgumentTypeError(error.message) from None


def megabytes(text: str) -> float:
    digits = text.upper().removesuffix("B")
    return amount(digits[:-1]) * 1024 if digits.endswith("G") else amount(digits.removesuffix("M"))


def pairs(texts: Iterable[str], option: str) -> dict[str, str]:
    found = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise Error(f"{option} takes NAME=VALUE, not '{text}'")
        found[name.strip()] = value
    return found


def settings(options: argparse.Namespace) -> dict[str, str]:
    return pairs(options.set, "--set")


def search_options(options: argparse.Namespace) -> Options:
    return as_options(
        options.solver, options.encoding, settings(options), options.jobs, options.seed, options.scheduler
    )


def read_problem(options: argparse.Namespace) -> Problem:
    switches = Switches(settings(options))
    problem = as_problem(options.file, switches, _data(options, switches), options.format)
    warn(problem.file, problem.warnings)
    return problem


def warn(file: str | None, warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(f"{file}: warning: {warning}", file=sys.stderr)


def _data(options: argparse.Namespace, switches: Switches) -> Any:
    if not options.data and not options.defines:
        return None
    from ..modelers.data.gathering import gather, load
    from ..modelers.data.plain import Data
    from ..modelers.language.grounder import constant_or_string

    data = Data()
    for text in options.data:
        name, equals, path = text.partition("=")
        if equals and name.isidentifier() and not os.path.exists(text):
            data.give(name, load(path, switches, data, name))
        else:
            gather(text, switches, data)
    for name, text in pairs(options.defines, "-D").items():
        data.give(name, constant_or_string(text, switches))
        data.required.add(name)
    return data


def switch_rows() -> list[tuple[str, str, str]]:
    """Each switch's name, its values with the default first, and what it does."""
    return [
        (name, ", ".join(switch.choices) or str(switch.default).lower(), switch.help)
        for name, switch in SWITCHES.items()
    ]


def switch_table() -> str:
    return "\n".join(f"{name:16} {text} [{values}]" for name, values, text in switch_rows())
