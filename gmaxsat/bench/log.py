"""The log: one JSON line for each run, only ever appended to."""

from __future__ import annotations

import json
import os
from decimal import Decimal

from ..core.runtime.errors import Error
from ..reports.json_text import exact_json
from .jobs import Job, Row

FORMAT = 1
_IDENTITY = ("file", "digest", "solver", "encoding", "set", "time_limit", "memory_limit", "seed", "jobs")


class Log:
    def __init__(self, path: str | None) -> None:
        self.path = path
        self._rows: dict[str, Row] = {}
        try:
            if path:
                self._load(path)
        except OSError as error:
            raise Error(f"cannot be used as the log: {(error.strerror or '').lower()}", path) from None

    def row_of(self, job: Job) -> Row | None:
        row = self._rows.get(_key(job.identity()))
        return row and row | {"family": job.source.family, "tag": job.setup.tag}

    def add(self, row: Row) -> None:
        self._rows[_key(row)] = row
        if not self.path:
            return
        try:
            with open(self.path, "ab") as stream:
                stream.write(exact_json({"format": FORMAT} | row).encode() + b"\n")
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise Error(f"cannot be written: {(error.strerror or '').lower()}", self.path) from None

    def _load(self, path: str) -> None:
        if os.path.exists(path) and not os.path.isfile(path):
            raise Error("cannot be used as the log: it is not a plain file", path)
        with open(path, "a+b") as stream:
            stream.seek(0)
            lines = stream.read().removeprefix(b"\xef\xbb\xbf").split(b"\n")
            for number, line in enumerate(lines, 1):
                is_last = number == len(lines)
                if row := _parsed(line):
                    self._rows[_key(row)] = row
                    if is_last:
                        stream.write(b"\n")
                elif is_last and b'{"format"'.startswith(line[:9]):  # cut off by a kill, so it is run again
                    stream.truncate(os.path.getsize(path) - len(line))
                elif line.strip():
                    raise Error("this line is no run of gmaxsat bench", path, number)


def _parsed(line: bytes) -> Row | None:
    try:
        row = json.loads(line, parse_float=Decimal)
        _key(row)
        return {**row, "seconds": float(row["seconds"]), "status": row["status"], "cost": row["cost"]}
    except (ValueError, KeyError, TypeError):
        return None


def _key(row: Row) -> str:
    limits = {
        name: None if row[name] is None else float(row[name]) for name in ("time_limit", "memory_limit")
    }
    return json.dumps([(row | limits)[name] for name in _IDENTITY], sort_keys=True)
