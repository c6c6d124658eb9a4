"""These results are the plan as a CAM programmer reads it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from .._base.notes import Note
from .._base.result import Result
from .._base.types import Floats, Ints, PathLike
from .._base.upward import call_report, draw
from .._mesh.mesh import Mesh, shape_of
from .._mesh.part_result import PartResult, mesh_in
from .tools.tool import Tool
from .tools.workpiece import CAUSES, Outcome

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: A plan that leaves over this fraction of the surface says so, and is not called optimal.
_MUCH_LEFT = 0.01


@dataclass(frozen=True, eq=False, repr=False)
class Hole(Result):
    """A hole is a concave cylinder that closes a full turn.

    Attributes:
        point: The centre of the mouth that it is cut from.
        axis: The unit direction from there into the hole.
        depth: The length of its wall.
        facets: Its wall, and its cone or floor.
        left_area: The mm² of those that the plan does not cut.
    """

    point: Floats
    axis: Floats
    diameter: float
    depth: float
    facets: Ints
    left_area: float


@dataclass(frozen=True, eq=False, repr=False)
class Operation(Result):
    """An operation is what one tool does at one indexed position.

    Attributes:
        kind: "rough", "face", "mill", "surface", "drill", "countersink" or "chamfer".
        tool: If it is not among its position's `tools`, it is a drill or a countersink to be added.
        facets: Those that it finishes. Roughing finishes none.
        faces: Those of a STEP file that the facets belong to, counted from 1.
        holes: Places in the plan's `holes`.
        depth: How far its lowest cut is below the part's top, in mm.
        stick_out: The least mm of the tool out of its holder, for the holder to clear by 2 mm.
    """

    kind: str
    tool: Tool
    facets: Ints
    faces: tuple[int, ...]
    holes: tuple[int, ...]
    depth: float
    stick_out: float


@dataclass(frozen=True, eq=False, repr=False)
class Stop(Result):
    """A stop is an indexed position.

    At `angle` degrees, the tool comes from `direction` and cuts `facets`.

    Attributes:
        area: What it cuts of them, in mm².
        tilt: On a 3+2 machine, the degrees from the setup's `axis`; otherwise None.
        stick_out: The least length of the tool out of its holder, in mm; None without a tool.
        face_count: The flats and cylinders, and a CAD file's other faces, that it cuts.
        holes: Places in the plan's `holes`.
        tools: Those of the plan's that cut here: end mills from the largest, drills, and then
            chamfer mills. A hole that none of them fits is drilled by a drill that is not listed.
        stick_outs: The least for each of those. `stick_out` is the greatest, with any such drill.
        depth: How far its lowest cut is below the part's top, in mm; None without a tool.
        operations: In the order in which they are run. There are none without stock.
    """

    angle: float
    direction: Floats
    facets: Ints
    area: float
    tilt: float | None
    stick_out: float | None
    face_count: int
    holes: tuple[int, ...]
    tools: tuple[Tool, ...]
    stick_outs: tuple[float, ...]
    depth: float | None
    operations: tuple[Operation, ...]

    def __setstate__(self, fields: dict[str, Any]) -> None:
        # In the first release, each facet was a face.
        added = {"tilt": None, "stick_out": None, "face_count": len(fields["facets"]), "holes": ()}
        added |= {"tools": (), "stick_outs": (), "depth": None, "operations": ()}
        super().__setstate__(added | fields)


@dataclass(frozen=True, eq=False, repr=False)
class Setup(Result):
    """A setup is one clamping of the part.

    Attributes:
        axis: The rotary axis, in the part's coordinates. A position's direction is the first
            position's, turned right-handedly about it by the position's angle. On a 3+2 machine it
            is the table's.
        transform: From the part to the machine at angle 0. It takes `axis` to +x (for A) or +y
            (for B), the first position's direction to +z, and the middle of the part to the origin.
            On a 3+2 machine it takes `axis` to +z, and angles run from +x.
        stops: By rising angle; on 3 or 4 axes, the first is at 0.
        held: The side of the part that is held; None without a grip or a tilt.

    The rest are None without stock.

    Attributes:
        holding: "stock", "vice", "soft jaws", "chuck" or "angle fixture".
        mount: "table", "rotary" or "tilting".
        grip: The mm that are in the jaws.
        clamp: The direction along which the jaws close. In a chuck it is that of one jaw.
        tailstock: Whether one supports the far end.
        saw_after: Whether the stub or the carrier is sawn off after this setup.
        deflection: The mm by which the work bends, as an aluminium beam under 100 N.
        removed: The mm³ that the setup mills and drills away.
        work_transform: As `transform`, but with the work zero at the origin.
    """

    axis: Floats
    transform: Floats
    stops: tuple[Stop, ...]
    held: Floats | None
    holding: str | None
    mount: str | None
    grip: float | None
    clamp: Floats | None
    tailstock: bool | None
    saw_after: bool | None
    deflection: float | None
    removed: float | None
    work_transform: Floats | None
    _touch_off: str | None
    _fixture: Mesh | None
    _stock_before: Mesh | None
    _stock_after: Mesh | None
    #: These are the same, less the part. They are also None if nothing else is left.
    _waste_before: Mesh | None
    _waste_after: Mesh | None

    def __setstate__(self, fields: dict[str, Any]) -> None:
        super().__setstate__({"held": None} | NOT_STAGED | fields)

    @property
    def fixture(self) -> Mesh | None:
        """This is the vise or the chuck, with any tailstock, in the part's coordinates."""
        return self._fixture

    @property
    def stock_before(self) -> Mesh | None:
        """This is what is put in the jaws, in the part's coordinates."""
        return self._stock_before

    @property
    def stock_after(self) -> Mesh | None:
        """This is what is taken out of the jaws, before any of it is sawn off."""
        return self._stock_after


