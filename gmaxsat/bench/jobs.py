"""What is to be run."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from ..core.runtime.errors import Error
from ..modelers.data import files
from ..modelers.formats import READERS
from ..modelers.instances.families import Instance

AS_PBO = "top-pbo"  # in place of an encoding: convert to OPB first
Row = dict[str, Any]


class Source(NamedTuple):
    name: str
    family: str  # the row of the tables that it counts in
    instance: Instance | None = None  # else `name` is a path
    digest: str | None = None  # of the file, so that a changed one is run again


class Setup(NamedTuple):
    solver: str
    encoding: str
    settings: Mapping[str, str] = {}
    tag: str = ""  # tells apart setups that differ only in their settings


class Job(NamedTuple):
    source: Source
    setup: Setup
    time_limit: float
    memory_limit: float | None
    seed: int
    jobs: int = 1

    def identity(self) -> Row:
        """The fields of a log's row that say which run it is."""
        source, setup = self.source, self.setup
        return {
            "file": source.name,
            "family": source.family,
            "digest": source.digest,
            "solver": setup.solver,
            "encoding": setup.encoding,
            "set": dict(setup.settings),
            "tag": setup.tag,
            "time_limit": self.time_limit,
            "memory_limit": self.memory_limit,
            "seed": self.seed,
            "jobs": self.jobs,
        }


def generated(instances: Iterable[Instance]) -> list[Source]:
    return [Source(instance.name, instance.size, instance) for instance in instances]


def from_paths(paths: Iterable[str]) -> list[Source]:
    """A folder stands for the instances and models in it, and is their family."""
    sources = []
    for path in paths:
        if not os.path.isdir(path):
            sources.append(_of_file(path, os.path.basename(path)))
            continue
        for folder, _, names in sorted(os.walk(path)):
            family = os.path.basename(os.path.abspath(folder))
            sources += [
                _of_file(os.path.join(folder, n), family) for n in sorted(names) if files.suffix(n) in READERS
            ]
    return sources


def _of_file(path: str, family: str) -> Source:
    try:
        with open(path, "rb") as stream:
            return Source(path, family, None, hashlib.file_digest(stream, "sha256").hexdigest()[:16])
    except OSError as error:
        raise Error(f"cannot be read: {(error.strerror or '').lower()}", path) from None
