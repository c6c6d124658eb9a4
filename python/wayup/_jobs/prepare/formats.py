"""Kits often have each part as an STL file and again as STEP. This finds such repeats."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ..._base.notes import Note
from ..._mesh.mesh import shape_of
from .parts import Part
from .sources import Source

#: Of one model in several formats, the first of these is taken. A kit's STL files are those that
#: its author posed for printing, and a 3MF file of the same name has at least as much.
_PREFERRED = (".3mf", ".stl", ".obj", ".ply", ".amf", ".step", ".stp", ".glb", ".gltf", ".off")
#: Two meshes of one model have the same area, to this fraction.
_SAME_AREA = 0.02


def in_one_format(sources: Sequence[Source], read: Sequence[list[Part]]) -> Iterator[Part]:
    """Yield each source's parts, unless a preferred format has the same name and the same area."""
    suffixes = [Path(source.path).suffix.lower() for source in sources]
    areas = [sum(shape_of(x.mesh).solid.area for x in parts if x.mesh) for parts in read]
    kept: dict[str, list[int]] = defaultdict(list)
    notes, repeats = defaultdict[int, list[Note]](list), set()
    in_kits = (n for n, source in enumerate(sources) if source.is_in_a_kit and areas[n])
    for n in sorted(in_kits, key=lambda n: _PREFERRED.index(suffixes[n])):
        alike = kept[Path(sources[n].path).stem.casefold()]
        others = (k for k in alike if suffixes[k] != suffixes[n])
        same = next(
            (k for k in others if math.isclose(areas[k], areas[n], rel_tol=_SAME_AREA)), None
        )
        if same is None:
            alike.append(n)
        else:
            repeats.add(n)
            text = f"{sources[n].path} was taken for the same part, and left out"
            notes[same].append(Note("left-out", text))
    for n, (first, *rest) in enumerate(read):
        if n not in repeats:
            yield from (replace(first, notes=(*first.notes, *notes[n])), *rest)
