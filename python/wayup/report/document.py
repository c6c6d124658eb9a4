"""A document is a result as the viewer takes it, on the page or in a report.

web/types.js describes the JSON.
"""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .._base.blocks import Block
from .._base.types import Floats, Row
from .._geometry.flat_faces import large_flat_faces
from .._mesh.shape import Shape
from . import bundle
from .markup import as_html
from .view import View

#: With less area than this, in a part of radius 1, a flat face is only a facet of a curved one.
_LEAST_FLAT = 2e-3


@dataclass(frozen=True)
class Card:
    """A card is a picture that the reader can choose, and what is said beside it."""

    title: str
    view: View
    headline: str
    lines: Sequence[str] = ()
    values: Sequence[tuple[str, str]] = ()
    tone: Literal["good", "doubtful", "bad", "plain"] = "plain"
    pick: int | None = None  #: This is the value of --pick that writes this pose.
    section: int | None = None  #: This is the section of the sheet that it illustrates.


@dataclass(frozen=True)
class Display:
    """A display has the cards of one shape."""

    cards: Sequence[Card]
    first: int = 0  #: This card is shown first.
    #: This is the command in whose options its faces can be named, if there is one.
    takes_clicks: Literal["orient", "setups"] | None = None
    is_plate: bool = False


@dataclass(frozen=True)
class Document:
    title: str
    sheet: str  #: This is HTML.
    data: str  #: This is JSON, with the sheet in it too.

    @classmethod
    def of(
        cls, title: str, display: Display, blocks: Sequence[Block], remarks: Sequence[str]
    ) -> Document:
        first = display.cards[display.first]
        sheet = as_html(x for x in blocks if x not in (first.headline, *first.lines))
        shape = first.view.shape
        low, high = shape.hull_points.min(axis=0), shape.hull_points.max(axis=0)
        own = _unit_frame(low, high)
        fields = {
            "title": title,
            "sheet": sheet,
            "remarks": [f"{text[:1].upper()}{text[1:]}." for text in dict.fromkeys(remarks)],
            "first": display.first,
            "takesClicks": display.takes_clicks,
            "isPlate": display.is_plate,
            "cards": [_card(card, np.linalg.inv(own).astype(np.float64)) for card in display.cards],
        }
        # "<" could end the script that a report keeps this in. The mesh has none, and is large.
        text = json.dumps(fields, allow_nan=False).replace("<", "\\u003c")
        mesh = _mesh(shape, own, takes_clicks=bool(display.takes_clicks))
        return cls(title, sheet, f'{text[:-1]}, "mesh": {mesh}}}')

    def as_report(self) -> bytes:
        result = (bundle.WEB / "result.html").read_text(encoding="utf-8")
        result = result.replace("<!-- sheet -->", self.sheet)
        body = (
            f'<main class="report">\n<h1>{escape(self.title)}</h1>\n{result}</main>\n'
            f'<script type="application/json" id="document">{self.data}</script>'
        )
        return bundle.page(self.title, body, bundle.WEB / "report.js")


def _unit_frame(low: Floats, high: Floats) -> Floats:
    """Return the matrix that takes a box into the unit ball, where float32 holds any part well."""
    radius = float(np.linalg.norm(high - low)) / 2 or 1
    matrix = np.diag([1 / radius] * 3 + [1])
    matrix[:3, 3] = -(low + high) / 2 / radius
    return matrix


def _scaled(points: Floats, frame: Floats) -> str:
    return _encoded((points * frame[0, 0] + frame[:3, 3]).astype("<f4"))


def _encoded(array: NDArray[Any] | bytes) -> str:
    return base64.b64encode(array if isinstance(array, bytes) else array.tobytes()).decode()


def _mesh(shape: Shape, frame: Floats, *, takes_clicks: bool) -> str:
    """Return the mesh's arrays as a JSON object."""
    flats = large_flat_faces(shape, _LEAST_FLAT / frame[0, 0] ** 2) if takes_clicks else np.empty(0)
    count = shape.repaired.united_from
    numbers = (
        np.where(shape.given_numbers < count, shape.given_numbers, -1) if count else np.empty(0)
    )
    arrays = {
        "vertices": _scaled(shape.vertices if len(shape.faces) else shape.vertices[:0], frame),
        "faces": _encoded(shape.faces.astype("<i4", copy=False)),
        "numbers": _encoded(numbers.astype("<i4")),
        "flats": _encoded(flats.astype("<i4")),
    }
    return "{" + ", ".join(f'"{name}": "{text}"' for name, text in arrays.items()) + "}"


def _card(card: Card, to_part: Floats) -> Row:
    view, points = card.view, card.view.framed_points()
    frame = _unit_frame(points.min(axis=0), points.max(axis=0))
    marks = [
        {"shade": mark.shade._asdict(), "kind": mark.kind, "points": _scaled(mark.points, frame)}
        for mark in view.marks
    ]
    return {name: value for name, value in vars(card).items() if name != "view"} | {
        "matrix": (frame @ view.transform @ to_part).T.ravel().tolist(),
        "elevation": view.elevation,
        "legend": [shade._asdict() for shade in view.paint.legend],
        "codes": _encoded(zlib.compress(view.paint.codes.tobytes(), 1)),
        "marks": marks,
    }
