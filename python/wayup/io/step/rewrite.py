"""This module writes a STEP file back in another pose, with its surfaces, units and colours.

It changes the numbers in the text. Open CASCADE's own writer would be a further 400 MB to install,
and would drop or reword whatever it does not understand. A new assembly round the unchanged part
would be simpler still, but a CAM program that opens the part itself would show the old pose.

Only the outermost level moves: a part's own geometry, or an assembly's placements of its parts.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Floats
from .. import limits
from .assembly import BODY, PLACEMENT, Assembly, Body, Link
from .entities import Changes, Entities, reachable, referred, with_references
from .mover import Mover, followed, in_unit, placement_text
from .reader import as_text

#: A solid is in a part if this fraction of its vertices are the part's, to within this many mm.
_MATCHED, _SAME_POINT = 0.9, 0.02
_STYLE = "STYLED_ITEM|OVER_RIDING_STYLED_ITEM"
_PRESENTATION = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"


@contextmanager
def _naming_damage() -> Iterator[None]:
    try:
        with np.errstate(all="raise", under="ignore"):
            yield
    except InputError:
        raise
    except (LookupError, ValueError, ArithmeticError, StopIteration, RuntimeError) as error:
        raise InputError("its placements or its units are damaged") from error


class Rewriter:
    """This parses a file once, for any number of poses. Motions are rigid, and in millimetres."""

    def __init__(self, content: bytes) -> None:
        with _naming_damage():
            self._file = Entities(as_text(content))
            self._assembly = Assembly(self._file)
        self._corners = set(self._file.of_kind("VERTEX_POINT"))
        self._points: dict[int, Floats] = {}
        if not self._assembly.roots:
            raise InputError("it names no product that its shapes belong to")

    def whole(self, motion: Floats) -> bytes:
        with _naming_damage():
            return self._file.encode(self._moved(motion))

    def parts(self, parts: list[tuple[Floats, Floats]]) -> bytes:
        """Return a file of some solids. Each part is a motion, and its vertices after that."""
        from scipy.spatial import KDTree

        with _naming_damage():
            bodies = list(islice(self._assembly.bodies(), limits.INSTANCES))
            chosen = []
            for motion, vertices in parts:
                tree = KDTree(vertices)
                for body in (x._replace(matrix=motion @ x.matrix) for x in bodies):
                    gaps = tree.query(self._vertices(body), distance_upper_bound=_SAME_POINT)[0]
                    if len(gaps) and np.isfinite(gaps).mean() >= _MATCHED:
                        chosen.append(body)
            if not chosen:
                raise InputError("the part is no solid of its own there")
            return self._file_of(chosen)

    def _moved(self, motion: Floats) -> Changes:
        file, assembly, changes = self._file, self._assembly, Changes(self._file)
        links = [x for x in assembly.links if x.parent in assembly.roots and x.transformation]
        matrices = self._matrices(motion)
        items = {shape: self._moving_items(shape, links) for shape in matrices}
        outer = {link: in_unit(motion, assembly.unit(link.parent)) for link in links}

        # All that moves alike has one mover. What two movers meet, or an inner part has, is shared.
        starts: dict[bytes, list[int]] = defaultdict(list)
        for shape, matrix in matrices.items():
            starts[matrix.tobytes()] += items[shape]
        for link, matrix in outer.items():
            starts[matrix.tobytes()].append(link.target)
        groups, follow = (self._inner_items(matrices), *starts.values()), partial(followed, file)
        users = Counter(x for group in groups for x in reachable(group, follow))
        shared = {number for number, count in users.items() if count > 1}
        movers = {
            key: Mover(file, assembly, changes, np.frombuffer(key).reshape(4, 4), shared)
            for key in starts
        }

        # Readers disagree on whether a root's own placement moves it, so that becomes the origin.
        origin = changes.add(placement_text(changes, np.eye(4)))
        for shape, matrix in matrices.items():
            new = dict.fromkeys(assembly.items(shape) if shape in assembly.roots else (), origin)
            new |= {item: movers[matrix.tobytes()].move(item) for item in items[shape]}
            changes.texts[shape] = with_references(file.texts[shape], new)
        for link, matrix in outer.items():
            self._retarget(changes, link, movers[matrix.tobytes()].move(link.target))
        return changes

    def _matrices(self, motion: Floats) -> dict[int, Floats]:
        """Return the motion of each representation that moves, in its own unit.

        Annotations and properties move with the root that shares their context.
        """
        file, assembly = self._file, self._assembly
        matrices = {x: motion @ assembly.own_matrix(x) for x in assembly.roots}
        solid = [x for x in assembly.roots if any(file.is_a(i, BODY) for i in assembly.items(x))]
        outer = {assembly.context(root): matrices[root] for root in [*assembly.roots, *solid]}
        inner = {x for link in assembly.links for x in assembly.shape_with(link.child)}
        inner_contexts = set(map(assembly.context, inner))
        for other in (x for x in assembly.representations() if x not in matrices):
            context = assembly.context(other)
            if context not in inner_contexts and (context in outer or not inner):
                matrices[other] = outer.get(context, matrices[[*solid, *assembly.roots][0]])
        return {shape: in_unit(matrix, assembly.unit(shape)) for shape, matrix in matrices.items()}

    def _moving_items(self, shape: int, links: list[Link]) -> list[int]:
        """A root keeps only the placements of its parts. An annotation's view of it stays put."""
        items, targets = self._assembly.items(shape), {link.target for link in links}
        if shape in self._assembly.roots:
            return [x for x in items if x in targets or not self._file.is_a(x, PLACEMENT)]
        return [x for x in items if not self._file.is_a(x, "MAPPED_ITEM")]

    def _inner_items(self, moving: Container[int]) -> list[int]:
        """Return all that is in the coordinates of an inner part."""
        assembly = self._assembly
        shapes = (x for x in assembly.representations() if x not in moving)
        items = [item for shape in shapes for item in assembly.items(shape)]
        items += [link.target for link in assembly.links if link.parent not in assembly.roots]
        return items + [link.origin for link in assembly.links]

    def _retarget(self, changes: Changes, link: Link, target: int) -> None:
        """The link gets a transformation of its own, since an inner one may share the old."""
        assert link.transformation is not None
        first, second = (target, link.origin) if link.is_reversed else (link.origin, target)
        new = changes.add(f"ITEM_DEFINED_TRANSFORMATION('','',#{first},#{second})")
        text = self._file.texts[link.entity]
        changes.texts[link.entity] = with_references(text, {link.transformation: new})

    def _vertices(self, body: Body) -> Floats:
        if body.solid not in self._points:
            file = self._file
            corners = reachable([body.solid], partial(followed, file)) & self._corners
            points = [file.arguments(x)[1] for corner in corners for x in file.references(corner)]
            self._points[body.solid] = np.array(points, dtype=np.float64).reshape(-1, 3)
        lengths = self._points[body.solid]
        scale = self._assembly.unit(body.representation)
        return np.asarray(scale * lengths @ body.matrix[:3, :3].T + body.matrix[:3, 3])

    def _file_of(self, bodies: list[Body]) -> bytes:
        """Return copies of the solids and of their colours, as the first one's product."""
        file, assembly, changes = self._file, self._assembly, Changes(self._file)
        items, styles = [changes.add(placement_text(changes, np.eye(4)))], []
        for solid, shape, matrix in bodies:
            mover = Mover(
                file, assembly, changes, in_unit(matrix, assembly.unit(shape)), file.texts
            )
            items.append(mover.move(solid))
            for style in file.of_kind(_STYLE):
                own, item = file.arguments(style, "STYLED_ITEM")[1:3]
                if moved := mover.numbers.get(next(referred(item), 0)):
                    styles.append(changes.add(f"STYLED_ITEM('',{_listed(referred(own))},#{moved})"))

        first = bodies[0].representation
        context, product = assembly.context(first), file.references(assembly.definitions[first])[0]
        kind = "ADVANCED_BREP_SHAPE_REPRESENTATION"
        shape = changes.add(f"{kind}('',{_listed(items)},#{context})")
        tops = [changes.add(f"SHAPE_DEFINITION_REPRESENTATION(#{product},#{shape})")]
        if styles:
            tops.append(changes.add(f"{_PRESENTATION}('',{_listed(styles)},#{context})"))
        tops += file.of_kind("APPLICATION_PROTOCOL_DEFINITION")
        return file.encode(changes, reachable(tops, changes.references))


def _listed(numbers: Iterable[int]) -> str:
    return f"({','.join(f'#{number}' for number in numbers)})"
