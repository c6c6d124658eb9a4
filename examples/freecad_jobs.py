"""This FreeCAD macro makes a CAM Job for each setup in a folder that `wayup setups --cam` wrote.

In FreeCAD 1.1, choose Macro > Macros, and run this file. It asks for the folder. A script can
import it and call `make_jobs(folder)`. It needs nothing of wayup.

Each Job has the part with the work zero at the origin, its stock and its tools. The fixture is
drawn beside it. FreeCAD's operations all cut along z, so a setup that turns gets a copy of the part
for each indexed position, and an operation that takes the rotary there. Put the operations for a
position after that one, and pick their faces on that copy. The group "Faces to cut" lists them.
"""

from __future__ import annotations

import json
import math
import pathlib
from dataclasses import dataclass, field
from typing import Any

import FreeCAD
import Mesh
import Part
from Path.Main import Job, Stock
from Path.Op import Custom
from Path.Tool import Controller
from Path.Tool.toolbit import ToolBit

#: By ISO 841, a positive angle turns the tool right-handedly round the part, and so the part the
#: other way. Set this to -1 if your rotary turns the part right-handedly.
ROTARY_SIGN = 1
#: Rapid moves stay this many mm above all that turns.
CLEARANCE = 5.0
#: Stock with more facets than this would slow every operation, so its box stands in for it.
MOST_STOCK_FACETS = 20_000
#: The vertices of a mesh are sewn together within this many mm.
SEWING = 0.001
#: A point this blunt, in degrees, is a drill's. A sharper one is a chamfer mill's.
DRILL_ANGLE = 110

Row = dict[str, Any]


@dataclass
class Position:
    """An indexed position has its `stop` from the plan, and the Job's model as it lies there."""

    stop: Row
    label: str
    model: Any
    index: Any = None  #: This is the operation that turns the part, if the setup does.


@dataclass
class SetupJob:
    job: Any
    positions: list[Position]
    controllers: dict[str, Any] = field(default_factory=dict)

    def controller_for(self, tool: Row) -> Any:
        return self.controllers[key_of(tool)]


def make_jobs(folder: str | pathlib.Path) -> list[SetupJob]:
    """Open a new document, with a Job for each setup."""
    folder = pathlib.Path(folder)
    plan = json.loads((folder / "plan.json").read_text(encoding="utf-8"))
    if not plan["runnable"]:
        FreeCAD.Console.PrintWarning("This plan cannot be run. Its sheet says why.\n")
    document = FreeCAD.newDocument(pathlib.Path(plan["file"]).stem)
    # A tool keeps its number through all the setups.
    tools = {key_of(x["tool"]): x["tool"] for setup in plan["setups"] for x in operations_of(setup)}
    numbers = {key: number for number, key in enumerate(tools, 1)}
    jobs = []
    for number, setup in enumerate(plan["setups"], 1):
        stem = folder / f"setup{number}"
        jobs.append(make_job(document, stem, setup, plan["rotary"].upper(), numbers))
        show_only_if(jobs[-1], number == 1)
    document.recompute()
    return jobs


def make_job(
    document: Any, stem: pathlib.Path, setup: Row, letter: str, numbers: dict[str, int]
) -> SetupJob:
    name, shape = f"Setup {stem.name.removeprefix('setup')}", read_part(stem)
    labels = [label_of(setup, stop, letter) for stop in setup["stops"]]
    rotations = [rotation_to(setup, stop, letter) for stop in setup["stops"]]
    # FreeCAD renumbers a label that is taken, so no part has the Job's own.
    parts = [
        add_shape(document, f"{name} {label or 'part'}", shape, rotation)
        for label, rotation in zip(labels, rotations, strict=True)
    ]
    job = Job.Create("Job", parts)
    job.Label, job.OrderOutputBy = name, "Operation"
    if FreeCAD.GuiUp:
        from Path.Main.Gui.Job import ViewProvider

        job.ViewObject.Proxy = ViewProvider(job.ViewObject)
        job.ViewObject.addExtension("Gui::ViewProviderGroupExtensionPython")
        job.ViewObject.Proxy.deleteOnReject = False
    positions = map(Position, setup["stops"], labels, job.Model.Group)
    made = SetupJob(job, list(positions))

    stock, fixture = (Mesh.Mesh(f"{stem}-{kind}.stl") for kind in ("stock", "fixture"))
    set_stock(job, stock)
    drawn = document.addObject("Mesh::Feature", "Fixture")
    drawn.Label, drawn.Mesh = f"{name} fixture", fixture
    add_tools(made, setup, numbers)
    if setup["mount"] != "table":
        add_indexing(made, setup, *(reach_of(x, setup, letter) for x in (stock, fixture)))
    group = document.addObject("App::DocumentObjectGroup", "Drawings")
    group.Label = f"{name} part and fixture"
    group.addObjects([*parts, drawn, list_faces(document, made)])
    return made


