"""With `each`, a file's objects get their own poses, and are kept on their plates and apart."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from .._base.errors import WayupError, note_of
from .._base.notes import ABOUT_THE_FILE, Note, reworded
from .._base.result import with_fields
from .._base.types import Floats, Ints
from .._mesh.load import joined
from .._mesh.mesh import Mesh, shape_of
from .._printing.orient.constraints import as_volume
from .._project.copies import find_copies
from .._project.keeping import LIKE_ITS_COPY, NO_ROOM, reason_to_keep
from .._project.layout import lay_out
from .._project.objects import plate_number, rotated_together
from .options import Answer
from .orient import Neighbours, OrientOptions

_TOUCHING = Note("kept-together", "they touch, so they stay together")
_SET_ASIDE = Note(
    "off-plate",
    "the objects do not all fit on their plate in these poses, so this was set beside it",
)


def answer_each(options: OrientOptions, objects: list[Mesh]) -> list[Answer]:
    """Return an answer for each object. Objects that must be rotated together share one."""
    groups, origin = rotated_together(objects), shape_of(objects[0]).repaired.origin
    parts = [joined([objects[i] for i in x]) if len(x) > 1 else objects[x[0]] for x in groups]

    def named(number: int, note: Note) -> Note:
        is_named = len(objects) > 1 and note.code not in ABOUT_THE_FILE
        return reworded(note, f"{_name(groups[number])}: {note}") if is_named else note

    copies_of = {part: x for x in find_copies(origin, groups) for part in x.parts}
    on_plates = [plate_number(shape_of(part)) for part in parts]
    crowded = {plate for plate, count in Counter(on_plates).items() if count > 1}
    # A copy that must stay as it lies leads the others.
    is_kept = [
        len(copies_of[n].parts) > 1 and reason_to_keep(shape_of(x)) for n, x in enumerate(parts)
    ]

    @cache
    def answer(number: int, lacks_room: bool) -> Answer:
        copies, own = copies_of[number], options
        leader = next((n for n in copies.parts if is_kept[n]), copies.parts[0])
        among = Neighbours(shares_plate=any(on_plates[n] in crowded for n in copies.parts))
        if lacks_room or not copies.may_rotate:
            among = among._replace(keep=NO_ROOM if lacks_room else LIKE_ITS_COPY)
        if number != leader:
            # The third row of a motion is the direction that it points up.
            up = copies.up_for(number, leader, answer(leader, lacks_room).motions[0][2, :3])
            keep = among.keep or (LIKE_ITS_COPY if is_kept[leader] else None)
            own, among = _for_a_copy(options), among._replace(up=up, keep=keep)
        try:
            return own.answer(parts[number], among=among)
        except WayupError as error:
            raise type(error)(named(number, note_of(error))) from None

    def as_laid(number: int) -> dict[int, Floats]:
        return {n: answer(n, True).motions[0] for n in copies_of[number].parts}

    best = np.array([answer(number, False).motions[0] for number in range(len(parts))])
    volume = as_volume(options.build_volume)
    layout = lay_out(parts, best, volume, options.own_printer, None if options.pick else as_laid)

    found: dict[int, Answer] = {}
    for number, (first, *rest) in enumerate(group.tolist() for group in groups):
        own = answer(number, bool(layout.lacks_room[number]))
        own = _moved(own, own.added["pick"], layout.motions[number])
        notes = list(own.notes)
        if rest:
            notes.append(_TOUCHING)
        if not layout.fits[number]:
            notes.append(_SET_ASIDE)
        own = replace(own, notes=tuple(named(number, note) for note in notes))
        found |= dict.fromkeys([first, *rest], own)
    return [found[i] for i in range(len(objects))]


def _for_a_copy(options: OrientOptions) -> OrientOptions:
    """A copy takes its leader's pose, so directions and picks apply to the leader alone."""
    unset: dict[str, Any] = dict.fromkeys(("keep_level", "upright", "front"))
    return replace(options, pick=0, protect_facing=[], off_bed_facing=[], **unset)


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
