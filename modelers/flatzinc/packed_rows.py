"""The rows of a constant table, as C integers. Tuples would take several times the file's size."""

from __future__ import annotations

from collections.abc import Iterator


class PackedRows:
    def __init__(self, cells: bytes, width: int) -> None:
        self.cells, self.width = cells, width

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        return zip(*[iter(unpacked(self.cells))] * self.width)

    def __len__(self) -> int:
        return len(unpacked(self.cells)) // self.width

    def __hash__(self) -> int:
        return hash(self.cells)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, PackedRows) and (self.width, self.cells) == (other.width, other.cells)


def unpacked(cells: bytes) -> memoryview:
    return memoryview(cells).cast("i")
