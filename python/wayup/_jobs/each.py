"""With `each`, a file's objects get their own poses, and are kept on their plates and apart."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

import numpy as np

from .._base.errors import WayupError, note_of
from .._base.notes import ABOUT_THE_FILE, Note, reworded
from .._base.result import with_fields
from .._base.types import Floats, Ints
from .._mesh.load import joined
from .._mesh.mesh import Mesh
from .._printing.orient.constraints import as_volume
from .._project.layout import lay_out
from .._project.objects import rotated_together
from .options import Answer
from .orient import OrientOptions

_TOUCHING = Note("kept-together", "they touch, so they stay together")
_SET_ASIDE = Note(
    "off-plate",
    "the objects do not all fit on their plate in these poses, so this was set beside it",
)


def answer_each(options: OrientOptions, objects: list[Mesh]) -> list[Answer]:
    """Return an answer for each object. Objects that must be rotated together share one."""
    groups = rotated_together(objects)
    parts = [joined([objects[i] for i in x]) if len(x) > 1 else objects[x[0]] for x in groups]

    def named(number: int, note: Note) -> Note:
        is_named = len(objects) > 1 and note.code not in ABOUT_THE_FILE
        return reworded(note, f"{_name(groups[number])}: {note}") if is_named else note

    @cache
    def answer(number: int, lacks_room: bool) -> Answer:
        try:
            return options.answer(parts[number], lacks_room=lacks_room)
        except WayupError as error:
            raise type(error)(named(number, note_of(error))) from None

    def as_laid(number: int) -> Floats:
        return answer(number, True).motions[0]

    best = np.array([answer(number, False).motions[0] for number in range(len(parts))])
    volume = as_volume(options.build_volume)
    layout = lay_out(parts, best, volume, None if options.pick else as_laid)

    found: dict[int, Answer] = {}
    for number, (first, *rest) in enumerate(group.tolist() for group in groups):
        own = answer(number, bool(layout.lacks_room[number]))
        own = _moved(own, options.pick, layout.motions[number])
        notes = list(own.notes)
        if rest:
            notes.append(_TOUCHING)
        if not layout.fits[number]:
            notes.append(_SET_ASIDE)
        own = replace(own, notes=tuple(named(number, note) for note in notes))
        found |= dict.fromkeys([first, *rest], own)
    return [found[i] for i in range(len(objects))]


def _name(group: Ints) -> str:
    *others, last = map(str, group + 1)
    return f"parts {', '.join(others)} and {last}" if others else f"part {last}"


def _moved(answer: Answer, pick: int, motion: Floats) -> Answer:
    """Return the answer with the picked pose in its place on the plate."""
    if pick:
        poses = list(answer.result.alternatives)
        poses[pick - 1] = with_fields(poses[pick - 1], transform=motion)
        result = with_fields(answer.result, alternatives=tuple(poses))
    else:
        result = with_fields(answer.result, transform=motion)
    return replace(answer, result=result, motions=(motion,))