def operations_of(setup: Row) -> list[Row]:
    return [operation for stop in setup["stops"] for operation in stop["operations"]]


def key_of(tool: Row) -> str:
    return json.dumps(tool, sort_keys=True)


def read_part(stem: pathlib.Path) -> Any:
    """A STEP file is read as one shape, so that its faces have the numbers that the plan gives."""
    if (step := stem.with_suffix(".step")).exists():
        return Part.read(str(step))
    return as_solid(Mesh.Mesh(str(stem.with_suffix(".stl"))))


def as_solid(mesh: Any) -> Any:
    shape = Part.Shape()
    shape.makeShapeFromMesh(mesh.Topology, SEWING)
    return Part.makeSolid(shape)


def add_shape(document: Any, label: str, shape: Any, rotation: Any) -> Any:
    feature = document.addObject("Part::Feature", "Part")
    feature.Label, feature.Shape = label, Part.makeCompound([shape])
    feature.Placement = FreeCAD.Placement(FreeCAD.Vector(), rotation)
    if feature.ViewObject:
        feature.ViewObject.Visibility = False
    return feature


def label_of(setup: Row, stop: Row, letter: str) -> str:
    if setup["mount"] == "rotary":
        return f"{letter}{degrees(stop['angle'])}"
    is_tilted = setup["mount"] == "tilting"
    return f"tilt {stop['tilt']:g} toward {stop['angle']:g}" if is_tilted else ""


def degrees(angle: float) -> str:
    return f"{round(ROTARY_SIGN * angle, 3) + 0.0:g}"


def axis_of(letter: str) -> Any:
    return FreeCAD.Vector(1, 0, 0) if letter == "A" else FreeCAD.Vector(0, 1, 0)


def rotation_to(setup: Row, stop: Row, letter: str) -> Any:
    """Return the rotation about the work zero that brings a position under the spindle."""
    if setup["mount"] == "rotary":
        return FreeCAD.Rotation(axis_of(letter), -stop["angle"])
    if setup["mount"] == "table" or not stop["tilt"]:
        return FreeCAD.Rotation()
    # The table turns the position to the front, and then tips it up about x.
    tip = FreeCAD.Rotation(FreeCAD.Vector(1, 0, 0), -stop["tilt"])
    return tip.multiply(FreeCAD.Rotation(FreeCAD.Vector(0, 0, 1), -stop["angle"] - 90))


def set_stock(job: Any, mesh: Any) -> None:
    document, box, old = job.Document, mesh.BoundBox, job.Stock
    if math.isclose(mesh.Volume, box.XLength * box.YLength * box.ZLength, rel_tol=1e-4) or (
        mesh.CountFacets > MOST_STOCK_FACETS
    ):
        corner = FreeCAD.Placement(FreeCAD.Vector(box.XMin, box.YMin, box.ZMin), FreeCAD.Rotation())
        job.Stock = Stock.CreateBox(
            job, FreeCAD.Vector(box.XLength, box.YLength, box.ZLength), corner
        )
    else:
        job.Stock = document.addObject("Part::FeaturePython", "Stock")
        job.Stock.Shape = as_solid(mesh).removeSplitter()
        Stock.SetupStockObject(job.Stock, Stock.StockType.Unknown)
    document.removeObject(old.Name)


def add_tools(made: SetupJob, setup: Row, numbers: dict[str, int]) -> None:
    """The plan has no feeds and speeds, so those are left at zero for you to set."""
    job = made.job
    for controller in job.Tools.Group:  # A new Job comes with a 5 mm end mill.
        controller.Proxy.onDelete(controller)
        job.Document.removeObject(controller.Name)
    for operation in operations_of(setup):
        tool, key = operation["tool"], key_of(operation["tool"])
        if key not in made.controllers:
            stick_out = max(x["stick_out"] for x in operations_of(setup) if x["tool"] == tool)
            bit = make_bit(job.Document, tool)
            label = f"T{numbers[key]} {bit.Label}, {stick_out:g} out"
            made.controllers[key] = Controller.Create(label, bit, numbers[key])
            job.Proxy.addToolController(made.controllers[key])


