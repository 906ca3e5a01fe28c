"""How many processes can run at once."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from math import ceil

_OWN_GROUPS, _GROUPS = "/proc/self/cgroup", "/sys/fs/cgroup"


def cores() -> int:
    """What Python was told, and else those that this process may use, within its container's quota."""
    for told in (sys._xoptions.get("cpu_count"), os.environ.get("PYTHON_CPU_COUNT")):
        if isinstance(told, str) and told.isascii() and told.isdigit() and 0 < len(told.lstrip("0")) < 10:
            return int(told)
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([allowed, *_quotas()])


def _quotas() -> Iterator[int]:
    """Of this process's control group and those above it, in version 2 and in version 1."""
    for line in _words_in(_OWN_GROUPS):
        controllers, _, path = line.partition(":")[2].partition(":")
        if controllers and "cpu" not in controllers.split(","):
            continue
        steps = path.split("/")
        for depth in range(1, len(steps) + 1):
            folder = os.path.join(_GROUPS, "cpu" if controllers else "", *steps[1:depth])
            names = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controllers else ("cpu.max",)
            with suppress(ValueError):  # Its quota is "max", or it has no such file.
                quota, period = (
                    int(word) for name in names for word in _words_in(os.path.join(folder, name))
                )
                yield from [ceil(quota / period)] if quota > 0 and period > 0 else []


def _words_in(path: str) -> list[str]:
    try:
        with open(path, encoding="ascii", errors="surrogateescape") as stream:
            return stream.read().split()
    except OSError:
        return []
