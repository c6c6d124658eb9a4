"""What a section measured, and the two pages of the manual that show it."""

from __future__ import annotations

import os
import platform
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"
SUMMARY, TABLES = DOCS / "benchmarks.md", DOCS / "benchmark-tables.md"
PROCESSORS = Path("/proc/cpuinfo")  # Where Linux names them; `platform` does not read it.


class AtLeast(float):
    """A figure from a run that was stopped. It stays one when it is scaled."""

    def __truediv__(self, other: float) -> AtLeast:
        return AtLeast(float(self) / other)

    def __mul__(self, other: float) -> AtLeast:
        return AtLeast(float(self) * other)

    __rmul__ = __mul__


def worst(values: Iterable[float]) -> float:
    """The greatest, which is only a lower bound if any run was stopped."""
    found = list(values)
    return AtLeast(max(found)) if any(isinstance(x, AtLeast) for x in found) else max(found)


def show(value: object) -> str:
    if isinstance(value, float):
        text = f"{value:,.0f}" if abs(value) >= 999.5 else f"{value:.3g}"
        return f"over {text}" if isinstance(value, AtLeast) else text
    return f"{value:,}" if isinstance(value, int) else "-" if value is None else str(value)


def markdown(header: Sequence[str], rows: Iterable[Sequence[object]]) -> list[str]:
    rule = ["---"] + ["--:"] * (len(header) - 1)
    return [f"| {' | '.join(map(show, row))} |" for row in (header, rule, *rows)]


@dataclass
class Page:
    """One section's tables and targets, and at most one line for the headline table."""

    lines: list[str] = field(default_factory=list)
    targets: list[tuple[str, str, str, str]] = field(default_factory=list)
    headline: str = ""

    def table(
        self, title: str, method: str, header: Sequence[str], rows: Iterable[Sequence[object]]
    ) -> None:
        lines = [f"### {title}", "", method, "", *markdown(header, rows), ""]
        print("\n".join(lines), flush=True)
        self.lines += lines

    def at_most(
        self, what: str, value: float, limit: float | None, goal: float | None = None
    ) -> None:
        """`limit` must hold; `goal` is hoped for. A run that was stopped meets neither."""
        self._judge(what, value, "at most", limit, goal)

    def at_least(
        self, what: str, value: float, limit: float | None, goal: float | None = None
    ) -> None:
        self._judge(what, value, "at least", limit, goal)

    def _judge(
        self, what: str, value: float, sense: str, limit: float | None, goal: float | None
    ) -> None:
        def misses(mark: float | None) -> bool:
            if mark is None:
                return False
            if sense == "at most":
                return value > mark or isinstance(value, AtLeast)
            return value < mark

        marks = [(sense, limit), ("goal", goal)]
        asked = ", ".join(f"{name} {show(mark)}" for name, mark in marks if mark is not None)
        verdict = "MISSED" if misses(limit) else "short of goal" if misses(goal) else "met"
        self.targets.append((what, show(value), asked, verdict))

    def target_lines(self) -> list[str]:
        return markdown(("Measure", "Result", "Target", "Verdict"), self.targets)


def publish(title: str, page: Page, order: Sequence[str]) -> None:
    """Replace one section on both pages, and its line of the headline table."""
    link = f"[Tables]({TABLES.name}#{title.lower().replace(' ', '-')})"
    footer = f"Measured on {_machine()}. {link}"
    _replace_section(SUMMARY, title, [*page.target_lines(), "", footer, ""], order)
    _replace_section(TABLES, title, page.lines, order)

    verdicts = [verdict for *_, verdict in page.targets]
    counts = [
        f"{verdicts.count(v)} {v}" for v in ("met", "short of goal", "MISSED") if v in verdicts
    ]
    before, table, after = re.split(r"(?m)((?:^\|.*\n)+)", SUMMARY.read_text(), maxsplit=1)
    header, rule, *old = table.splitlines()
    rows = {row.split(" | ")[0].removeprefix("| "): row for row in old}
    rows[title] = f"| {title} | {page.headline} | {', '.join(counts)} |"
    table = "\n".join([header, rule, *(rows[name] for name in order if name in rows), ""])
    SUMMARY.write_text(before + table + after)


def _machine() -> str:
    listed = PROCESSORS.read_text() if PROCESSORS.exists() else ""
    named = re.search(r"(?m)^model name\s*: (.+)$", listed)
    processor = named[1].replace("(R)", "") if named else platform.machine()
    major, minor, _ = platform.python_version_tuple()
    return f"{processor}, with {os.cpu_count()} cores and Python {major}.{minor}"


def _replace_section(path: Path, title: str, lines: list[str], order: Sequence[str]) -> None:
    """Sections that are not in `order` are prose, and stay in front."""
    opening, *parts = re.split(r"(?m)^## ", path.read_text())
    sections = {part.partition("\n")[0]: part.rstrip() for part in parts}
    sections[title] = "\n".join([title, "", *lines]).rstrip()
    names = [name for name in sections if name not in order] + [n for n in order if n in sections]
    path.write_text("\n\n## ".join([opening.rstrip(), *(sections[n] for n in names)]) + "\n")