def make_bit(document: Any, tool: Row) -> Any:
    diameter, length, radius, angle = (
        tool[name] for name in ("diameter", "length", "corner_radius", "tip_angle")
    )
    flute = min(tool["flute"] or length, length - SEWING)
    sizes = {"ShankDiameter": tool["shank"] or diameter, "CuttingEdgeHeight": flute}
    if angle and angle >= DRILL_ANGLE:
        shape, sizes = "drill", {"TipAngle": angle}
    elif angle:
        cone = diameter / 2 / math.tan(math.radians(angle / 2))
        shape = "v-bit"
        sizes |= {"CuttingEdgeAngle": angle, "TipDiameter": SEWING, "CuttingEdgeHeight": cone}
    elif radius >= diameter / 2:
        shape = "ballend"
    else:
        shape, sizes = (
            ("bullnose", sizes | {"CornerRadius": radius}) if radius else ("endmill", sizes)
        )
    sizes |= {"Diameter": diameter, "Length": length}
    values = {x: f"{size} {'deg' if x.endswith('Angle') else 'mm'}" for x, size in sizes.items()}
    name = tool["name"] or f"{diameter:g} mm {shape}"
    bit = ToolBit.from_dict({"shape": f"{shape}.fcstd", "name": name, "parameter": values})
    attached = bit.attach_to_doc(document)
    if attached.ViewObject:
        attached.ViewObject.Visibility = False
    return attached


def reach_of(mesh: Any, setup: Row, letter: str) -> float:
    """Return the level that a mesh stays under, however it is turned."""
    points = (point.Vector for point in mesh.Points)
    is_rotary = setup["mount"] == "rotary"
    return max((x.cross(axis_of(letter)) if is_rotary else x).Length for x in points)


def add_indexing(made: SetupJob, setup: Row, stock_reach: float, fixture_reach: float) -> None:
    """FreeCAD knows the stock only as it lies at first, so its starting heights are replaced.

    How a 3+2 machine tilts depends on its control, so there the program stops for you to do that.
    """
    sheet, height = made.job.SetupSheet, max(stock_reach, fixture_reach) + CLEARANCE
    sheet.StartDepthExpression = f"{stock_reach:.3f} mm"
    sheet.ClearanceHeightExpression = sheet.SafeHeightExpression = f"{height:.3f} mm"
    for position in made.positions:
        turn = [f"G0 {position.label}"]
        if setup["mount"] == "tilting":
            turn = [f"(Set the working plane: {position.label})", "M0"]
        position.index = add_operation(Custom, made, position.stop["operations"][0]["tool"])
        position.index.Label = f"{made.job.Label}: index to {position.label}"
        position.index.Gcode = ["G90", f"G0 Z{height:.3f}", *turn]


def add_operation(kind: Any, made: SetupJob, tool: Row) -> Any:
    """FreeCAD would ask which tool to use, so it is shown only the one while it adds this."""
    job, controllers = made.job, made.job.Tools.Group
    job.Tools.Group = [made.controller_for(tool)]
    operation = kind.Create(kind.__name__.rpartition(".")[2], parentJob=job)
    job.Tools.Group, operation.ToolController = controllers, made.controller_for(tool)
    if FreeCAD.GuiUp:
        import importlib

        from Path.Op.Gui.Base import ViewProvider

        gui = importlib.import_module(kind.__name__.replace(".Op.", ".Op.Gui."))
        operation.ViewObject.Proxy = ViewProvider(operation.ViewObject, gui.Command.res)
        operation.ViewObject.Proxy.deleteOnReject = False
    return operation


def list_faces(document: Any, made: SetupJob) -> Any:
    """Return a group with an entry for each operation of the plan, whose Faces are those to cut."""
    group = document.addObject("App::DocumentObjectGroup", "Faces")
    group.Label = f"{made.job.Label} faces to cut"
    for position in made.positions:
        for operation in (x for x in position.stop["operations"] if x["faces"]):
            entry = document.addObject("App::FeaturePython", "Cut")
            tool = made.controller_for(operation["tool"]).Label.partition(",")[0]
            entry.Label = f"{position.label} {operation['kind']} with {tool}".strip()
            entry.addProperty("App::PropertyLinkSubList", "Faces")
            entry.Faces = [(position.model, [f"Face{n}" for n in operation["faces"]])]
            group.addObject(entry)
    return group


def show_only_if(made: SetupJob, is_shown: bool) -> None:
    """All the setups share the origin, so only the first position of one is drawn."""
    if not FreeCAD.GuiUp:
        return
    made.job.Model.ViewObject.Visibility = is_shown
    for number, position in enumerate(made.positions):
        position.model.ViewObject.Visibility = is_shown and number == 0
        position.model.ViewObject.Transparency = 0
    made.job.Stock.ViewObject.Visibility = is_shown
    (fixture,) = made.job.Document.getObjectsByLabel(f"{made.job.Label} fixture")
    fixture.ViewObject.Visibility, fixture.ViewObject.Transparency = is_shown, 50


if __name__ == "__main__" and FreeCAD.GuiUp:
    from PySide.QtWidgets import QFileDialog

    if chosen := QFileDialog.getExistingDirectory(None, "The folder that wayup wrote for CAM"):
        make_jobs(chosen)
