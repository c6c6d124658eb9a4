"""This module has the traces and layouts that figures are made of."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._base.checks import normalised
from .._base.errors import import_extra
from .._base.types import Floats, Ints
from .._geometry.rotations import moved
from .paint import ALERT, pieces
from .view import View

go = import_extra("plotly.graph_objects", "report", "plotting")
_subplots = import_extra("plotly.subplots", "report", "plotting")

_LIGHT = {"ambient": 0.62, "diffuse": 0.6, "specular": 0.05, "facenormalsepsilon": 0}
_SUN = {"x": 3e4, "y": 6e4, "z": 1e5}
#: These heights are in pixels.
_PANEL, _SMALL_PANEL, _CHART, _GAP = 460, 300, 380, 70
#: A direction this near to ±z has no longitude worth showing.
_AT_POLE = 1e-3
#: More dots than this are drawn smaller.
_FEW_DOTS = 100


def panels(titles: Sequence[str], *, small: Sequence[str] = (), charts: Sequence[str] = ()) -> Any:
    """Return 3D panels side by side, small ones under them, and a row for each flat chart."""
    columns = math.lcm(len(titles), len(small) or 1)

    def row(kind: str, count: int) -> list[Any]:
        span = columns // count
        return [{"type": kind, "colspan": span}, *[None] * (span - 1)] * count

    specs = [row("scene", len(titles)), *([row("scene", len(small))] if small else [])]
    heights = [_PANEL, _SMALL_PANEL][: len(specs)] + [_CHART] * len(charts)
    specs += [row("xy", 1) for _ in charts]
    return _lay_out(specs, heights, [*titles, *small, *charts])


def grid(titles: Sequence[str]) -> Any:
    """Return 3D panels, two to a row, with the legend beside them."""
    cells: list[Any] = [*({"type": "scene"} for _ in titles), None]
    specs = [cells[i : i + 2] for i in range(0, len(titles), 2)]
    figure = _lay_out(specs, [_PANEL] * len(specs), titles)
    return figure.update_layout(legend={"orientation": "v", "y": 1, "yanchor": "top"})


def _lay_out(specs: list[list[Any]], heights: list[int], titles: Sequence[str]) -> Any:
    figure = _subplots.make_subplots(
        len(specs),
        len(specs[0]),
        specs=specs,
        row_heights=heights,
        subplot_titles=titles,
        horizontal_spacing=0.01 / len(specs[0]),
        vertical_spacing=_GAP / sum(heights),
    )
    hidden = {"visible": False}
    figure.update_scenes(aspectmode="data", xaxis=hidden, yaxis=hidden, zaxis=hidden)
    look_from(figure, (1.3, -1.9, 1.1))
    return figure.update_layout(
        template="plotly_white",
        height=sum(heights) + 2 * _GAP,
        margin={"l": 50, "r": 20, "t": 80, "b": 40},
        legend={
            "orientation": "h",
            "y": 1 + 0.5 * _GAP / sum(heights),
            "yanchor": "bottom",
            "itemsizing": "constant",
        },
    )


def scene_name(panel: int) -> str:
    """3D panels count from 1, row by row."""
    return f"scene{panel}" if panel > 1 else "scene"


def look_from(figure: Any, eye: tuple[float, float, float], panel: int | None = None) -> None:
    camera = {"eye": dict(zip("xyz", eye, strict=True))}
    if panel is None:
        figure.update_scenes(camera=camera)
    else:
        figure.layout[scene_name(panel)].camera = camera


def frame(figure: Any, panel: int, points: Floats, zoom: float = 2.4) -> None:
    """Fit a part in its panel. Plotly's own scaling lets flat and long parts spill out."""
    low, high = points.min(axis=0), points.max(axis=0)
    half = 0.7 * float(np.linalg.norm(high - low)) or 1
    axes = {
        f"{k}axis_range": [m - half, m + half] for k, m in zip("xyz", (low + high) / 2, strict=True)
    }
    ratio = dict.fromkeys("xyz", zoom)
    figure.layout[scene_name(panel)].update(aspectmode="manual", aspectratio=ratio, **axes)


def _xyz(points: Floats) -> dict[str, Any]:
    return dict(zip("xyz", np.asarray(points, dtype=np.float32).T, strict=True))


def surface(
    vertices: Floats, faces: Ints, name: str, shade: str, *, legend: bool = True, **style: Any
) -> Any:
    used, corners = np.unique(faces, return_inverse=True)
    return go.Mesh3d(
        **_xyz(vertices[used]),
        **dict(zip("ijk", corners.reshape(-1, 3).astype(np.int32).T, strict=True)),
        color=shade,
        name=name,
        legendgroup=name,
        showlegend=legend,
        flatshading=True,
        lighting=_LIGHT,
        lightposition=_SUN,
        hoverinfo="name",
        hoverlabel={"namelength": -1},
        **style,
    )


def lines(
    paths: Sequence[Floats] | Floats,
    name: str,
    shade: str,
    width: float = 4,
    *,
    legend: bool = True,
) -> Any:
    broken = np.vstack(
        [np.empty((0, 3)), *(part for path in paths for part in (path, np.full((1, 3), np.nan)))]
    )
    return go.Scatter3d(
        **_xyz(broken),
        mode="lines",
        line={"color": shade, "width": width},
        name=name,
        legendgroup=name,
        showlegend=legend,
        hoverinfo="name",
    )


