"""A result in a notebook."""

from __future__ import annotations

from html import escape
from math import prod
from typing import Any

from ..core.runtime.errors import Error, suggestion
from . import rules, tables
from .findings import Findings
from .infeasibility import conflict_tables
from .markup import html_solution, html_table, html_views
from .pictures import front_picture

_MOST_ROWS = 60  # as pandas shows
_MOST_MEMBERS = 5  # of one rule


def to_html(result: Findings) -> str:
    parts = (
        rules.change_tables(result)
        + rules.rule_tables(result, _MOST_MEMBERS)
        + conflict_tables(result, _MOST_MEMBERS)
    )
    body = html_views(result, _MOST_ROWS) + front_picture(result) + html_solution(result, None, _MOST_ROWS)
    body += "".join(html_table(table, _MOST_ROWS) for table in parts)
    return f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(tables.headline(result))}</b></p>{body}</div>'


def to_frame(result: Findings, name: str | None) -> Any:
    try:
        import pandas
    except ImportError:
        raise Error("to_frame needs pandas: pip install pandas") from None
    if name is None:
        return pandas.DataFrame({"variable": list(result.values), "value": list(result.values.values())})
    arrays = tables.arrays_of(result, result.values)[1]
    if name not in arrays:
        raise Error(f"there is no array '{name}'{suggestion(name, arrays)}")
    rows: dict[Any, dict[Any, Any]] = {}
    is_long = len(arrays[name]) < prod(len(set(labels)) for labels in zip(*arrays[name]))
    for labels, value in arrays[name].items():
        key = [
            int(text) if text.removeprefix("-").isdecimal() and str(int(text)) == text else text
            for text in labels
        ]
        *row, column = key if len(key) > 1 and not is_long else [*key, name]
        rows.setdefault(tuple(row) if len(row) > 1 else row[0], {})[column] = value
    return pandas.DataFrame(list(rows.values()), index=pandas.Index(list(rows)))
