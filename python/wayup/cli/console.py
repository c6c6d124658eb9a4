"""This module prints on any terminal, whatever characters it has."""

from __future__ import annotations

import codecs
import errno
import os
import sys

from .._base.wording import printable
from ..io import OUTPUT_SUFFIXES

#: These stand in for signs that a terminal lacks. Those in tables are one character long, so that
#: the columns stay straight.
_PLAIN = {"²": "2", "³": "3", "×": "x", "Ø": "D", "°": " deg", "±": "+-", "µ": "u", "π": "pi"}
_HANDLER = "wayup-plain"


def print_plainly_where_needed() -> None:
    """A sign that the terminal lacks is spelt in ASCII, and any other character is escaped."""
    codecs.register_error(_HANDLER, _spell)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end].translate(str.maketrans(_PLAIN))
    return lacking.encode("ascii", "backslashreplace").decode(), error.end


def is_reader_gone(error: OSError) -> bool:
    """Say whether the output's reader has gone, as after `wayup ... | head`.

    Windows calls that an invalid argument.
    """
    is_invalid = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or is_invalid


def stop_printing() -> None:
    """Or Python would try again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def open_written(written: list[str], program: str) -> None:
    from .._project.opening import open_in_slicer

    models = [name for name in written if name.lower().endswith(OUTPUT_SUFFIXES)]
    for started in open_in_slicer(models, program):
        print(printable(f"wayup: started {started}"), file=sys.stderr)
