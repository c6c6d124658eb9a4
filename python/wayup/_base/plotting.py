"""A result's `plot()` calls up into the report package, which needs Plotly, only through here."""

from __future__ import annotations

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


def draw(figure: str, *contents: object) -> Figure:
    """Call the function of this name in `wayup.report.figures`."""
    return getattr(importlib.import_module("wayup.report.figures"), figure)(*contents)
