"""This module sets words and tables as HTML."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from html import escape

from .._base.blocks import Block, Section, Table


def as_html(blocks: Iterable[Block]) -> str:
    return "\n".join(_element(block) for block in blocks if block)


def _element(block: Block) -> str:
    if isinstance(block, Section):
        title = escape(block.title.removesuffix(":"))
        return f"<section><h3>{title}</h3>\n{as_html(block.blocks)}</section>"
    if isinstance(block, Table):
        return f"<table>\n{''.join(_rows(block))}</table>"
    return f"<p>{escape(block)}</p>"


def _rows(table: Table) -> Iterator[str]:
    for number, row in enumerate(table.rows):
        cells = []
        for column, text in enumerate(row):
            scope = "col" if table.has_header and not number else None if column else "row"
            start, end = (f'th scope="{scope}"', "th") if scope else ("td", "td")
            kind = ' class="number"' * (column >= table.left)
            cells.append(f"<{start}{kind}>{escape(text)}</{end}>")
        yield f"<tr>{''.join(cells)}</tr>\n"
        if remarks := table.remarks.get(number):
            items = "".join(f"<li>{escape(line)}</li>" for line in remarks)
            yield f'<tr class="under"><td colspan="{len(row)}"><ul>{items}</ul></td></tr>\n'
