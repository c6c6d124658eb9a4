"""Pictures of results, drawn with Plotly. Private; use a result's `plot()`, or `--report`."""

from __future__ import annotations

from html import escape
from importlib.resources import files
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
#flags {{ position: sticky; top: 0; z-index: 1; max-height: 6em; overflow: auto; }}
#flags {{ overflow-wrap: anywhere; }}
</style>
</head>
<body>
<h1>{title}</h1>
<pre>{summary}</pre>
{flags}
{figure}
{script}
</body>
</html>
"""
_FLAGS = (
    '<pre id="flags">Click a face for the flags that protect it,\nor keep it off the bed.</pre>'
)


def render(title: str, summary: list[str], figure: Any) -> bytes:
    """One page that needs no network: Plotly's script is inside it."""
    drawing = figure.to_html(
        full_html=False, include_plotlyjs=True, div_id="figure", config={"displaylogo": False}
    )
    has_faces = bool(figure.layout.meta)
    script = files(__name__).joinpath("face_flags.js").read_text(encoding="utf-8")
    page = _PAGE.format(
        flags=_FLAGS * has_faces,
        script=f"<script>\n{script}</script>" * has_faces,
        title=escape(title),
        summary=escape("\n".join(summary)),
        figure=drawing,
    )
    return page.encode(errors="backslashreplace")
