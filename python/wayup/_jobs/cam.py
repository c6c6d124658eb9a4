"""This makes the models that a CAM program needs for each setup, in work coordinates."""

from __future__ import annotations

import re
from concurrent.futures import ThreadPoolExecutor

from .. import io
from .._base.errors import InputError
from .._base.notes import Note
from .._base.threads import threads_allowed
from .._mesh.mesh import Mesh, shape_of
from .._milling.results import Plan, Setup
from .._project.writing import encode_posed

ROW, SHEET = "plan.json", "sheet.html"
#: The name of each model in a folder for CAM matches this.
MODEL_NAME = re.compile(r"setup\d+(\.step|(-stock|-fixture)?\.stl)")


def cam_models(plan: Plan, mesh: Mesh) -> tuple[dict[str, bytes], list[Note]]:
    """Return each file by its name, and what the user should know of them."""
    if plan.runnable is None:
        raise InputError("a folder for CAM needs a work zero, so plan again with stock")
    suffix, notes = _format_for(mesh)

    def posed(setup: Setup) -> tuple[bytes, list[Note]]:
        assert setup.work_transform is not None
        return encode_posed(f"setup{suffix}", [mesh], [setup.work_transform])

    # Each STEP file is read back by a process of its own, so they can be made side by side.
    with ThreadPoolExecutor(threads_allowed()) as pool:
        parts = list(pool.map(posed, plan.setups))
    files = {}
    for number, (setup, (content, own)) in enumerate(zip(plan.setups, parts, strict=True), 1):
        files[f"setup{number}{suffix}"] = content
        notes += own
        for name, solid in (("stock", setup.stock_before), ("fixture", setup.fixture)):
            assert solid is not None
            assert setup.work_transform is not None
            path = f"setup{number}-{name}.stl"
            files[path] = encode_posed(path, [solid], [setup.work_transform])[0]
    return files, notes


def _format_for(mesh: Mesh) -> tuple[str, list[Note]]:
    if shape_of(mesh).repaired.origin.suffix not in io.STEP_SUFFIXES:
        return ".stl", []
    from .._mesh.posed_step import why_not_step

    if cause := why_not_step(shape_of(mesh)):
        return ".stl", [Note("only-triangles", f"the part is written as STL, since {cause}")]
    return ".step", []
