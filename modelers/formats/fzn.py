"""FlatZinc, which MiniZinc writes for its solvers."""

from __future__ import annotations

import re

from ...core.runtime.switches import Switches
from ..data.files import as_text
from ..flatzinc.assembling import assembled
from ..flatzinc.items import Items
from ..problem import Problem


def read(text: bytes, format: str, switches: Switches) -> Problem:
    if not text.isascii():  # Text that was pasted may have other spaces than the scanner knows.
        text = re.sub(r"[^\S\n]", " ", as_text(text)).encode()
    return assembled(Items(text, switches))
