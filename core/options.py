"""How one search is to be run."""

from __future__ import annotations

from typing import NamedTuple

from .switches import Switches

ENCODINGS = ("auto", "straight", "top", "double")


class Options(NamedTuple):
    solver: str = "auto"
    encoding: str = "auto"
    jobs: int = 1
    seed: int = 0
    switches: Switches = Switches()
