"""The `gmaxsat` command. Each `NAME_command.py` has `add_arguments(parser)` and `run(options)`."""

from __future__ import annotations

import gc
import itertools
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module
from typing import NoReturn

from ..core.runtime.deadline import Stopped
from ..core.runtime.errors import Error, InternalError, suggestion
from ..version import __version__

COMMANDS = {
    "solve": "solve a model or an instance (the default)",
    "explain": "why there is no solution, or why a rule is broken",
    "check": "price anyone's answer on the source",
    "diff": "say what differs between two answers",
    "convert": "write a problem in another format",
    "oup": "say whether the one unsat property holds",
    "bounds": "print two lower and two upper bounds",
    "generate": "write random instances",
    "bench": "run solvers and encodings on files, and report",
    "minizinc": "install gmaxsat as a solver of MiniZinc",
    "lsp": "serve an editor, by the language server protocol",
}
_HELP = """\
usage: gmaxsat [COMMAND] FILE [OPTIONS]

Finds the cheapest way to break soft rules, and proves it.

{commands}

examples:
  gmaxsat exams.dsl -D slots=4
  gmaxsat roster.dsl --data staff=staff.csv --time-limit 60 --report roster.html
  gmaxsat explain exams.dsl free_last_slot
  gmaxsat instance.wcnf.xz --solver oll --json
  gmaxsat convert problem.wbo problem.wcnf

'gmaxsat COMMAND --help' lists its options, and 'gmaxsat --set help' the switches.
"""


def main(arguments: Sequence[str]) -> int:
    """Returns the exit code."""
    try:
        code = _dispatch(list(arguments))
        sys.stdout.flush()
        return code
    except InternalError as error:
        return _fail(str(error), 70)
    except Error as error:
        message = str(error) if error.file else f"gmaxsat: {error}"
        return _fail("\n".join([message, *getattr(error, "__notes__", ())]), 2)
    except MemoryError:
        return _fail("gmaxsat: out of memory", 2)
    except ImportError as error:
        return _fail(f"gmaxsat: cannot load a library: {error}", 2)
    except OSError as error:  # reading and writing files raise `Error`, so this is standard output
        return _fail(f"gmaxsat: cannot write the output: {(error.strerror or str(error)).lower()}", 2)
    except (KeyboardInterrupt, Stopped) as stop:
        return _fail(f"gmaxsat: stopped by {str(stop) or 'Ctrl-C'}", 130)


def run() -> NoReturn:
    """Leaves without tearing down the solvers, which can take longer than solving."""
    gc.set_threshold(100_000)  # a model is millions of objects that all stay alive
    sys.set_int_max_str_digits(0)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # numpy is only ever passed through
    _replace_closed_streams()
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    code = main(sys.argv[1:])
    with suppress(OSError):
        sys.stderr.flush()
    os._exit(code)


def _replace_closed_streams() -> None:
    """Input and output then fail with a message, errors are dropped, and no file gets their descriptors."""
    for name, access, mode in (
        ("stdin", os.O_WRONLY, "r"),
        ("stdout", os.O_RDONLY, "w"),
        ("stderr", os.O_WRONLY, "w"),
    ):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, access), mode))


def _dispatch(arguments: list[str]) -> int:
    if not arguments or arguments[0] in ("-h", "--help", "help"):
        commands = "\n".join(f"  {name:10}{summary}" for name, summary in COMMANDS.items())
        print(_HELP.format(commands=commands), end="", file=sys.stdout if arguments else sys.stderr)
        return 0 if arguments else 2
    if "--version" in arguments:
        print(f"gmaxsat {__version__}")
        return 0
    from .arguments import Parser, switch_table

    if any(pair == ("--set", "help") for pair in itertools.pairwise(arguments)):
        print(switch_table())
        return 0
    if _is_mistyped_command(arguments[0]):
        raise Error(f"there is no command or file '{arguments[0]}'{suggestion(arguments[0], COMMANDS)}")
    name = arguments.pop(0) if arguments[0] in COMMANDS else "solve"
    command, parser = import_module(f"{__name__}.{name}_command"), Parser(name, COMMANDS[name])
    command.add_arguments(parser)
    try:
        options = parser.parse_intermixed_args(arguments)
    except SystemExit:  # after --help
        return 0
    code: int = command.run(options)
    return code


def _is_mistyped_command(word: str) -> bool:
    is_unknown = word.isalpha() and word not in COMMANDS and not os.path.exists(word)
    return is_unknown and bool(suggestion(word, COMMANDS))


def _fail(message: str, code: int) -> int:
    with suppress(OSError):
        print(message, file=sys.stderr)
    return code
