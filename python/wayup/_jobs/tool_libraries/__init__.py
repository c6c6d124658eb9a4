"""This package reads tool libraries: Fusion's, FreeCAD's, and tables.

Each format's module yields entries, and `entries` makes a `Tool` of each.
"""

from __future__ import annotations

import csv
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ... import io
from ..._base.errors import InputError
from ..._base.notes import Note
from ..._base.wording import counted
from ..._milling.tools.tool import ToolLibrary
from . import freecad, fusion, table
from .entries import USUAL_HOLDER, Contents, has_unplaced_shank, label_of, to_tool

_READERS = {".tools": fusion.read, ".json": fusion.read, ".fctl": freecad.read, ".csv": table.read}
#: A note names at most this many columns or tools, and counts the rest.
_MOST_NAMED = 8


def load_tools(path: str | os.PathLike[str]) -> ToolLibrary:
    """Read a tool library: Fusion's `.tools` or `.json`, FreeCAD's `.fctl`, or a `.csv` table.

    Taps, saws and other tools that wayup does not plan with are left out. The list has `notes`,
    which name each tool and column that was not used. A plan that is given the list repeats them.

    >>> from pathlib import Path
    >>> _ = Path("shop.csv").write_text("Diameter,Stick-out,Holder,Price\\n6,25,30,12\\n")
    >>> tools = wayup.load_tools("shop.csv")
    >>> tools
    [Tool(diameter=6.0, length=25.0, holder=30.0)]
    >>> tools.notes
    ('The tool library has 1 column that is not used: "Price".',)
    """
    with io.naming(path):
        if (reader := _READERS.get(Path(path).suffix.lower())) is None:
            raise InputError(f"a tool library's name ends in one of {', '.join(_READERS)}")
        with _as_damage():
            contents = reader(Path(path))
        return _to_library(contents)


@contextmanager
def _as_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"it is not a tool library, as it lacks {error}") from None
    except (TypeError, AttributeError, RecursionError):
        raise InputError("it is not laid out as a tool library is, or it is damaged") from None
    except (ValueError, OverflowError, csv.Error) as error:
        raise InputError(f"it is not a tool library, or it is damaged ({error})") from None


def _to_library(contents: Contents) -> ToolLibrary:
    """A mistake in a table is refused, since its author can mend it.

    A CAM program's library may hold hundreds of tools, so one that makes no sense is left out.
    """
    tools, left_out, faults, shanks = [], [], [], []
    for number, entry in enumerate(contents.entries, 1):
        label = label_of(number, entry)
        try:
            tool = to_tool(entry)
        except InputError as error:
            if contents.is_typed_by_hand:
                raise InputError(f"{label}: {error}") from None
            faults.append(f"{label}: {error}")
            continue
        if tool is None:
            left_out.append(label_of(number, entry, with_type=True))
            continue
        tools.append(tool)
        if has_unplaced_shank(entry, tool):
            shanks.append(label)
    if not tools:
        raise InputError(faults[0] if faults else "it has no mills or drills")

    sentences = []
    if columns := [f'"{title}"' for title in contents.unused_columns]:
        sentence = _listing(columns, "column", "that is not used", "that are not used")
        if not any("holder" in entry for entry in contents.entries):
            sentence += f" No column gives the holder, so it is taken as {USUAL_HOLDER} mm across."
        sentences.append(sentence)
    if left_out:
        sentences.append(_listing(left_out, "tool", "that wayup does not plan with"))
    if faults:
        sentences.append(_listing(faults, "tool", "that cannot be used"))
    if shanks:
        cause = "whose wide shank is not checked, since no flute length says where it starts"
        sentences.append(_listing(shanks, "tool", cause))
    return ToolLibrary(tools, tuple(Note("tools-unused", sentence) for sentence in sentences))


def _listing(names: list[str], noun: str, clause: str, plural_clause: str = "") -> str:
    more = f"; and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
    clause = plural_clause if plural_clause and len(names) > 1 else clause
    named = "; ".join(names[:_MOST_NAMED])
    return f"The tool library has {counted(len(names), noun)} {clause}: {named}{more}."
