"""The encoding that the options ask for, if it is sound."""

from __future__ import annotations

from ...encoding.encodings import Encoded, by_competence, in_top_encoding, relaxed
from ...encoding.lowering import lower
from ...formula.group_formula import GroupFormula
from ...runtime.errors import Error
from ...runtime.options import Options


def encode(formula: GroupFormula, options: Options) -> Encoded:
    lowered = lower(formula, options.switches)
    if options.encoding in ("top", "double"):
        return Encoded(in_top_encoding(lowered, options.encoding == "double"), options.encoding, "as asked")
    if options.encoding == "straight":
        return _straight(lowered, formula.domains)
    return by_competence(lowered, formula.domains, options.solver)


def plain_wcnf(formula: GroupFormula, options: Options) -> GroupFormula:
    """For other programs."""
    from ...encoding.export import portable, without_top

    return portable(encode(without_top(formula), options).wcnf)


def _straight(lowered: GroupFormula, domains: list[list[int]]) -> Encoded:
    from ...encoding.oup import without_repeats
    from .oup_ladder import check

    lowered = without_repeats(lowered)
    verdict = check(lowered, domains)
    if verdict.oup != "holds":
        found = "fails" if verdict.oup == "fails" else "was not shown to hold"
        raise Error(
            f"the straight encoding needs the one unsat property (OUP), which {found}: "
            f"{verdict.reason}; use the encoding top or auto"
        )
    return Encoded(relaxed(lowered, bytes(len(lowered.weights))), "straight", verdict.reason)
