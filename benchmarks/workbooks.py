"""Reading a large workbook, against python-calamine alone. Usage: python benchmarks/workbooks.py [ROWS]"""

import random
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path
from timeit import timeit

from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

import gmaxsat


def write(path: Path, rows: int) -> None:
    rng = random.Random(1)
    with Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet("jobs")
        sheet.write_row(0, 0, ["id", "who", "day", "hours", "price"])
        for row in range(1, rows + 1):
            day = date(2026, 1, 1) + timedelta(rng.randrange(365))
            cells = [
                f"job {row}",
                f"person {rng.randrange(300)}",
                day,
                rng.randrange(9),
                rng.randrange(9999) / 100,
            ]
            sheet.write_row(row, 0, cells)


def main(rows: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        data, model = Path(folder, "jobs.xlsx"), Path(folder, "model.dsl")
        write(data, rows)
        model.write_text("param jobs")
        readers = (
            lambda: CalamineWorkbook.from_path(data).get_sheet_by_index(0).to_python(),
            lambda: gmaxsat.read(model, data=data),
        )
        rounds = [[timeit(read, "import gc; gc.enable()", number=1) for read in readers] for _ in range(3)]
    theirs, ours = map(min, zip(*rounds))
    print(f"python-calamine {theirs:.2f} s, gmaxsat {ours:.2f} s, ratio {ours / theirs:.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100_000)
