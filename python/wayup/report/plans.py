"""Pictures of a milling plan, and of what one tool reaches."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Floats, Ints
from .._base.wording import direction
from .._geometry.rotations import moved
from .._mesh.mesh import Mesh, shape_of
from . import drawing
from .drawing import ALERT, PLAIN, colour

if TYPE_CHECKING:
    from .._milling.results import Plan, Setup

#: Set-ups that get a picture.
_DRAWN_SETUPS = 12
_CAUSE_COLOURS = {
    "inside corners": "#ff7f0e",
    "too narrow": "#e000c0",
    "too deep": "#5b21b6",
    "undercut": ALERT,
    "in the grip": "#222222",
}
#: The tool's line and the jaws are drawn this share of the part's diagonal long.
_ARROW, _JAWS = 0.3, 0.12
#: A facet is cut whole, or not at all, to within this share of its area.
_ALL_BUT = 0.02
#: The opacity of the part around what is left, which may be deep inside it.
_SEE_THROUGH = 0.35
_ABOVE, _BELOW = (1.5, -2.2, 1.6), (-1.5, 2.2, -1.6)


def plan(
    result: Plan,
    mesh: Mesh,
    left: dict[str, tuple[Ints, Floats]],
    jaws: tuple[float | None, ...],
    stock: Floats | None,
) -> Any:
    """`jaws` has the level of each set-up's jaws, and `stock` is its corners."""
    drawn = result.setups[:_DRAWN_SETUPS]
    titles = [
        f"Set-up {n}"
        + ("" if setup.held is None else f", held by its {direction(setup.held.round(2))}")
        + f" ({setup.holding})" * bool(setup.holding)
        for n, setup in enumerate(drawn, 1)
    ]
    figure = drawing.grid([*titles, "Left uncut, from above", "Left uncut, from below"])
    first_colour = 0
    for panel, setup in enumerate(drawn, 1):
        _add_setup(figure, panel, setup, mesh, first_colour)
        _add_holding(figure, panel, setup, mesh, jaws[panel - 1], stock if panel == 1 else None)
        first_colour += len(setup.stops)

    for panel, eye in enumerate((_ABOVE, _BELOW), len(drawn) + 1):
        is_first = eye == _ABOVE
        _add_part(
            figure,
            panel,
            mesh.vertices,
            mesh,
            {x: (left[x][0], _CAUSE_COLOURS[x]) for x in left},
            legend=is_first,
            opacity=_SEE_THROUGH,
        )
        for cause, (facets, points) in left.items():
            if len(points):
                drawing.add(
                    figure,
                    panel,
                    drawing.dots(
                        points, cause, _CAUSE_COLOURS[cause], 2, legend=is_first and not len(facets)
                    ),
                )
        drawing.look_from(figure, eye, panel)
    return figure


def _add_setup(figure: Any, panel: int, setup: Setup, mesh: Mesh, first_colour: int) -> None:
    """In the machine's frame, with a line for the tool at each stop."""
    points, size = moved(mesh.vertices, setup.transform), shape_of(mesh).diagonal
    rotation, shown = setup.transform[:3, :3], {}
    for number, stop in enumerate(setup.stops, first_colour):
        name = f"set-up {panel} at {stop.angle:.5g}°" + (
            "" if stop.tilt is None else f", tilted {stop.tilt:.5g}°"
        )
        shown[name] = shape_of(mesh).pieces_of(stop.facets, "facets"), colour(number)
        way = rotation @ stop.direction
        tip = way * (points @ way).max()
        drawing.add(
            figure,
            panel,
            drawing.lines(
                [np.array([tip, tip + way * _ARROW * size])], name, colour(number), 10, legend=False
            ),
        )
    _add_part(figure, panel, points, mesh, shown, legend=True)


def _add_holding(
    figure: Any, panel: int, setup: Setup, mesh: Mesh, level: float | None, stock: Floats | None
) -> None:
    """The jaws, as a box round what is held, which is along an axis of the machine."""
    if setup.held is None:
        return
    given, size = mesh.vertices if stock is None else stock, shape_of(mesh).diagonal
    points, held = moved(given, setup.transform), setup.transform[:3, :3] @ setup.held
    depth = 0 if level is None else float((given @ setup.held).max()) - level
    axis, end = int(np.argmax(np.abs(held))), (points @ held).max()
    low, high = points.min(axis=0) - _JAWS * size / 4, points.max(axis=0) + _JAWS * size / 4
    low[axis], high[axis] = np.array([end - depth, end + _JAWS * size]) * np.sign(held[axis])
    jaws = np.where(np.indices((2, 2, 2)).reshape(3, -1).T, high, low)
    drawing.add(figure, panel, _box(jaws, "jaws", "#555555", 0.3, legend=panel == 1))
    if stock is not None:
        drawing.add(figure, panel, _box(points, "stock", "#c8a165", 0.2, legend=True))
        drawing.frame(figure, panel, points)


def _add_part(
    figure: Any,
    panel: int,
    points: Floats,
    mesh: Mesh,
    shown: dict[str, tuple[Ints, str]],
    *,
    legend: bool,
    opacity: float = 1,
) -> None:
    """Each facet takes the first colour that it is given, or else is plain."""
    is_plain = shape_of(mesh).areas > 0
    for name, (facets, shade) in shown.items():
        if len(own := facets[is_plain[facets]]):
            drawing.add(
                figure, panel, drawing.surface(points, mesh.faces[own], name, shade, legend=legend)
            )
        is_plain[facets] = False
    if is_plain.any():
        drawing.add(
            figure,
            panel,
            drawing.surface(
                points, mesh.faces[is_plain], "part", PLAIN, legend=False, opacity=opacity
            ),
        )
    drawing.frame(figure, panel, points)


def _box(corners: Floats, name: str, shade: str, opacity: float, *, legend: bool) -> Any:
    sides = np.array(
        [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]
    )
    faces = np.vstack([sides[:, :3], sides[:, [0, 2, 3]]])
    return drawing.surface(corners, faces, name, shade, legend=legend, opacity=opacity)


def tool_access(cut: Floats, mesh: Mesh) -> Any:
    areas = shape_of(mesh).areas
    shown = {
        "cut": (np.flatnonzero(cut > (1 - _ALL_BUT) * areas), colour(0)),
        "cut in part": (np.flatnonzero(cut > _ALL_BUT * areas), colour(1)),
    }
    figure = drawing.grid(["From above", "From below"])
    for panel, eye in enumerate((_ABOVE, _BELOW), 1):
        _add_part(figure, panel, mesh.vertices, mesh, shown, legend=panel == 1)
        drawing.look_from(figure, eye, panel)
    return figure
