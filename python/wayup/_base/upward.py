"""A result's `plot()` and `export()` call up into the report package, only through here."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def call_report(module: str, function: str, *arguments: object) -> Any:
    """Call a function in one of the modules of `wayup.report`."""
    return getattr(importlib.import_module(f"wayup.report.{module}"), function)(*arguments)


def draw(figure: str, *contents: object) -> Figure:
    """Return the figure of this name. It needs Plotly."""
    return call_report("figures", figure, *contents)
