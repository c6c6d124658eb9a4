"""Blocks hold what a command says, before it is set for a terminal or for a page."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(frozen=True)
class Table:
    rows: Sequence[Sequence[str]]
    left: int = 1  #: This many columns are set to the left, and the rest to the right.
    has_header: bool = True
    #: These are lines that go under some of the rows, by the rows' numbers.
    remarks: dict[int, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]


#: Text is a line of its own. An empty one sets what follows apart.
Block: TypeAlias = str | Table | Section


def as_lines(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        if isinstance(block, Table):
            yield from _table_lines(block)
        elif isinstance(block, Section):
            yield block.title
            yield from (f"  {line}" for line in as_lines(block.blocks))
        else:
            yield block


def _table_lines(table: Table) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*table.rows, strict=True)]
    for number, row in enumerate(table.rows):
        yield "  ".join(
            cell.ljust(width) if i < table.left else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        yield from (f"  {line}" for line in table.remarks.get(number, ()))
