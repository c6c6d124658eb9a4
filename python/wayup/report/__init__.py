"""Pictures of results, drawn with Plotly. Private; use a result's `plot()`, or `--report`."""

from __future__ import annotations

from html import escape
from typing import Any

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} - wayup</title>
<style>
body {{ font: 16px/1.4 system-ui, sans-serif; color: #222; }}
body {{ max-width: 1200px; margin: 2em auto; padding: 0 1em; }}
h1 {{ font-size: 1.4em; overflow-wrap: anywhere; }}
pre {{ background: #f5f6f8; padding: 1em; border-radius: 6px; white-space: pre-wrap; }}
</style>
</head>
<body>
<h1>{title}</h1>
<pre>{summary}</pre>
{figure}
</body>
</html>
"""


def render(title: str, summary: list[str], figure: Any) -> bytes:
    """One page that needs no network: Plotly's script is inside it."""
    drawing = figure.to_html(
        full_html=False, include_plotlyjs=True, div_id="figure", config={"displaylogo": False}
    )
    page = _PAGE.format(title=escape(title), summary=escape("\n".join(summary)), figure=drawing)
    return page.encode(errors="backslashreplace")
