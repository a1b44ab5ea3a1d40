"""Small tables as text and as HTML. The first row is the header, the first column names rows."""

from __future__ import annotations

from html import escape

Rows = list[list[str]]


def as_text(rows: Rows, note: str) -> str:
    """Return the table in aligned columns, with a note below it."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([name.ljust(widths[0]), *map(str.rjust, cells, widths[1:])])
        for name, *cells in rows
    ]
    return "\n".join([*lines, note])


def as_html(rows: Rows, note: str) -> str:
    """Return the table as HTML, with a note as its caption. Every cell is escaped."""
    header = "".join(f'<th scope="col">{escape(cell)}</th>' for cell in rows[0])
    body = "".join(
        f'<tr><th scope="row">{escape(name)}</th>'
        + "".join(f'<td style="text-align: right">{escape(cell)}</td>' for cell in cells)
        + "</tr>"
        for name, *cells in rows[1:]
    )
    return (
        f'<table><caption style="caption-side: bottom">{escape(note)}</caption>'
        f"<thead><tr>{header}</tr></thead><tbody>{body}</tbody></table>"
    )
