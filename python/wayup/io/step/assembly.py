"""This module finds how a STEP file's shapes are placed in one another, and in what units.

A product's shape is a set of representations, which plain relationships join. An assembly places
another product's shape by a relationship with a transformation, or by a mapped item.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Floats
from .. import limits
from .entities import Argument, Entities, reachable, referred

PLACEMENT = "AXIS2_PLACEMENT_3D"
BODY = "MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|SHELL_BASED_SURFACE_MODEL"
_REPRESENTATION = r"\w*REPRESENTATION(_WITH_PARAMETERS)?|DRAUGHTING_MODEL"
_IN_A_SURFACE = "DEFINITIONAL_REPRESENTATION"
_PREFIXES = {".KILO.": 1e6, "$": 1e3, ".DECI.": 100, ".CENTI.": 10, ".MILLI.": 1}
_PREFIXES |= {".MICRO.": 1e-3, ".NANO.": 1e-6}
#: Two unit directions are along one line if their cross product is shorter than this.
_PARALLEL = 1e-9


class Link(NamedTuple):
    """A `child` representation is placed in a `parent`, so that `origin` comes to `target`.

    Attributes:
        entity: The relationship or the mapped item that says so.
        transformation: The relationship's. A mapped item has none.
        is_reversed: Whether the transformation names the target first.
    """

    parent: int
    child: int
    target: int
    origin: int
    entity: int
    transformation: int | None = None
    is_reversed: bool = False


class Body(NamedTuple):
    """This is one occurrence of a solid. `matrix` places it in the whole, in millimetres."""

    solid: int
    representation: int
    matrix: Floats


class Assembly:
    """A file with one part is an assembly with no links.

    Attributes:
        definitions: For a representation of a product's shape, the entity that says so.
        roots: The representations of the products that no other product uses.
    """

    def __init__(self, file: Entities) -> None:
        self._file = file
        self._joined: dict[int, set[int]] = defaultdict(set)
        for number in file.of_kind("SHAPE_REPRESENTATION_RELATIONSHIP"):
            if len(file.kinds(number)) == 1 and len(pair := file.references(number)) == 2:
                self._joined[pair[0]].add(pair[1])
                self._joined[pair[1]].add(pair[0])
        self.definitions: dict[int, int] = {}
        self._shapes: dict[int, set[int]] = defaultdict(set)
        for number in file.of_kind("SHAPE_DEFINITION_REPRESENTATION"):
            shape, representation = file.references(number)
            for product in file.references(shape):
                if file.is_a(product, "PRODUCT_DEFINITION(_WITH_ASSOCIATED_DOCUMENTS)?"):
                    own = self.shape_with(representation)
                    self._shapes[product] |= own
                    self.definitions |= dict.fromkeys(own, number)
        self.links = [*self._relationships(), *self._mapped_items()]
        placed = {x for link in self.links for x in self.shape_with(link.child)}
        self.roots = sorted(set(self.definitions) - placed)

    def representations(self) -> list[int]:
        """Return all that list items in space: shapes, annotations, and properties of shapes."""
        file = self._file
        found = (x for x in file.of_kind(_REPRESENTATION) if not file.is_a(x, _IN_A_SURFACE))
        return [x for x in found if _lists_items(file.arguments(x, "REPRESENTATION"))]

    def shape_with(self, representation: int) -> set[int]:
        """Return the representations that make one shape with this one."""
        return reachable([representation], lambda x: self._joined.get(x, ()))

    def items(self, representation: int) -> list[int]:
        return list(referred(self._file.arguments(representation, "REPRESENTATION")[1]))

    def context(self, representation: int) -> int:
        return next(referred(self._file.arguments(representation, "REPRESENTATION")[2]))

    def unit(self, representation: int) -> float:
        """Return the millimetres in the unit of its lengths."""
        units = self._file.references(self.context(representation))
        return next((self._length(x) for x in units if self._file.is_a(x, "LENGTH_UNIT")), 1.0)

    def frame(self, placement: int, unit: float = 1) -> Floats:
        """Return the matrix of a placement. What it leaves out is as ISO 10303-42 defines."""
        _, point, *directions = self._file.arguments(placement, "PLACEMENT")
        z = self._vector(directions[0], (0, 0, 1))
        z /= np.linalg.norm(z)
        usual = (1, 0, 0) if np.hypot(z[1], z[2]) > _PARALLEL else (0, 1, 0)
        y = np.cross(z, self._vector(directions[1] if directions[1:] else "$", usual))
        y = y if np.linalg.norm(y) > _PARALLEL else np.cross(z, usual)
        y /= np.linalg.norm(y)
        matrix = np.eye(4)
        matrix[:3] = np.column_stack([np.cross(y, z), y, z, unit * self._vector(point, (0, 0, 0))])
        return matrix

    def own_matrix(self, root: int) -> Floats:
        """Return how Open CASCADE places a root: by the last of its placements that places no part.

        Most other programs ignore that placement.
        """
        in_use = {
            x for link in self.links if link.transformation for x in (link.origin, link.target)
        }
        free = (x for x in self.items(root) if self._file.is_a(x, PLACEMENT) and x not in in_use)
        frames = [self.frame(placement, self.unit(root)) for placement in free]
        return next((x for x in frames[::-1] if not np.allclose(x, np.eye(4))), np.eye(4))

    def bodies(self) -> Iterator[Body]:
        children = defaultdict(list)
        for link in self.links:
            children[link.parent].append(link)

        def within(shape: int, matrix: Floats, own: Floats, depth: int) -> Iterator[Body]:
            limits.require(depth, limits.NESTING, "levels of assemblies")
            solids = (x for x in self.items(shape) if self._file.is_a(x, BODY))
            yield from (Body(solid, shape, own) for solid in solids)
            for link in children[shape]:
                target = self.frame(link.target, self.unit(shape))
                origin = self.frame(link.origin, self.unit(link.child))
                placed = (matrix if link.transformation else own) @ target @ np.linalg.inv(origin)
                for child in sorted(self.shape_with(link.child)):
                    yield from within(child, placed, placed, depth + 1)

        for root in self.roots:
            yield from within(root, np.eye(4), self.own_matrix(root), 0)

    def _relationships(self) -> Iterator[Link]:
        """Writers disagree on which side is the assembly, so the products decide."""
        file = self._file
        for number in file.of_kind("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"):
            relationship, shape = file.references(number)
            if len(references := file.references(relationship)) != 3:
                continue
            child, parent, transformation = references
            if not file.is_a(transformation, "ITEM_DEFINED_TRANSFORMATION"):
                raise InputError("a part of it is placed by a formula, and not by two frames")
            first, second = file.references(transformation)
            own, others = self.items(child), self.items(parent)
            is_reversed = (
                first in others and second in own and not (first in own and second in others)
            )
            assembly = file.references(file.references(shape)[0])[0]
            if child in self._shapes[assembly] and parent not in self._shapes[assembly]:
                child, parent, is_reversed = parent, child, not is_reversed
            target, origin = (first, second) if is_reversed else (second, first)
            yield Link(parent, child, target, origin, relationship, transformation, is_reversed)

    def _mapped_items(self) -> Iterator[Link]:
        waiting, seen = list(self.definitions), set(self.definitions)
        while waiting:
            parent = waiting.pop()
            for item in (x for x in self.items(parent) if self._file.is_a(x, "MAPPED_ITEM")):
                source, target = self._file.references(item)
                origin, child = self._file.references(source)
                yield Link(parent, child, target, origin, item)
                waiting += (unseen := self.shape_with(child) - seen)
                seen |= unseen

    def _vector(self, argument: Argument, default: tuple[int, int, int]) -> Floats:
        number = next(referred(argument), None)
        values = default if number is None else self._file.arguments(number)[1]
        return np.array(values, dtype=np.float64)

    def _length(self, unit: int) -> float:
        parts = self._file.parts(unit)
        if "SI_UNIT" in parts:
            return _PREFIXES[str(parts["SI_UNIT"][-2]).upper()]
        measure = next(referred(parts["CONVERSION_BASED_UNIT"]))
        *value, base = self._file.arguments(measure, "MEASURE_WITH_UNIT")
        size = value[-1][0] if isinstance(value[-1], list) else value[-1]
        return float(str(size)) * self._length(next(referred(base)))


def _lists_items(arguments: list[Argument]) -> bool:
    return len(arguments) == 3 and isinstance(arguments[1], list)
