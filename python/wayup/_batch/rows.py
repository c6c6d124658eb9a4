"""This makes the rows that every front end gives, from what the workers send back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from .._base.notes import Note
from .._base.types import Row
from .._base.version import VERSION


@dataclass(eq=False, repr=False)
class Part:
    """A worker sends this back for each part. It has no mesh and no result, so it is small.

    Attributes:
        fields: The values for its row. They are left out if nobody reads the row.
        text: The answer in words, if that was asked for.
        models, report: The label and the content of each file to write.
        cam: The label of its folder for CAM, and each file in that by its name.
        written: The paths that those were written to.
    """

    fields: Row
    notes: list[Note]
    warnings: Sequence[Note]
    repairs: Sequence[Note]
    text: Sequence[str] = ()
    models: Sequence[tuple[str, bytes]] = ()
    report: tuple[str, bytes] | None = None
    cam: tuple[str, dict[str, bytes]] | None = None
    written: list[str] = field(default_factory=list)


#: A file gives its parts, or else an error.
Parts = list[Part] | Note


def messages(notes: Iterable[Note], warnings: Iterable[Note], repairs: Iterable[Note]) -> Row:
    """Return the fields that every row has."""
    notes, warnings = list(notes), list(warnings)
    return {
        "repairs": list(map(str, repairs)),
        "warnings": list(map(str, warnings)),
        "notes": list(map(str, notes)),
        "codes": list(dict.fromkeys(note.code for note in notes + warnings)),
        "version": VERSION,
    }


def to_row(path: str, part: Part, number: int | None = None) -> Row:
    """A part has a `number` if its file was split."""
    row: Row = {"file": path} if number is None else {"file": path, "part": number}
    row |= part.fields
    # A user's own function may have returned some of these keys, and then they are its own.
    own = messages(part.notes, part.warnings, part.repairs)
    row |= {key: value for key, value in own.items() if key not in row or key == "warnings"}
    return row | {"written": part.written} if part.written else row


def to_rows(path: str, parts: Parts, *, is_split: bool) -> list[Row]:
    """Return a row for each of a file's parts, or one for its error."""
    if isinstance(parts, Note):
        return [{"file": path, "error": str(parts), "codes": [parts.code], "version": VERSION}]
    return [to_row(path, part, n if is_split else None) for n, part in enumerate(parts, 1)]
