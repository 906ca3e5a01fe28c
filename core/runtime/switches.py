"""The one table of `--set` switches. The help and the docs are made from it."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

from .errors import Error, suggestion

T = TypeVar("T", bool, int, str)
LITERALS_PER_GROUND_UNIT = 20  # of max_ground_size: a literal takes about a twentieth of the memory of a term
_TRUTH = {"true": True, "on": True, "yes": True, "1": True} | dict.fromkeys(
    ("false", "off", "no", "0"), False
)


class Switch(NamedTuple):
    default: bool | int | str
    help: str
    choices: tuple[str, ...]


_declared: list[Switch] = []


def _switch(default: T, help: str, *other_choices: str) -> T:
    _declared.append(Switch(default, help, (str(default), *other_choices) if other_choices else ()))
    return default


class Switches:
    """Each switch is an attribute, so that the type checker sees its name and type."""

    # Reading
    csp_encoding = _switch("direct", "WCSP: how tables become clauses", "log", "minimal-support", "support")
    qcp_encoding = _switch("compact", "QCP: our encoding, or the paper's", "minimum")
    pb_encoding = _switch("auto", "how linear rows become clauses", "totalizer", "network", "bdd", "adder")
    dates = _switch(
        "auto", "data: how to read 03/04/2026 where its column does not show it", "day-first", "month-first"
    )

    int_bound = _switch(0, "FlatZinc: the bound of integers that have none; 0 leaves it to gmaxsat")

    # Limits
    max_ground_size = _switch(10_000_000, "limit: variables, bindings and terms in a ground model")
    max_depth = _switch(200, "limit: nesting in an expression or in data")
    max_table_size = _switch(
        10_000_000, "limit: tuples in a table that has to be written out; cells in a sheet"
    )
    max_variable = _switch(20_000_000, "limit: the largest variable index in a file")
    max_digits = _switch(4000, "limit: digits in a number")
    max_file_size = _switch(500_000_000, "limit: bytes in a file, after decompression")

    # Shared by the SAT-based solvers
    oracle = _switch("auto", "what answers the SAT-based solvers' questions", "kernel", "minisat", "cadical")
    check_kernel = _switch(
        False, "test each inference of the kernel on up to 100 assignments; for small models"
    )
    stratify = _switch(True, "take the heavy soft clauses first")
    harden = _switch(True, "make a soft clause hard once breaking it cannot pay")

    # oll
    at_most_ones = _switch(True, "oll, wpm3: find soft clauses of which at most one can hold")
    exact_cliques = _switch(True, "oll, wpm3: look for the largest at-most-ones exactly, not only greedily")
    delay_sums = _switch(True, "oll: add cardinality constraints only when no more cores turn up")
    minimise = _switch(True, "oll, wpm3: shrink each core")
    exhaust = _switch(True, "oll: raise each new cardinality bound as far as it goes")

    # The papers' other solvers
    cover = _switch(True, "wpm3: solve the soft clauses under each new constraint to optimality")
    core_shaped = _switch(True, "wpm3: totalizers in the shape of the cores, with their bounds")
    phase_saving = _switch(True, "wpm3: try the values of the best solution first")
    biased = _switch(False, "bs, bc, bcd, bcd2: move the next guess towards the likelier answer")
    lower_bound = _switch(
        "auto", "msu3, msu4, lsu, bs, bc, bcd, bcd2: the bound to start from", "none", "sat-lb", "sat-lb-s"
    )
    upper_bound = _switch(
        "auto", "the same solvers: the solution to start from", "none", "sat-ub", "sat-ub+s"
    )

    # auto
    simplify = _switch(True, "auto: simplify the formula first")
    components = _switch(True, "auto: solve independent parts apart")
    lns = _switch(True, "auto: search large neighbourhoods of the best solution")
    few_rows = _switch(True, "auto: list the solutions near the relaxation of a program with few rows")
    anneal = _switch(True, "auto: simulated annealing on a model's variables, or a file's domains")

    # bnb and sls
    lookahead = _switch(True, "bnb on clauses and rows: lower bounds from unit propagation")
    consistency = _switch("edac", "bnb on domains: the soft arc consistency to keep", "nc", "ac", "fdac")
    virtual = _switch(True, "bnb on domains: virtual arc consistency at the root, where it raises the bound")
    best_first = _switch(True, "bnb on domains: dive from the open node with the least bound")
    eliminate = _switch(True, "bnb on domains: eliminate variables with few neighbours")
    local_search = _switch(
        "weighting", "sls: clause weighting, AdaptNovelty+ or simulated annealing", "novelty", "annealing"
    )
    flips = _switch(0, "sls: stop after this many flips; 0 leaves it to the time limit, if there is one")

    def __init__(self, settings: Mapping[str, object] | None = None) -> None:
        for written, value in (settings or {}).items():
            name = str(written).replace("-", "_")
            if name not in SWITCHES:
                raise Error(f"there is no switch '{written}'{suggestion(name, SWITCHES)}")
            setattr(self, name, _parsed(name, str(value).strip().lower()))

    def refusal(self, limit: str) -> str:
        """The end of a message about input that is past a limit."""
        return f"past the limit of {getattr(self, limit):,} (raise it with --set {limit}=N)"


_names = [name for name, value in vars(Switches).items() if name[0] != "_" and not callable(value)]
SWITCHES = dict(zip(_names, _declared, strict=True))


def _parsed(name: str, text: str) -> bool | int | str:
    switch = SWITCHES[name]
    if isinstance(switch.default, bool):
        if text in _TRUTH:
            return _TRUTH[text]
        wanted = "true or false"
    elif isinstance(switch.default, int):
        if text.replace("_", "").isdecimal() and len(text) < 30:
            return int(text.replace("_", ""))
        wanted = "a whole number, 0 or more"
    else:
        if text in switch.choices:
            return text
        wanted = "one of " + ", ".join(switch.choices)
    raise Error(f"the switch '{name}' takes {wanted}, not '{text}'")
