"""FreeCAD runs this. It makes the macro's Jobs for $FOLDER, drills them, and posts their G-code.

FreeCAD finds each hole from the face that the plan names, and not from the plan's coordinates.
"""

import os
import sys
from pathlib import Path as FilePath

import FreeCAD
from Path.Op import Drilling
from Path.Post.Processor import PostProcessorFactory

sys.path.insert(0, os.environ["EXAMPLES"])
import freecad_jobs

folder = FilePath(os.environ["FOLDER"])
for number, made in enumerate(freecad_jobs.make_jobs(folder), 1):
    job, order = made.job, []
    for controller in made.controllers.values():
        controller.VertFeed = controller.HorizFeed = "100 mm/min"
        controller.SpindleSpeed = 3000
    for position in made.positions:
        order += [position.index] if position.index else []
        for planned in (x for x in position.stop["operations"] if x["kind"] == "drill"):
            faces = {f"Face{n}": position.model.Shape.Faces[n - 1] for n in planned["faces"]}
            walls = [name for name, x in faces.items() if x.Surface.TypeId == "Part::GeomCylinder"]
            drilling = freecad_jobs.add_operation(Drilling, made, planned["tool"])
            drilling.Base = [(position.model, walls)]
            boxes = [face.optimalBoundingBox() for face in faces.values()]
            for name, level in (
                ("StartDepth", max(box.ZMax for box in boxes)),
                ("FinalDepth", min(box.ZMin for box in boxes)),
            ):
                drilling.setExpression(name, None)
                setattr(drilling, name, level)
            order.append(drilling)
    job.Operations.Group = order
    job.PostProcessor, job.PostProcessorArgs = "linuxcnc", "--no-show-editor"
    job.Document.recompute()
    sections = PostProcessorFactory.get_post_processor(job, "linuxcnc").export() if order else []
    (folder / f"setup{number}.nc").write_text("".join(code for _, code in sections))
    box = job.Stock.Shape.optimalBoundingBox()
    sides = box.XMin, box.YMin, box.ZMin, box.XMax, box.YMax, box.ZMax
    (folder / f"setup{number}-stock.txt").write_text(" ".join(map(str, sides)))

assert not job.Label.startswith("Setup 0"), "FreeCAD renumbered a Job, since its label was taken"
broken = [x.Label for x in job.Document.Objects if not x.isValid()]
(folder / "report.txt").write_text(" ".join([".".join(FreeCAD.Version()[:3]), *broken]))
job.Document.saveAs(str(folder / "jobs.FCStd"))
