"""This sets a job's posed parts on plates, and estimates each plate as a whole."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from ... import _core
from ..._base.notes import Note
from ..._base.types import Floats
from ..._mesh.mesh import shape_of
from ..._mesh.part_result import mesh_in
from ..._printing.estimate import Estimate, in_filament, rounded, toolpaths
from ..._project.assembly.sheet import BRIM_WIDTH, Entry, Sheet
from ..._project.packing import Packed, Piece, Room, pack
from ..._project.plate import outline_area
from ..._project.printer import Printer, plate_of, project_in
from ..._project.profile import FilamentProfile
from ..._project.slicers.settings import CURA
from .job import JobPlate
from .posing import Posed

#: Supports reach up to this many mm past their part, with their grid and their foot.
_SUPPORT_MARGIN = 5
_NO_SKIRT = Note("tight-fit", "it leaves no room for a skirt, so that is switched off")
_NO_MARGIN = Note(
    "tight-fit",
    "it leaves no room for a skirt or a brim, so those are switched off; check that any supports "
    "stay on the bed",
)


@dataclass(frozen=True)
class Placed:
    """These are the copies of one part on one plate. Their `motions` act on the posed part."""

    part: int
    motions: list[Floats]
    brim: bool
    notes: tuple[Note, ...]


class Plates:
    """A part is the number of one of `posed`."""

    def __init__(self, posed: Sequence[Posed], copies: Sequence[int], printer: Printer) -> None:
        self._posed, self._printer = posed, printer
        self._toolpaths = cache(self._toolpaths_of)
        self._areas = [outline_area(own.points) for own in posed]
        # In Cura, a brim for one object is a brim for all.
        has_one_brim = printer.slicer == CURA and any(own.brim for own in posed)
        pieces = [
            Piece(own.points, self._margin(own, has_brim=own.brim or has_one_brim), count)
            for own, count in zip(posed, copies, strict=True)
        ]
        self._packed = pack(pieces, plate_of(printer), one_each=project_in(printer).is_vase)
        self.placed = [self._by_part(packed) for packed in self._packed]

    def _margin(self, own: Posed, *, has_brim: bool) -> float:
        if self._printer.process == "resin":
            return plate_of(self._printer).margin  # Each part has a pad of its own.
        return BRIM_WIDTH * has_brim + _SUPPORT_MARGIN * own.supports

    def _by_part(self, packed: Packed) -> list[Placed]:
        motions: dict[int, list[Floats]] = {}
        for part, motion in packed.places:
            motions.setdefault(part, []).append(motion)
        notes = {Room.NO_SKIRT: (_NO_SKIRT,), Room.NO_MARGIN: (_NO_MARGIN,)}.get(packed.room, ())
        notes = notes if self._printer.process == "fdm" else ()
        has_room, first = packed.room is not Room.NO_MARGIN, min(motions, key=self._smallness)
        return [
            Placed(part, own, self._posed[part].brim and has_room, notes * (part == first))
            for part, own in motions.items()
        ]

    def _smallness(self, part: int) -> float:
        return -float(np.ptp(self._posed[part].points[:, :2], axis=0).max())

    def sheets(self, names: Sequence[str]) -> list[Sheet]:
        def entries(own: Placed) -> list[Entry]:
            posed = self._posed[own.part]
            return [
                Entry(
                    names[own.part], body, [x @ at for x in own.motions], posed.supports, own.brim
                )
                for body, at in posed.bodies
            ]

        return [
            Sheet([entry for own in placed for entry in entries(own)], packed.room is Room.ALL)
            for packed, placed in zip(self._packed, self.placed, strict=True)
        ]

    def summary(self, placed: list[Placed]) -> JobPlate:
        copies = [own for own in placed for _ in own.motions]
        area = sum(self._areas[own.part] for own in copies)
        fullness = rounded(area / outline_area(plate_of(self._printer).outline))
        if self._printer.process == "resin":
            # The screen exposes every part at once, so the tallest sets the time.
            each = [self._posed[own.part].pose.estimate for own in copies]
            resin = rounded(sum(x.millilitres or 0 for x in each))
            grams, minutes = rounded(sum(x.grams for x in each)), max(x.minutes for x in each)
            return JobPlate(len(copies), fullness, grams, minutes, resin)
        prints = self._in_filament(copies)
        grams, minutes = sum(x.grams for x in prints), sum(x.minutes for x in prints)
        return JobPlate(len(copies), fullness, rounded(grams), rounded(minutes), None)

    def _in_filament(self, copies: list[Placed]) -> list[Estimate]:
        """Return one estimate for parts that share their layers, or else one for each."""
        paths = [self._toolpaths(own.part, own.brim, n == 0) for n, own in enumerate(copies)]
        together = [[x] for x in paths] if plate_of(self._printer).clearance else [paths]
        return [in_filament(own, self._profile, self._printer.name) for own in together]

    @property
    def _profile(self) -> FilamentProfile:
        profile = project_in(self._printer).profile
        assert isinstance(profile, FilamentProfile)
        return profile

    def _toolpaths_of(self, part: int, has_brim: bool, has_skirt: bool) -> _core.Toolpaths:
        own, loops = self._posed[part], self._profile.skirt_loops * has_skirt
        profile = self._profile._replace(brim_width=BRIM_WIDTH * has_brim, skirt_loops=loops)
        shape = shape_of(mesh_in(own.pose))
        return toolpaths(shape, own.pose.up, profile, has_supports=own.supports)
