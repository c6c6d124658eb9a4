"""This puts the outcome of any command into words and tables."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from .._base.blocks import Block, as_lines
from .._jobs.options import Answer
from .._jobs.run import Outcome
from . import measure_text, pose_text, setup_sheet

_DESCRIBE: dict[str, Callable[[Answer, Any], list[Block]]] = {
    "info": measure_text.info,
    "orient": pose_text.orient,
    "check": pose_text.check,
    "width": measure_text.width,
    "supports": measure_text.supports,
    "heuristics": measure_text.heuristics,
    "section": measure_text.section,
    "setups": setup_sheet.setups,
}


def describe(outcome: Outcome) -> list[Block]:
    """Only the values that the text shows are read, so the others are never worked out."""
    return _DESCRIBE[outcome.options.command](outcome.answer, outcome.options)


def to_lines(outcome: Outcome) -> list[str]:
    return list(as_lines(describe(outcome)))