def dots(points: Floats, name: str, shade: str, size: float = 4, *, legend: bool = False) -> Any:
    return go.Scatter3d(
        **_xyz(points),
        mode="markers",
        marker={"color": shade, "size": size},
        name=name,
        legendgroup=name,
        showlegend=legend,
        hoverinfo="name",
    )


def add_view(figure: Any, panel: int, view: View, zoom: float = 2.4) -> None:
    """A name is in the legend only the first time that it is drawn."""
    named = {"", "part", *(trace.name for trace in figure.data if trace.showlegend)}

    def is_new(name: str) -> bool:
        is_known = name in named
        named.add(name)
        return not is_known

    points, triangles, kinds = pieces(view.shape, view.paint.codes)
    points, traces = moved(points, view.transform), []
    for kind in np.unique(kinds):
        name, shade, opacity = view.paint.legend[kind]
        own = triangles[kinds == kind]
        traces.append(surface(points, own, name, shade, legend=is_new(name), opacity=opacity))
    for (name, shade, opacity), form, places, _ in view.marks:
        if form == "solid":
            own = np.arange(len(places)).reshape(-1, 3)
            trace = surface(places, own, name, shade, legend=is_new(name))
        elif form == "lines":
            trace = lines(places.reshape(-1, 2, 3), name, shade, 2, legend=is_new(name))
        else:
            size = 4 if len(places) <= _FEW_DOTS else 2
            trace = dots(places, name, shade, size, legend=is_new(name))
        traces.append(trace.update(opacity=opacity))
    figure.add_traces([trace.update(scene=scene_name(panel)) for trace in traces])
    frame(figure, panel, view.framed_points(), zoom)


def globe() -> list[Any]:
    """Return a wire sphere with its axes named."""
    turn = np.linspace(0, math.tau, 73)
    ring = np.column_stack([np.cos(turn), np.sin(turn), 0 * turn])
    parallels = [ring * math.cos(a) + [0, 0, math.sin(a)] for a in np.radians(range(-60, 61, 30))]
    meridians = [
        ring @ [[math.cos(a), math.sin(a), 0], [0, 0, 1], [0, 0, 0]]
        for a in np.radians(range(0, 180, 30))
    ]
    return [
        lines(parallels + meridians, "sphere", "#d5d9e0", 1, legend=False),
        go.Scatter3d(
            **_xyz(1.15 * np.eye(3)),
            mode="text",
            text=["+x", "+y", "+z"],
            showlegend=False,
            hoverinfo="skip",
        ),
    ]


def great_arcs(ends: Floats) -> list[Floats]:
    fraction = np.linspace(0, 1, 13)[:, None]
    return [normalised(a * (1 - fraction) + b * fraction) for a, b in ends]


def add_cost_map(
    figure: Any, cost: Callable[[Floats], Floats], unit: str, marks: dict[str, Floats], row: int = 2
) -> None:
    """Chart a cost by longitude and latitude in this row, and mark named directions."""
    longitudes, latitudes = np.arange(-180, 181, 7.5), np.arange(-90, 91, 7.5)
    around, above = np.radians(np.meshgrid(longitudes, latitudes))
    ups = np.stack(
        [np.cos(above) * np.cos(around), np.cos(above) * np.sin(around), np.sin(above)], -1
    )
    values = cost(ups.reshape(-1, 3)).reshape(around.shape)
    bottom, top = figure.get_subplot(row, 1).yaxis.domain
    bar = {"title": unit, "len": top - bottom, "y": (top + bottom) / 2}
    figure.add_trace(
        go.Heatmap(
            x=longitudes,
            y=latitudes,
            z=values,
            zsmooth="best",
            colorscale="Blues",
            colorbar=bar,
            name="",
        ),
        row,
        1,
    )
    places: dict[tuple[float, float], list[str]] = {}
    for name, (x, y, z) in marks.items():
        pole = math.hypot(x, y) < _AT_POLE
        place = (
            0 if pole else round(math.degrees(math.atan2(y, x))),
            round(math.degrees(math.atan2(z, math.hypot(x, y)))),
        )
        places.setdefault(place, []).append(name)
    for (x, y), names in places.items():
        figure.add_annotation(
            x=x,
            y=y,
            text="<br>".join(names),
            ax=-35 if x > 100 else 35,
            ay=-35 if y < 45 else 35,
            arrowhead=6,
            arrowsize=1.5,
            arrowcolor=ALERT,
            bgcolor="white",
            bordercolor=ALERT,
            row=row,
            col=1,
        )
    figure.update_xaxes(
        tickvals=[-180, -90, 0, 90, 180],
        ticktext=["-x", "-y", "+x", "+y", "-x"],
        range=[-184, 184],
        row=row,
    )
    figure.update_yaxes(
        tickvals=[-90, -45, 0, 45, 90],
        ticktext=["-z", "-45°", "0°", "45°", "+z"],
        range=[-94, 94],
        row=row,
    )
