"""This module has `plan_setups`, which plans how to hold a part on a mill."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Literal

import numpy as np

from .._base.checks import as_number, require_choice
from .._base.errors import InputError
from .._base.notes import Note, ignored
from .._base.threads import thread_limit
from .._base.types import FacetsLike, VectorLike
from .._mesh.mesh import shape_of
from .._mesh.mesh_like import MeshLike, as_mesh, as_solid
from .._mesh.units import unit_notes
from .assembly import to_plan
from .line.plan import plan_for_a_line
from .part.job import Groups, Job
from .results import Plan
from .shop.plan import plan_for_a_tool
from .shop.workholding import Machine
from .stock.request import SWING, StockLike, as_request
from .tools.kit import Kit
from .tools.tool import Tool, ToolLibrary, require_tool
from .visibility import GRAZING

#: These say what was not checked, by whether there is a tool and whether there is a grip.
_NOT_CHECKED = {
    (False, False): "The tool is taken as a line, and nothing holds the part: check both in CAM.",
    (False, True): (
        "The tool is taken as a line: check it in CAM. So too, whether the grip is stable."
    ),
    (True, False): "Nothing holds the part: check the fixture in CAM.",
    (True, True): "This does not prove that the grip is stable.",
}
_FULL_TURN = 360


def plan_setups(
    mesh: MeshLike,
    *,
    travel: float = 360,
    tool: Tool | None = None,
    tools: Iterable[Tool] | None = None,
    stock: StockLike = None,
    grip: float | None = None,
    hold: VectorLike | None = None,
    swing: float = SWING,
    tilt: float | None = None,
    groups: Groups = None,
    skip: FacetsLike | None = None,
    rotary: Literal["a", "b"] = "a",
    grazing: float = GRAZING,
    method: Literal["cover", "greedy"] = "cover",
    threads: int | None = None,
) -> Plan:
    """Plan how to hold a part on a mill: fewest setups, then least poor cutting, then few
    positions.

    Args:
        travel: The degrees through which the rotary axis turns. 0 is a 3-axis machine.
        tool: The cutter and its holder. Without one, the tool is a line.
        tools: Several, in place of `tool`. Each face takes the largest that finishes it.
        stock: "auto", "bar", the three sides of a block, or a bar such as "d20x140". The plan then
            has real workholding, and is replayed. With no tool it takes a standard kit.
        grip: The mm that the jaws hold. Without it, each setup from stock chooses its own; and with
            no stock, nothing holds the part.
        hold: From stock, the side of the part that the first setup holds.
        swing: From stock, the widest diameter that turns on the rotary, in mm.
        tilt: For a 3+2 machine, the degrees by which the tool may lean. It replaces `travel`.
        groups: Lists of facets that must each be cut from one direction, or "planar" for the
            connected flat faces. Any other face is split if no one direction serves.
        skip: Facets not to cut. They are still in the tool's way.
        rotary: Whether the machine turns about x ("a") or y ("b").
        grazing: The degrees by which the side of the tool may lean into a wall, up to 2.
        method: "greedy" takes the setup that cuts most, again and again, and proves no bound. It
            is for plans with no tool, stock, grip or tilt.

    >>> plan = wayup.plan_setups("block.stl", tool=wayup.Tool(6, 25, 30), grip=3)
    >>> len(plan.setups), plan.lower_bound
    (2, 2)
    >>> plan = wayup.plan_setups("block.stl", stock="auto", travel=0)
    >>> plan.runnable, plan.setups[1].holding
    (True, 'vice')
    """
    length = math.radians(as_number(travel, "travel (in degrees)", 0, 360))
    depth = None if grip is None else as_number(grip, "grip (in mm)")
    lean = None if tilt is None else math.radians(as_number(tilt, "tilt (in degrees)", 0, 180))
    offered, request = _offered(tool, tools), as_request(stock, depth, hold, swing)
    require_choice(rotary, "rotary", ("a", "b"))
    require_choice(method, "method", ("cover", "greedy"))
    with thread_limit(threads):
        given = as_mesh(mesh)
        part = as_solid(given)
        job = Job(shape_of(part), groups, skip, grazing, from_stock=stock is not None)
        machine = Machine(length, lean, Kit(offered), depth)
        is_for_a_line = not (offered or request) and depth is None and lean is None
        if request:
            from .stock.plan import plan_from_stock  # It imports manifold3d, which is slow.

            schedule = plan_from_stock(job, machine, offered, request)
        elif is_for_a_line or not len(job.wanted):
            schedule = plan_for_a_line(job, length, greedy=method == "greedy")
        else:
            schedule = plan_for_a_tool(job, machine)

    notes = list(unit_notes(shape_of(given)))
    if isinstance(tools, ToolLibrary):
        notes += tools.notes
    if method == "greedy" and not is_for_a_line:
        notes.append(ignored("the greedy method", "the plan has a tool, stock, a grip or a tilt"))
    if tilt is not None and travel != _FULL_TURN:
        notes.append(ignored("the travel", "a 3+2 machine's table turns all the way round"))
    caution = _NOT_CHECKED[bool(offered or request), bool(request) or depth is not None]
    asked = {"travel": travel, "tilt": tilt, "rotary": rotary}
    return to_plan(given, job, schedule, asked, Note("not-checked", caution), notes)


def _offered(tool: Tool | None, tools: Iterable[Tool] | None) -> list[Tool]:
    if tool is None and tools is None:
        return []
    if tool is not None and tools is not None:
        raise InputError("give tool or tools, and not both")
    if tools is not None and (isinstance(tools, str) or not np.iterable(tools)):
        raise InputError(f"tools must be a list of wayup.Tool, as load_tools gives, not {tools!r}")
    offered = [tool] if tool is not None else [*(() if tools is None else tools)]
    for one in offered:
        require_tool(one, "tool" if tools is None else "each of tools")
    if not Kit(offered).has_mill:
        raise InputError(
            "a plan needs at least one flat, bull-nose or ball end mill among its tools"
        )
    return offered