#: These are the fields of a setup that has no stock.
NOT_STAGED: dict[str, Any] = dict.fromkeys(
    name for name in Setup.__annotations__ if name not in ("axis", "transform", "stops", "held")
)


@dataclass(frozen=True, eq=False, repr=False)
class Plan(PartResult):
    """A plan lists the setups that cut a part, and what they leave.

    Attributes:
        setups: From stock, in the order in which they are run. Otherwise the one that cuts most
            comes first.
        unreachable: The facets that no position cuts any of.
        lower_bound: No plan that cuts what this one does has fewer setups, over all directions.
        optimal: Whether the bound proves that no plan cuts the same surface in fewer setups, and at
            most 1% of the surface is left uncut.
        note: What was not checked, and any advice, for whoever reads the plan.
        holes: By rising diameter.
        left_area: The mm² that are not cut, by cause: "inside corners", "too narrow", "too deep"
            and "undercut"; and "in the grip", if any is.
        remedies: For a cause, the tool that would reach nine tenths of it: the cutter's diameter,
            or for "too deep" its length.
        poor_area: The mm² of flats over 3 mm wide that are cut at a slant, or too far down a wall.
        stock: Its sides in mm, along the part's feature axes nearest to x, y and z; or as it was
            given. Two of a bar's are its diameter.
        stock_shape: "box" or "bar"; None without stock.
        runnable: Whether the plan passed its replay; None without stock. If not, a note says why.
        left_at: For each cause that leaves something, a point where it leaves most.
        notes: The sentences of `note` one by one, and whatever else to know of the plan.
    """

    setups: tuple[Setup, ...]
    unreachable: Ints
    unreachable_area: float
    lower_bound: int
    optimal: bool
    note: Note
    holes: tuple[Hole, ...]
    left_area: dict[str, float]
    remedies: dict[str, float]
    poor_area: float
    stock: tuple[float, ...] | None
    left_at: dict[str, list[float]]
    notes: tuple[Note, ...]
    stock_shape: str | None
    runnable: bool | None
    #: This has, for each cause, the facets that it leaves whole, and points of those that it leaves
    #: in part.
    _left: dict[str, tuple[Ints, Floats]]
    #: This has, for each setup, the level of the top of its jaws along `held`.
    _jaws: tuple[float | None, ...]
    #: This has the `travel`, the `tilt` and the `rotary` that it was planned for.
    _machine: dict[str, Any]
    _source: Mesh | None  #: This is the mesh as it was given. A pickle leaves it out.

    def _stored_fields(self) -> dict[str, Any]:
        return super()._stored_fields() | {"_source": None}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        undercut = CAUSES[Outcome.UNDERCUT]
        added = {
            "holes": (),
            "left_area": no_area_left() | {undercut: fields["unreachable_area"]},
            "remedies": {},
            "poor_area": 0.0,
            "_left": {undercut: (fields["unreachable"], np.empty((0, 3)))},
            "stock": None,
            "left_at": {},
            "stock_shape": "box" if fields.get("stock") else None,
            "runnable": None,
            "_machine": {},
            "_source": None,
        }
        if "_jaws" not in fields:  # Earlier releases kept one depth of grip.
            grip, points = fields.pop("_grip", None), fields["_mesh"].vertices
            added["_jaws"] = tuple(
                None if grip is None else float((points @ setup.held).max()) - grip
                for setup in fields["setups"]
            )
        fields = added | fields
        super().__setstate__(fields if "notes" in fields else fields | _with_notes(fields))

    def plot(self) -> Figure:
        """Return a Plotly figure of each setup in the machine's frame, and of what is left, by
        cause.

        >>> wayup.plan_setups("block.stl").plot().write_html("figure.html")
        """
        return draw("plan", self)

    def export(self, folder: PathLike, *, overwrite: bool = False) -> list[Path]:
        """Write a plan from stock as a folder for CAM, just as `--cam` does, and return its files.

        It replaces only files that wayup wrote, unless `overwrite` is set.

        >>> plan = wayup.plan_setups("block.stl", stock="auto")
        >>> [path.name for path in plan.export("job")][:3]
        ['setup1.stl', 'setup1-stock.stl', 'setup1-fixture.stl']
        """
        written: list[Path] = call_report("cam", "export", self, folder, overwrite)
        return written


