"""Numbers as people write them, with either decimal mark, and with their thousands grouped."""

from __future__ import annotations

import re

_GAPS = "[ '’\u00a0\u202f]"
NUMERALS = {  # as people write them, by the decimal mark; the other mark, or a gap, may group thousands
    mark: re.compile(
        rf"[+-]?(?:(?:0|[1-9][0-9]*|[1-9][0-9]{{0,2}}(?:(?:[{other}]|{_GAPS})[0-9]{{3}})+)"
        rf"(?:[{mark}][0-9]+)?|[{mark}][0-9]+)(?:[eE][+-][0-9]+)?"
    )
    for mark, other in (".,", ",.")
}


def without_grouping(numeral: str, mark: str) -> str:
    """One of `NUMERALS`, as Python writes it."""
    return re.sub(rf"[^-+0-9eE{mark}]", "", numeral).replace(",", ".")
