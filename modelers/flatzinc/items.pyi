from typing import Any

from ...core.runtime.switches import Switches
from .declarations import Constraint, Declared

class Items:
    switches: Switches
    sign: int  # It is -1 to maximise.
    annotations: list[Any]  # of the solve item
    objective: Declared | int | None
    def __init__(self, content: bytes, switches: Switches) -> None: ...
    def open_variables(self) -> list[Declared]:
        """The integers that were declared with no bounds."""

    def constraints_on_open_variables(self) -> list[Constraint]: ...
