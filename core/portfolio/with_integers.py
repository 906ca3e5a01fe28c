"""A formula with integers: to the kernel as it is, or in Booleans to the other engines."""

from __future__ import annotations

from collections.abc import Callable

from ..encoding.integers.lowered_size import Estimate, lowers_badly, needs_kernel
from ..engines.catalogue import engine
from ..formula.group_formula import size_of
from ..runtime.errors import KernelError
from ..runtime.options import SAT_BASED
from ..runtime.workers import CAN_FORK
from ..search import Engine, Search, run
from .shares import Entry
from .supervision import run_lane

_LARGEST_BESIDE_KERNEL = 5_000_000  # literals, which take several seconds


def solve(search: Search, on_booleans: Engine) -> None:
    """`on_booleans` runs the solver in the options on a formula without integers."""
    if _is_for_kernel(search):
        try:
            _on_kernel(search, on_booleans)
            if not search.options.allows("boosted"):
                return
        except KernelError as error:
            _give_up_kernel(search, error)
    if not search.is_solved:
        _in_booleans(search, on_booleans, search.options.jobs)


def _is_for_kernel(search: Search) -> bool:
    solver, encoding, oracle = search.options.solver, search.options.encoding, search.switches.oracle
    if solver not in ("auto", "boosted", *SAT_BASED) or encoding == "straight":  # the OUP is one of clauses
        return False
    if solver == "boosted" or oracle == "kernel":
        return True
    if oracle != "auto":
        return False
    return lowers_badly(search.formula) or (
        solver == encoding == "auto" and (needs_kernel(search.formula) or Estimate(search.formula).has_bits)
    )


def _give_up_kernel(search: Search, error: KernelError) -> None:
    search.note(f"kernel: {error}, so the integers become Booleans")


def _on_kernel(search: Search, on_booleans: Engine) -> None:
    from ..engines.core_guided.core_boosted import Boosted, loaded

    solver, is_encoded = search.options.solver, search.options.encoding != "auto"
    search.note("kernel: the integers and global constraints are taken as they are")
    if solver == "boosted":
        Boosted(search).alternate()
    elif solver == "auto" and not is_encoded:
        _by_portfolio(search, on_booleans)
    elif solver == "oll" and not is_encoded:
        loaded(search).run()
    else:
        from ..encoding.integers.unit_costs import with_unit_costs

        inner = search.part(
            with_unit_costs(search.formula), jobs=1, solver="oll" if solver == "auto" else solver
        )
        _run_within(search, inner, lambda best: best, engine(inner.solver))


def _by_portfolio(search: Search, on_booleans: Engine) -> None:
    """Both lanes go on from the first try. Bits can beat bounds on arithmetic, but never on a schedule or a tour."""
    from ..engines.core_guided.core_boosted import Boosted

    lowered_size = None if needs_kernel(search.formula) else Estimate(search.formula).total
    lanes = []
    if search.options.allows("boosted"):
        search.solver = "boosted"
        boosted = Boosted(search)
        boosted.try_first()
        lanes.append([Entry("boosted", _while_kernel_can(boosted.alternate))])
    if (
        lowered_size is not None
        and lowered_size <= _LARGEST_BESIDE_KERNEL
        and search.switches.oracle == "auto"
    ):
        lanes.append([Entry("auto", lambda search: _in_booleans(search, on_booleans, jobs=1))])
    elif search.options.jobs > 1 and CAN_FORK:
        lanes.append([Entry("boosted", _while_kernel_can(boosted.descent.run))])
    elif "descent" in search.options.engines:
        lanes.append([Entry("boosted", _while_kernel_can(Boosted(search).descent.run))])
    if search.options.jobs > 1 and CAN_FORK:
        from .processes import run_in_parallel

        run_in_parallel(search, lanes)
    else:
        run_lane(
            search,
            [entry for lane in lanes for entry in lane],
            size=size_of(search.formula) + (lowered_size or 0),
        )


def _while_kernel_can(go_on: Callable[[], None]) -> Engine:
    def guarded(search: Search) -> None:
        try:
            go_on()
        except KernelError as error:
            _give_up_kernel(search, error)

    return guarded


def _in_booleans(search: Search, on_booleans: Engine, jobs: int) -> None:
    from ..encoding.integers.booleans import InBooleans

    lowered = InBooleans(search.formula, search.switches)
    inner = search.part(lowered.formula, jobs=jobs)
    if search.best is not None:
        from ..engines.core_guided.hint import start_from

        run(inner, lambda inner: start_from(inner, lowered.literals_of(search.best or b"")))
    _run_within(search, inner, lowered.lifted, on_booleans)


def _run_within(search: Search, inner: Search, lift: Callable[[bytes], bytes], solve: Engine) -> None:
    inner.lower = max(inner.lower, search.lower)
    if inner.upper > search.upper:
        inner.best, inner.upper = None, search.upper
    elif inner.best is not None:
        search.offer(lift(inner.best))
    inner.stay_below(search, lambda upper: upper)
    search.follow(inner, lift, lambda lower: lower)
    run(inner, solve)
    inner.on_progress()
