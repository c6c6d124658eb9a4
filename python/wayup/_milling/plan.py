"""Planning how to hold a part on a mill."""

from __future__ import annotations

import math
from typing import Literal

from .._base.checks import as_number, require_choice
from .._base.threads import thread_limit
from .._base.types import FacetsLike
from .._mesh.mesh import shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from .assembly import to_plan
from .line.plan import plan_for_a_line
from .part.job import Groups, Job
from .results import Plan
from .shop.advice import advice_on_holding
from .shop.plan import plan_for_a_tool
from .shop.search import Machine
from .tools.tool import Tool, require_tool
from .visibility import GRAZING

#: What was not checked, by whether there is a tool and whether there is a grip.
_NOTES = {
    (False, False): "The tool is taken as a line, and nothing holds the part: check both in CAM.",
    (False, True): "The tool is taken as a line: check it in CAM. The grip is not proven stable.",
    (True, False): "Nothing holds the part: check the fixture in CAM.",
    (True, True): "This does not prove that the grip is stable.",
}


def plan_setups(
    mesh: MeshLike,
    *,
    travel: float = 360,
    tool: Tool | None = None,
    grip: float | None = None,
    tilt: float | None = None,
    groups: Groups = None,
    skip: FacetsLike | None = None,
    rotary: Literal["a", "b"] = "a",
    grazing: float = GRAZING,
    method: Literal["cover", "greedy"] = "cover",
    threads: int | None = None,
) -> Plan:
    """Plan how to hold a part on a mill: fewest set-ups, then least poor cutting, then few stops.

    Args:
        travel: The degrees through which the rotary axis turns. 0 is a 3-axis machine.
        tool: The cutter and its holder. Without one, the tool is a line.
        grip: The mm of the part that the jaws hold. Without it, nothing holds the part.
        tilt: For a 3+2 machine, the degrees by which the tool may lean. It replaces `travel`.
        groups: Lists of facets that must each be cut from one direction, or "planar" for the
            connected flat faces. Any other face is split if no one direction serves.
        skip: Facets not to cut. They are still in the tool's way.
        rotary: Whether the machine turns about x ("a") or y ("b").
        grazing: The degrees by which the side of the tool may lean into a wall, up to 2.
        method: "greedy" takes the set-up that cuts most, again and again, and proves no bound. It
            is for plans with no tool, grip or tilt.

    >>> plan = wayup.plan_setups("block.stl", tool=wayup.Tool(6, 25, 30), grip=3)
    >>> len(plan.setups), plan.optimal
    (2, True)
    """
    length = math.radians(as_number(travel, "travel (in degrees)", 0, 360))
    depth = None if grip is None else as_number(grip, "grip (in mm)")
    lean = None if tilt is None else math.radians(as_number(tilt, "tilt (in degrees)", 0, 180))
    if tool is not None:
        require_tool(tool)
    require_choice(rotary, "rotary", ("a", "b"))
    require_choice(method, "method", ("cover", "greedy"))
    with thread_limit(threads):
        part = as_solid(mesh)
        job = Job(shape_of(part), groups, skip, grazing)
        if (tool is None and depth is None and lean is None) or not len(job.wanted):
            schedule = plan_for_a_line(job, length, greedy=method == "greedy")
        else:
            schedule = plan_for_a_tool(job, Machine(length, lean, tool, depth))
    note = _NOTES[tool is not None, depth is not None]
    if depth is not None and lean is None:
        note += advice_on_holding(job, schedule, depth, is_rotary=length > 0)
    return to_plan(part, job, schedule, rotary, depth, note)
