"""Tables as HTML. Every piece of a user's text passes through `escape`."""

from __future__ import annotations

from html import escape

from .tables import Table


def html_table(table: Table, most_rows: int | None = None) -> str:
    def line(cells: list[str], tag: str) -> str:
        first, *others = map(escape, cells)
        return f"<tr><th>{first}</th>{''.join(f'<{tag}>{cell}</{tag}>' for cell in others)}</tr>"

    rows = table.rows[:most_rows]
    head = f"<thead>{line(table.header, 'th')}</thead>" if table.header else ""
    caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
    rest = f"<p>... and {len(table.rows) - len(rows)} more rows</p>" if len(rows) < len(table.rows) else ""
    body = "".join(line(row, "td") for row in rows)
    return f'<div class="table"><table>{caption}{head}<tbody>{body}</tbody></table>{rest}</div>'
