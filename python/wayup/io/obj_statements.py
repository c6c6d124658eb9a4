"""This module splits an OBJ file into statements.

The reader and the rewriter both use it, so they count alike.
"""

from __future__ import annotations

from collections.abc import Iterator

from . import text

#: A backslash continues these onto the next line. In a name or a path it may be the last character,
#: or in Shift JIS the second byte of one.
_CONTINUED = frozenset({"v", "vt", "vn", "vp", "f", "l", "p"})


def statements(data: bytes) -> Iterator[tuple[int, int, list[str]]]:
    """Yield each statement's first and last line, counted from 0, and its words in lower case.

    Comments and empty lines are left out.
    """
    lines = text.decode(data).split("\n")
    begun: list[str] = []
    first = 0
    for number, line in enumerate([*lines, ""]):
        code = line.partition("#")[0] if "#" in line else line
        if not begun:
            first = number
        if code.endswith("\\"):
            begun += code[:-1].split()
            if not begun or begun[0] in _CONTINUED:
                continue
            code = ""
        if words := begun + code.split():
            yield first, min(number, len(lines) - 1), words
            begun = []
