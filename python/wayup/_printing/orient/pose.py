"""This module has the results of choosing a pose."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from ..._base.errors import WayupError
from ..._base.notes import Note, from_release
from ..._base.stored import Stored
from ..._base.types import Floats, PathLike
from ..._base.upward import draw
from ..._geometry.rotations import Z, fixed_angles
from ..._mesh.mesh import Mesh, shape_of
from ..._mesh.part_result import PartResult, mesh_in
from ..._mesh.saving import write
from ..._project.writing import encode_posed
from ..estimate import Estimate
from ..least_overhang import AREA_ACCURACY
from ..printability import Printability, assess
from ..rule import SupportRule
from ..supports import Supports

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

_WITHOUT_FILE = Note(
    "only-triangles", "only triangles were written, since the pose came from a pickle"
)


@dataclass(frozen=True, eq=False, repr=False)
class Pose(PartResult):
    """A pose is a way to print the part.

    Attributes:
        up: The unit direction, in the part's coordinates, that points up.
        estimate: Its grams and minutes. None only in a pose that an earlier release pickled.
        best_for: The objectives that it wins, among the best pose and its alternatives.
        transform: The 4 × 4 motion that rotates `up` to +z and rests the part on z = 0.
        supports: Its supports under the rule.
        cost: What the objective ranks by; lower is better. It is in mm³ for "support", mm² for
            "contact", mm for "height", minutes for "time" and 1/mm² for "strength".
        angles: The rotation of `transform`, as degrees about the fixed x, then y, then z: what one
            types in a slicer.
        printability: Whether it prints. None only in a pose that the first release pickled on its
            own, without its part.
    """

    up: Floats
    estimate: Estimate
    best_for: tuple[str, ...]
    transform: Floats
    supports: Supports
    cost: float
    angles: Floats
    printability: Printability
    _source: Mesh | None  #: This is the mesh as it was given. A pickle leaves it out.
    #: This says whether the file that a pickle left out held more than triangles.
    _has_lost_extras: bool = field(default=False, kw_only=True)

    def save(self, path: PathLike) -> None:
        """Write the part in this pose, just as `wayup orient -o` does.

        The extension gives the format, as for `Mesh.save`. A 3MF project keeps its settings. A pose
        that has been through a pickle has lost its file, and so writes only triangles.

        >>> wayup.orient("clamp.stl").save("posed.3mf")
        """
        mesh = self._source or self._mesh
        if mesh is None:
            raise WayupError("this pose was pickled without its part, so it has nothing to save")
        content, notes = encode_posed(path, [mesh], [self.transform])
        write(path, content, [_WITHOUT_FILE, *notes] if self._has_lost_extras else notes)

    def _stored_fields(self) -> dict[str, Any]:
        origin = shape_of(self._source or self._mesh).repaired.origin if self._mesh else None
        has_lost = self._has_lost_extras or bool(origin and origin.extras)
        return super()._stored_fields() | {"_source": None, "_has_lost_extras": has_lost}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        added: dict[str, Any] = {"printability": None, "_source": None}
        added |= {"estimate": None, "best_for": ()}
        added["angles"] = fixed_angles(fields["transform"])
        if "_mesh" not in fields:  # Before 0.2.0, only its checks kept the part.
            checks = fields.get("printability")
            added["_mesh"] = checks and mesh_in(checks)
        super().__setstate__(added | fields)


@dataclass(frozen=True, eq=False, repr=False)
class Orientation(Pose):
    """This is the best pose found.

    Attributes:
        original: The supports of the pose that the part was loaded in.
        lower_bound: No allowed pose costs less; None where nothing is proven.
        alternatives: The next best poses, each a different way to lie.
        original_printability: Whether the loaded pose prints.
        original_estimate: What the loaded pose would take.
        reason: In a few words, why this pose beat the loaded one; empty if it is the loaded
            one, and had no need to move.
        guessed_upright: In resin, the direction that was taken for the part's top, unless it was
            given. Otherwise None.
        guessed_front: Likewise for its front, if it seems to have one.
        optimal: Whether `cost` meets `lower_bound`, to 1e-9, so that no pose costs less.
        notes: What else to know, such as that it was kept as its author laid it.
    """

    original: Supports
    lower_bound: float | None
    alternatives: tuple[Pose, ...]
    original_printability: Printability
    original_estimate: Estimate
    reason: Note
    guessed_upright: Floats | None
    guessed_front: Floats | None
    optimal: bool
    notes: tuple[Note, ...]
    _rule: SupportRule
    _objective: str

    def __setstate__(self, fields: dict[str, Any]) -> None:
        is_old = isinstance(fields["_objective"], Objective)
        fields = _from_release(fields) if is_old else fields
        super().__setstate__({"original_estimate": None} | fields)

    def plot(self) -> Figure:
        """Return a Plotly figure of the part before and after, and of the cost over the sphere.

        >>> wayup.orient("clamp.stl").plot().write_html("figure.html")
        """
        return draw("orientation", self, self._mesh, self._rule, self._objective)


def meets_bound(cost: float, lower_bound: float | None) -> bool:
    return lower_bound is not None and bool(cost <= lower_bound * (1 + AREA_ACCURACY))


class Objective(Stored):
    """An `Orientation` that was pickled before 0.2.0 has one of these. Nothing else uses it."""

    mesh: Mesh
    rule: SupportRule
    name: str


def _from_release(stored: dict[str, Any]) -> dict[str, Any]:
    """Return today's fields for an `Orientation` that was pickled before 0.2.0."""
    objective, others = stored["_objective"], stored["alternatives"]
    fields: dict[str, Any] = {"guessed_upright": None, "guessed_front": None, "reason": ""}
    fields |= stored
    if "printability" not in stored:  # The first release had none, but it kept the part.
        ups = np.array([Z, stored["up"], *(pose.up for pose in others)])
        loaded, own, *theirs = assess(objective.mesh, ups, objective.rule)
        fields |= {"printability": own, "original_printability": loaded}
        for pose, found in zip(others, theirs, strict=True):
            vars(pose).update(printability=found, _mesh=objective.mesh)
    notes = from_release(fields.pop("_notes", ()), "layout-overruled")
    return fields | {
        "reason": Note("why-rotated", fields["reason"]),
        "optimal": meets_bound(stored["cost"], stored["lower_bound"]),
        "notes": notes,
        "_mesh": objective.mesh,
        "_rule": objective.rule,
        "_objective": objective.name,
    }
