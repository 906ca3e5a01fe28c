"""How one search is to be run."""

from __future__ import annotations

from typing import NamedTuple

from .errors import Error, suggestion
from .parameters import Parameters
from .switches import Switches

ENCODINGS = ("auto", "straight", "top", "double")
SAT_BASED = ("oll", "wpm3", "wpm1", "msu3", "msu4", "lsu", "bs", "bc", "bcd", "bcd2")
SOLVERS = ("auto", *SAT_BASED, "boosted", "cuts", "bnb", "ilp", "sls")
EXTERNAL = "exec:"  # followed by a command


class Options(NamedTuple):
    solver: str = "auto"
    encoding: str = "auto"
    jobs: int = 1
    seed: int = 0
    switches: Switches = Switches()
    scheduler: str | None = None  # the address of a Dask cluster
    parameters: Parameters = Parameters()
    profiles: bool = False  # The engines sample what they meet.
    proof: str | None = None  # With this path, only a bound that comes with a certificate counts.

    def checked(self) -> Options:
        if not str(self.solver).startswith(EXTERNAL):
            check_choice("solver", self.solver, SOLVERS)
        check_choice("encoding", self.encoding, ENCODINGS)
        if not isinstance(self.jobs, int) or self.jobs < 1:
            raise Error(f"jobs must be a whole number, 1 or more, not {self.jobs!r}")
        if not isinstance(self.seed, int):
            raise Error(f"the seed must be a whole number, not {self.seed!r}")
        if self.scheduler is not None and not (isinstance(self.scheduler, str) and self.scheduler):
            raise Error(f"the scheduler must be an address, such as tcp://HOST:8786, not {self.scheduler!r}")
        if self.scheduler and not self.solver == self.encoding == "auto":
            raise Error("a scheduler runs the workers of 'auto', so it takes no other solver and no encoding")
        return self


def check_choice(kind: str, name: str, choices: tuple[str, ...]) -> None:
    if name not in choices:
        hint = suggestion(str(name), choices) or f"; choose from {', '.join(choices)}"
        raise Error(f"there is no {kind} '{name}'{hint}")
