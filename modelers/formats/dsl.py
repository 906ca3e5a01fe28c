"""Models in the language."""

from __future__ import annotations

from typing import Any

from ...core.runtime.errors import Error
from ...core.runtime.switches import Switches
from ..data.files import as_text, check_code_page
from ..data.plain import Data
from ..language.grounder import ground
from ..problem import Problem


def read(text: bytes, file: str, switches: Switches, data: Any) -> Problem:
    problem = ground(as_text(text), file, _gathered(data, switches), switches)
    try:
        check_code_page(text, file)
    except Error as error:  # it may be in comments alone, so the model still runs
        problem.warn(f"line {error.line}: this {error.message}")
    return problem


def _gathered(data: Any, switches: Switches) -> Data:
    if data is None:
        return Data()
    from ..data.gathering import gather

    return gather(data, switches)
