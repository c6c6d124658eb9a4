"""The traces and layouts that figures are made of."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .._base.checks import normalised
from .._base.errors import import_extra
from .._base.types import Floats, Ints

go = import_extra("plotly.graph_objects", "report", "plotting")
_subplots = import_extra("plotly.subplots", "report", "plotting")

PLAIN = "#c9ced6"
#: Okabe and Ito's colours, which stay apart for the colour-blind, and then some more.
PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#f0e442",
    "#8c564b",
    "#6a3d9a",
    "#b2df8a",
)
ALERT = "#d62728"
_LIGHT = {"ambient": 0.62, "diffuse": 0.6, "specular": 0.05, "facenormalsepsilon": 0}
_SUN = {"x": 3e4, "y": 6e4, "z": 1e5}
#: A direction this near to ±z has no longitude worth showing.
_AT_POLE = 1e-3


def colour(number: int) -> str:
    return PALETTE[number % len(PALETTE)]


def panels(titles: Sequence[str], *, chart: str | None = None) -> Any:
    """3D panels side by side and, under them, a flat chart with this title."""
    specs: list[list[Any]] = [[{"type": "scene"} for _ in titles]]
    if chart:
        specs.append([{"type": "xy", "colspan": len(titles)}, *[None] * (len(titles) - 1)])
    figure = _subplots.make_subplots(
        len(specs),
        len(titles),
        specs=specs,
        subplot_titles=[*titles, *filter(None, [chart])],
        horizontal_spacing=0.01,
        vertical_spacing=0.08,
    )
    hidden = {"visible": False}
    figure.update_scenes(aspectmode="data", xaxis=hidden, yaxis=hidden, zaxis=hidden)
    look_from(figure, (1.3, -1.9, 1.1))
    return figure.update_layout(
        template="plotly_white",
        height=1000 if chart else 560,
        margin={"l": 50, "r": 20, "t": 80, "b": 40},
        legend={
            "orientation": "h",
            "y": 1.04 if chart else 1.08,
            "yanchor": "bottom",
            "itemsizing": "constant",
        },
    )


def look_from(figure: Any, eye: tuple[float, float, float], column: int | None = None) -> None:
    where = {} if column is None else {"row": 1, "col": column}
    figure.update_scenes(camera={"eye": dict(zip("xyz", eye, strict=True))}, **where)


def frame(figure: Any, column: int, points: Floats) -> None:
    """Fit a part in its panel. Plotly's own scaling lets flat and long parts spill out."""
    low, high = points.min(axis=0), points.max(axis=0)
    half = 0.7 * float(np.linalg.norm(high - low)) or 1
    axes = {
        f"{k}axis_range": [m - half, m + half] for k, m in zip("xyz", (low + high) / 2, strict=True)
    }
    ratio = dict.fromkeys("xyz", 2.4)
    figure.update_scenes(aspectmode="manual", aspectratio=ratio, **axes, row=1, col=column)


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


def bed_outline(points: Floats) -> Any:
    """A frame on z = 0 around a posed part. A solid bed would hide the underside."""
    low, high = points.min(axis=0), points.max(axis=0)
    margin = 0.1 * (high - low).max()
    (x0, y0), (x1, y1) = low[:2] - margin, high[:2] + margin
    return lines(
        [np.array([(x0, y0, 0), (x1, y0, 0), (x1, y1, 0), (x0, y1, 0), (x0, y0, 0)])],
        "bed",
        "#888",
        2,
        legend=False,
    )


def globe() -> list[Any]:
    """A wire sphere with its axes named."""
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
    share = np.linspace(0, 1, 13)[:, None]
    return [normalised(a * (1 - share) + b * share) for a, b in ends]


def add_cost_map(
    figure: Any, cost: Callable[[Floats], Floats], unit: str, marks: dict[str, Floats]
) -> None:
    """Fill the flat chart with a cost by longitude and latitude, and mark named directions."""
    longitudes, latitudes = np.arange(-180, 181, 7.5), np.arange(-90, 91, 7.5)
    around, above = np.radians(np.meshgrid(longitudes, latitudes))
    ups = np.stack(
        [np.cos(above) * np.cos(around), np.cos(above) * np.sin(around), np.sin(above)], -1
    )
    values = cost(ups.reshape(-1, 3)).reshape(around.shape)
    bar = {"title": unit, "len": 0.45, "y": 0.23}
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
        2,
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
            row=2,
            col=1,
        )
    figure.update_xaxes(
        tickvals=[-180, -90, 0, 90, 180], ticktext=["-x", "-y", "+x", "+y", "-x"], range=[-184, 184]
    )
    figure.update_yaxes(
        tickvals=[-90, -45, 0, 45, 90], ticktext=["-z", "-45°", "0°", "45°", "+z"], range=[-94, 94]
    )
