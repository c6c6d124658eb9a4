"""This module makes one HTML file that holds its own scripts and styles, and loads nothing."""

from __future__ import annotations

import base64
import hashlib
import re
from collections.abc import Sequence
from html import escape
from pathlib import Path

WEB = Path(__file__).parent / "web"

_IMPORT = re.compile(r'(?m)^import [^;]* from "([^"]+)";\n')
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>{title} - wayup</title>
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<style>{style}</style>
</head>
<body>
{body}
<script type="module">{script}</script>
</body>
</html>
"""
#: A longer title is cut, so that the head stays short enough to be known as wayup's.
_LONGEST_TITLE = 200


def page(title: str, body: str, script: Path, styles: Sequence[Path] = ()) -> bytes:
    style = "".join(path.read_text(encoding="utf-8") for path in (WEB / "result.css", *styles))
    code = _linked(script, set())
    policy = (
        f"default-src 'none'; script-src {_digest(code)}; style-src {_digest(style)}; "
        "img-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'"
    )
    title = escape(title[:_LONGEST_TITLE])
    text = _PAGE.format(title=title, policy=policy, style=style, body=body, script=code)
    return text.encode(errors="backslashreplace")


def _linked(module: Path, done: set[Path]) -> str:
    """Return a module's text after those that it imports, since a file on a disk may import
    nothing.

    They share one scope, so their top-level names must differ.
    """
    if (module := module.resolve()) in done:
        return ""
    done.add(module)
    text = module.read_text(encoding="utf-8")
    before = "".join(_linked(module.parent / name, done) for name in _IMPORT.findall(text))
    return before + re.sub(r"(?m)^export ", "", _IMPORT.sub("", text))


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"
