"""This chooses the notes and warnings that a person is told, and words their remedies."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from .._base.notes import Note, details_of, reworded
from .._jobs.options import Options, PrintOptions
from .._printing.rule import process_of

#: The setup sheet has the notes with these codes in it, so they are not told again beside it.
ON_THE_SHEET = (
    "left-uncut",
    "no-tool",
    "not-checked",
    "stock",
    "workholding",
    "flexible",
    "unholdable",
)

_BURIED = {
    **dict.fromkeys(("fdm", "resin"), "surfaces inside it count, so the overhang may be too high"),
    "supports": "surfaces inside it count, so contact may be too high",
    "setups": "surfaces inside it count, and may be listed as out of reach",
    "info": "surfaces inside it count, so the area may be too high",
}
#: This says what each defect means for each kind of work. A defect that is absent here is told in
#: the mesh's own words, and one with no entry for a kind of work does not affect it.
_EFFECTS = {
    "not-watertight": {
        "fdm": "a flat open underside counts as a foot, but other holes may skew the values",
        "resin": "resin runs out of its holes, so cups and supports may be missed",
        "supports": "supports pass through its holes, so contact and volume may be off",
        "setups": "tools pass through its holes, so the plan may be off",
        "info": "it has no volume",
    },
    "non-manifold": _BURIED,
    "overlapping-shells": _BURIED,
    "self-intersecting": _BURIED,
}


def relevant_warnings(options: Options, warnings: Iterable[Note]) -> Iterator[Note]:
    """Yield a mesh's warnings, cut down to how they affect what this command gives."""
    kind = (
        process_of(options.support_rule) if isinstance(options, PrintOptions) else options.command
    )
    return warnings_for("supports" if kind in ("strict", "heuristics") else kind, warnings)


def warnings_for(kind: str, warnings: Iterable[Note]) -> Iterator[Note]:
    for warning in warnings:
        if warning.code not in _EFFECTS:
            yield warning
        elif effect := _EFFECTS[warning.code].get(kind):
            yield reworded(warning, f"{details_of(warning)['defect']}: {effect}")


def beside_the_text(notes: Iterable[Note]) -> list[Note]:
    return [note for note in notes if note.code not in ON_THE_SHEET]


def with_remedy(note: Note) -> str:
    """Return a note with the flag that would deal with it, if there is one."""
    details = details_of(note)
    if "option" not in details:
        return note
    words = f"--{details['option']}", details.get("value"), details["purpose"]
    return f"{note}; add {' '.join(filter(None, words))}"
