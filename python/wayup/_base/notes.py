"""A note is a message with a stable code, so that no program has to read its English."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

#: These are all the codes that a note may have. The manual's table says what each means. A code
#: that has been released keeps its meaning.
Code = Literal[
    # These are about the file and the options.
    "units",
    "option-ignored",
    "overhang-threshold",
    "other-process",
    "project-unread",
    "several-objects",
    "no-printer",
    "time-limit",
    # These say what was repaired or left out on loading.
    "welded",
    "empty-facets",
    "repeated-facets",
    "unused-vertices",
    "flipped-facets",
    "inside-out",
    "wrong-header",
    "left-out",
    # These name the defects that remain.
    "not-watertight",
    "non-manifold",
    "overlapping-shells",
    "self-intersecting",
    "negative-volume",
    "partly-read",
    # These are about choosing and placing a pose.
    "does-not-fit",
    "off-plate",
    "kept-as-laid",
    "kept-together",
    "layout-overruled",
    "pre-supported",
    "gap-open",
    "why-rotated",
    "tight-fit",
    # These are advice for the person at the printer.
    "needs-supports",
    "may-sag",
    "needs-brim",
    "drain-hole",
    "level-layer",
    "debris",
    # These are about a milling plan.
    "not-checked",
    "left-uncut",
    "no-tool",
    "tools-unused",
    "stock",
    "workholding",
    "flexible",
    "unholdable",
    # These are about a file that was written.
    "only-triangles",
    "geometry-changed",
    "not-repaired",
    "missing-materials",
    "made-for-old-pose",
    # These are the errors in a row.
    "bad-file",
    "bad-input",
    "no-pose",
    "failed",
]

#: A note with one of these codes is the same for every part of a file, and so is told only once.
ABOUT_THE_FILE = frozenset(
    {"units", "option-ignored", "overhang-threshold", "other-process", "project-unread"}
)


class Note(str):
    """A note is a message for a person, with a `code` for a program.

    It is a string in every other way.

    The words may change from one release to the next, but the code does not.

    >>> (advice,) = wayup.printability("clamp.stl", (0, 0, 1)).advice
    >>> advice.code, advice.startswith("Turn supports on")
    ('needs-supports', True)
    """

    code: Code
    _details: dict[str, str]

    def __new__(cls, code: Code, text: str, /, **details: str) -> Note:
        note = super().__new__(cls, text)
        note.code, note._details = code, details
        return note

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.code, str(self)


# Pickles name the class by its public path.
Note.__module__ = "wayup"


def details_of(note: Note) -> dict[str, str]:
    """Return the facts with which a front end may word a note, or its remedy, in its own way."""
    return note._details  # noqa: SLF001


def reworded(note: Note, text: str) -> Note:
    """Return a note with the same code and details, in other words."""
    return Note(note.code, text, **details_of(note))


def without_repeats(notes: Iterable[Note]) -> tuple[Note, ...]:
    return tuple(dict.fromkeys(notes))


def ignored(option: str, cause: str) -> Note:
    """Return the note for an option that was given, but plays no part in the answer."""
    return Note("option-ignored", f"{option} has no effect, since {cause}")


#: Releases before 0.2.0 stored plain strings. Their wording can no longer change, so a phrase from
#: each is enough to give it its code. The first phrase that is found counts.
_RELEASED_PHRASES: dict[str, Code] = {
    "welded": "welded",
    "empty facet": "empty-facets",
    "repeated facet": "repeated-facets",
    "unused vert": "unused-vertices",
    "to mend winding": "flipped-facets",
    "inside-out": "inside-out",
    "where the header": "wrong-header",
    "left as it lies": "kept-as-laid",
    "given twice": "negative-volume",
    "figures are for the rest": "partly-read",
    "curved triangles": "partly-read",
    "Add a brim": "needs-brim",
    "Turn supports on": "needs-supports",
    "Should print": "may-sag",
    "A level layer": "level-layer",
    "drain hole": "drain-hole",
    "Drain ": "drain-hole",
    "loose speck": "debris",
    "fits the project": "does-not-fit",
}


def from_release(messages: Iterable[str], otherwise: Code) -> tuple[Note, ...]:
    """Return stored messages as notes, whichever release stored them."""

    def coded(text: str) -> Note:
        codes = (code for phrase, code in _RELEASED_PHRASES.items() if phrase in text)
        return Note(next(codes, otherwise), text)

    return tuple(text if isinstance(text, Note) else coded(text) for text in messages)
