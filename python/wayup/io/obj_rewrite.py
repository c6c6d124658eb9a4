"""This module rewrites an OBJ file with its vertices and normals moved, and every other line as it
was.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints
from . import text
from .obj_statements import statements
from .origin import Origin

#: This matches a line with its end.
_LINE = re.compile(r"[^\r\n]*(?:\r\n|\r|\n|$)")
#: This matches a statement's keyword as it was typed, with its indent.
_KEYWORD = re.compile(r"[^\w#]*\w+")


def rewrite(origin: Origin, motions: Sequence[Floats], faces: Sequence[Ints]) -> bytes | None:
    """Each motion applies to the faces with those numbers, and lengths become millimetres.

    None if a vertex or a normal would have to go two ways, or a motion would turn faces inside out.
    """
    assert origin.content is not None
    if any(np.linalg.det(motion) < 0 for motion in motions):
        return None
    wide = text.wide_encoding(origin.content)
    # Any code page goes back out as it came in.
    lines = _LINE.findall(origin.content.decode(wide or "utf-8-sig", errors="surrogateescape"))
    found = list(statements(origin.content))
    owners = _owners((words for *_, words in found if len(motions) > 1), faces)
    if owners is None:
        return None

    for kind, motion_of in owners.items():
        of_kind = (statement for statement in found if statement[2][0] == kind)
        whole = {n: statement for n, statement in enumerate(of_kind) if len(statement[2]) > 3}
        try:
            vectors = text.to_floats([word for *_, words in whole.values() for word in words[1:4]])
        except InputError:  # Normals were not read, so they may be damaged.
            return None
        matrices = np.array(motions)[[motion_of.get(n, 0) for n in whole]]
        moved = _moved(kind, vectors.reshape(-1, 3), matrices, origin.scale).tolist()
        for (first, last, words), vector in zip(whole.values(), moved, strict=True):
            restated = _restated(lines[first : last + 1], [*map(repr, vector), *words[4:]])
            lines[first : last + 1] = [restated] + [""] * (last - first)
    return "".join(lines).encode(errors="surrogateescape")


def _restated(lines: list[str], values: list[str]) -> str:
    """Return a statement on one line with new values, and with its own keyword, comments and line
    end.
    """
    bare = [line.rstrip("\r\n") for line in lines]
    comments = [line[line.index("#") :] for line in bare if "#" in line]
    keyword = _KEYWORD.search(bare[0])
    assert keyword is not None
    return " ".join([keyword[0], *values, *comments]) + lines[-1][len(bare[-1]) :]


def _moved(kind: str, vectors: Floats, matrices: Floats, scale: float) -> Floats:
    if kind == "v":
        turned = np.einsum("nij,nj->ni", matrices[:, :3, :3], vectors * scale)
        return np.asarray(turned + matrices[:, :3, 3])
    normals = np.einsum("nji,nj->ni", np.linalg.inv(matrices[:, :3, :3]), vectors)
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return np.asarray(normals / np.where(lengths > 0, lengths, 1) + 0.0)


def _owners(words: Iterable[list[str]], faces: Sequence[Ints]) -> dict[str, dict[int, int]] | None:
    """Return the motion of each vertex and each normal that a face uses."""
    motion_of = {face: number for number, some in enumerate(faces) for face in some.tolist()}
    owners: dict[str, dict[int, int]] = {"v": {}, "vn": {}}
    seen = {"v": 0, "vn": 0, "f": 0}
    for keyword, *corners in words:
        motion = motion_of.get(seen["f"]) if keyword == "f" else None
        for corner in corners if motion is not None else ():
            for kind, field in zip(owners, corner.split("/")[::2], strict=False):
                if re.fullmatch(r"[+-]?[0-9]{1,18}", field):
                    index = int(field) - 1 if int(field) > 0 else seen[kind] + int(field)
                    if owners[kind].setdefault(index, motion or 0) != motion:
                        return None
        if keyword in seen:
            seen[keyword] += 1
    return owners


def material_files(content: bytes) -> list[str]:
    names = re.findall(rb"(?im)^[ \t]*mtllib[ \t]+([^\r\n\0]+)", content)
    return [name.decode(errors="replace").strip() for name in names]
