"""An OBJ file with its vertices and normals moved, and every other line as it was."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints
from . import text
from .origin import Origin

#: A line with its end, where a backslash continues it.
_LINE = re.compile(r"(?:\\\r?\n|[^\r\n])*(?:\r\n|\r|\n|$)")
#: The keyword, the three numbers, and whatever follows them, such as a colour.
_VECTOR = re.compile(r"([^\w#]*\w+)((?:(?:\s|\\)+[^\s#\\]+){3})(.*)", re.DOTALL)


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
    words = [
        text.plain(line.partition("#")[0].replace("\\", " ")).split() or [""] for line in lines
    ]
    places = {kind: [i for i, line in enumerate(words) if line[0] == kind] for kind in ("v", "vn")}
    owners = _owners(words, faces) if len(motions) > 1 else {kind: {} for kind in places}
    if owners is None:
        return None

    for kind, found in places.items():
        whole = [(n, i) for n, i in enumerate(found) if len(words[i]) > 3]
        try:
            vectors = text.to_floats([word for _, i in whole for word in words[i][1:4]]).reshape(
                -1, 3
            )
        except InputError:  # Normals were not read, so they may be damaged.
            return None
        matrices = np.array(motions)[[owners[kind].get(n, 0) for n, _ in whole]]
        for (_, i), (x, y, z) in zip(
            whole, _moved(kind, vectors, matrices, origin.scale).tolist(), strict=True
        ):
            if not (parts := _VECTOR.match(lines[i])):
                return None
            lines[i] = f"{parts[1]} {x!r} {y!r} {z!r}{parts[3]}"
    return "".join(lines).encode(errors="surrogateescape")


def _moved(kind: str, vectors: Floats, matrices: Floats, scale: float) -> Floats:
    if kind == "v":
        turned = np.einsum("nij,nj->ni", matrices[:, :3, :3], vectors * scale)
        return np.asarray(turned + matrices[:, :3, 3])
    normals = np.einsum("nji,nj->ni", np.linalg.inv(matrices[:, :3, :3]), vectors)
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    return np.asarray(normals / np.where(lengths > 0, lengths, 1) + 0.0)


def _owners(words: list[list[str]], faces: Sequence[Ints]) -> dict[str, dict[int, int]] | None:
    """The motion of each vertex and each normal that a face uses."""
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