def waste_in(setup: Setup, moment: Literal["before", "after"]) -> Mesh | None:
    """Return the stock of a setup, less the part. The first setup's stock is whole."""
    return setup._waste_before if moment == "before" else setup._waste_after  # noqa: SLF001


def depth_of_jaws(plan: Plan, number: int) -> float | None:
    """Return how far a setup's jaws are below the part's top, if it stands upright on the table."""
    setup, level = plan.setups[number], vars(plan)["_jaws"][number]
    if setup.held is None or setup.mount != "table" or setup.holding == "angle fixture":
        return None
    return float(level - (shape_of(mesh_in(plan)).hull_points @ setup.held).min())


def no_area_left() -> dict[str, float]:
    return {name: 0.0 for cause, name in CAUSES.items() if cause != Outcome.HELD}


def much_left(left_area: float, cut_area: float) -> Iterator[Note]:
    """Yield a note if so much is left that the number of setups proves nothing of use."""
    if left_area > _MUCH_LEFT * (total := left_area + cut_area):
        yield Note("left-uncut", f"{left_area / total:.1%} of the surface is left uncut.")


def _with_notes(fields: dict[str, Any]) -> dict[str, Any]:
    """Return the notes of a plan that was stored before 0.2.0.

    Its other fields stay as they were.
    """
    cut_area = sum(stop.area for setup in fields["setups"] for stop in setup.stops)
    note = Note("not-checked", fields["note"])
    return {"note": note, "notes": (*much_left(sum(fields["left_area"].values()), cut_area), note)}
