from collections.abc import Sequence
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from ._base.exact_numbers import ExactDirection
from ._base.types import Bools, Floats, Ints

_Ends: TypeAlias = tuple[ExactDirection, ExactDirection]
_Vector: TypeAlias = tuple[float, float, float]

def set_thread_limit(threads: int, /) -> int: ...

# Meshes

class RepairReport:
    empty_facets: int
    repeated_facets: int
    flipped_facets: int
    inverted_shells: int
    open_edges: int
    non_manifold_edges: int
    bodies_nest: bool
    facet_shells: Ints
    void_facets: Ints

class Solid:
    area: float
    rounding: float
    volume: float
    centre_of_mass: _Vector
    def __init__(self, vertices: Floats, faces: Ints, /) -> None: ...
    def has_flush_facets(self) -> bool: ...
    def shoot(self, starts: Floats, directions: Floats, /) -> Floats: ...
    def facets_hit(self, starts: Floats, directions: Floats, /) -> Ints: ...

def area_vectors(vertices: Floats, faces: Ints, /) -> Floats: ...
def decimate(vertices: Floats, faces: Ints, cube: float, /) -> tuple[Floats, Ints]: ...

class SelfIntersections:
    within_a_shell: bool
    between_shells: bool
    shells_may_touch: bool
    def __init__(self, solid: Solid, shell_of_facet: Ints, /) -> None: ...

def weld(points: NDArray[np.floating[Any]], /) -> tuple[Floats, Ints]: ...
def repair(vertices: Floats, faces: Ints) -> RepairReport: ...
def edge_cycles(faces: Ints, vertex_count: int, /) -> Ints: ...
def close_cracks(solid: Solid, /) -> Ints: ...
def flat_faces(solid: Solid, connectivity: Connectivity, starts: Ints, /) -> Ints: ...
def connected_shells(faces: Ints, vertex_count: int, /) -> Ints: ...

# Supports

class SupportRule:
    overhang_sine: float
    wall_sine: float
    def overhangs(self, slopes: Floats, /) -> Bools: ...
    def __init__(
        self, overhang_sine: float, wall_sine: float, bed_tolerance: float | None, walls: bool, /
    ) -> None: ...

class Supports:
    overhang_area: float
    front_area: float
    wall_area: float
    bed_area: float
    volume: float
    height: float
    margin_area: float
    margin_volume: float
    facet_contact: Floats

def exact_supports(
    solid: Solid, up: Floats, rule: SupportRule, margin_sine: float, /
) -> Supports: ...
def measure_overhangs(solid: Solid, up: Floats, rule: SupportRule, /) -> Supports: ...
def sampled_supports(solid: Solid, up: Floats, rule: SupportRule, rounds: int, /) -> Supports: ...
def survey(solid: Solid, ups: Floats, rule: SupportRule, rays: int, /) -> Floats: ...
def contact_bound(
    solid: Solid, rule: SupportRule, least: float, goal: float, cells: int, /
) -> float: ...
def overhang_bound(
    vertices: Floats, faces: Ints, areas: Floats, sine: float, effort: float, /
) -> tuple[float, _Vector]: ...

class Proof:
    bound: float
    lowest: tuple[_Vector, float]
    def __init__(
        self,
        solid: Solid,
        connectivity: Connectivity,
        rule: SupportRule,
        least_overhang: float,
        least: float,
        counts_volume: bool,
        /,
    ) -> None: ...
    def refine(self, target: float, /) -> bool: ...

def least_overhang(
    vertices: Floats, faces: Ints, areas: Floats, sine: float, walk: bool, /
) -> tuple[float, _Vector]: ...
def most_parallel(
    vertices: Floats, faces: Ints, weights: Floats, sine: float, effort: float, /
) -> tuple[_Vector, bool]: ...

# Printability

class Connectivity:
    def __init__(self, solid: Solid, /) -> None: ...

class Cup:
    volume: float
    level: float
    drain: _Vector

class Printability:
    troubles: Floats
    hanging_area: float
    longest_bridge: float
    islands: Floats
    cups: list[Cup]

def cups(
    solid: Solid, connectivity: Connectivity, ups: Floats, rule: SupportRule, /
) -> list[list[Cup]]: ...
def printability(
    solid: Solid,
    connectivity: Connectivity,
    ups: Floats,
    rule: SupportRule,
    bridge: float,
    ledge: float,
    /,
) -> list[Printability]: ...
def footings(solid: Solid, hull_points: Floats, ups: Floats, rule: SupportRule, /) -> Floats: ...
def estimate_unsupported(
    solid: Solid,
    connectivity: Connectivity,
    ups: Floats,
    rule: SupportRule,
    bridge: float,
    ledge: float,
    samples: int,
    /,
) -> Floats: ...
def hazards(
    solid: Solid, connectivity: Connectivity, ups: Floats, rule: SupportRule, /
) -> Floats: ...
def peak_sections(solid: Solid, ups: Floats, layers: int, /) -> Floats: ...
def section_areas(solid: Solid, up: Floats, layers: int, /) -> Floats: ...
def wet_levels(
    solid: Solid, connectivity: Connectivity, up: Floats, rule: SupportRule, /
) -> Floats: ...

class Ceilings:
    def __init__(
        self,
        solid: Solid,
        connectivity: Connectivity,
        up: Floats,
        rule: SupportRule,
        bridge: float,
        ledge: float,
        /,
    ) -> None: ...
    def are_self_supporting(self, facets: Ints, points: Floats, /) -> Bools: ...
    def hanging_edges(self) -> Ints: ...

# Width

class Hull:
    dimension: int
    facet_count: int
    vertices: Ints
    @staticmethod
    def of_doubles(points: Floats, by_cgal: bool = False, /) -> Hull: ...
    @staticmethod
    def of_ratios(points: Sequence[Sequence[tuple[int, int]]], by_cgal: bool, /) -> Hull: ...
    def area_vectors(self) -> Floats: ...
    def width(
        self, sweep: bool, /
    ) -> tuple[int, int, list[tuple[ExactDirection, list[int], list[int]]], int]: ...

# These are the sphere

class Region:
    is_empty: bool
    def __init__(
        self, boundary: Sequence[_Ends], loose: Sequence[_Ends], holds_reference: bool, /
    ) -> None: ...
    @staticmethod
    def from_ring(ring: Sequence[ExactDirection], /) -> Region: ...
    @staticmethod
    def unite(regions: Sequence[Region], /) -> Region: ...
    def parts(self) -> tuple[list[_Ends], list[_Ends], bool]: ...
    def intersect(self, other: Region, /) -> Region: ...
    def outside(self) -> Region: ...
    def area(self) -> float: ...
    def contains(self, directions: Floats, /) -> Bools: ...
    def edges(self) -> Floats: ...

def orientation(a: ExactDirection, b: ExactDirection, c: ExactDirection, /) -> int: ...
def sweep_order(a: ExactDirection, b: ExactDirection, /) -> int: ...
def arc_contains(arc: _Ends, direction: ExactDirection, /) -> bool: ...
def arc_intersection(a: _Ends, b: _Ends, /) -> _Ends | None: ...
def arrange(
    arcs: Sequence[_Ends], queries: Sequence[ExactDirection], /
) -> tuple[list[ExactDirection], list[tuple[int, int, list[int]]], list[tuple[int, int]]]: ...

# Spanning segments

class Spanner:
    def add(self, points: Floats, last: bool, /) -> Floats: ...

def test_planes(segments: Floats, starts: Ints, planes: Floats, /) -> Bools | None: ...

# Maximal arcs

class TouchingArc:
    regions: list[int]
    start: _Vector
    ahead: _Vector
    left: _Vector

class TouchingArcs:
    found: list[TouchingArc]
    complete: bool
    effort: float

class ArcScene:
    def __init__(self, regions: Sequence[Region], length: float, curved: bool, /) -> None: ...
    def maximal_arc(self, seconds: float, /) -> TouchingArcs: ...
    def maximal_sets(self, seconds: float, effort: float, /) -> TouchingArcs: ...
    def add_clearance(self, arc: TouchingArc, /) -> TouchingArc: ...
    def adopt(self, arc: TouchingArc, /) -> TouchingArc: ...

# Tool access

class VisibilityMap:
    tile_count: int
    size: float
    def region(self) -> Region: ...
    def enclosed(self, sides: int, /) -> VisibilityMap: ...

class Sight:
    def at_corner(self, corner: int, /) -> Sight: ...
    def __init__(
        self,
        solid: Solid,
        normals: Floats,
        sags: Floats,
        shifts: Floats,
        hole_axes: Floats,
        grazing_sine: float,
        void_facets: Ints,
        is_closed: bool,
        /,
    ) -> None: ...

class FaceSight:
    def __init__(self, sight: Sight, facets: Ints, starts: Ints, /) -> None: ...
    def sees(self, faces: Ints, directions: Floats, /) -> Bools: ...
    def squarest(self, faces: Ints, directions: Floats, /) -> Ints: ...
    def search_sphere(self, faces: Ints, /) -> Floats: ...
    def search_arc(self, faces: Ints, start: Floats, axis: Floats, length: float, /) -> Floats: ...
    def maps(self, faces: Ints, generous: bool, effort: float, /) -> list[VisibilityMap]: ...

def setup_options(
    maps: Sequence[VisibilityMap], axes: Floats, travel: float, feature_directions: Floats, /
) -> tuple[Ints, Floats, Bools, Bools]: ...

# Milling

def find_surfaces(
    solid: Solid, connectivity: Connectivity, face: Ints, kind: Ints, axis: Floats, /
) -> dict[str, NDArray[Any]]: ...

class Tool:
    def __init__(
        self,
        kind: int,
        radius: float,
        length: float,
        holder_radius: float,
        flute: float,
        shank_radius: float,
        corner_radius: float,
        is_for_curves: bool,
        rise: float,
        /,
    ) -> None: ...

class Grip:
    @overload
    def __init__(self, solid: Solid, held: Floats, depth: float, /) -> None: ...
    @overload
    def __init__(
        self, solid: Solid, held: Floats, level: float, vertices: Floats, facets: Ints, /
    ) -> None: ...

class Workpiece:
    def __init__(
        self,
        solid: Solid,
        is_closed: bool,
        grazing_sine: float,
        normals: Floats,
        sags: Floats,
        hole_of: Ints,
        holes: Floats,
        surface_of: Ints,
        bends: Floats,
        is_cylinder: Ints,
        /,
    ) -> None: ...
    def outcomes(
        self, facets: Ints, points: Floats, direction: Floats, tools: Sequence[Tool], /
    ) -> Ints: ...
    def first_to_cut(
        self,
        facets: Ints,
        points: Floats,
        direction: Floats,
        grip: Grip | None,
        tools: Sequence[Tool],
        with_part: bool,
        /,
    ) -> Ints: ...
    def greatest_radii(
        self, facets: Ints, points: Floats, direction: Floats, grip: Grip | None, tool: Tool, /
    ) -> Floats: ...
    def least_lengths(
        self, facets: Ints, points: Floats, direction: Floats, grip: Grip | None, tool: Tool, /
    ) -> Floats: ...
    def coverage(
        self,
        directions: Floats,
        grips: Sequence[Grip | None],
        tools: Sequence[Tool],
        facets: Ints,
        preferred_tools: Ints,
        positions: Ints,
        allowed: Bools,
        /,
    ) -> tuple[Ints, Floats, Ints, Ints, Floats, Ints, Floats, Floats]: ...

class InProcessStock:
    def __init__(
        self,
        part: Solid,
        frame: Floats,
        low: Floats,
        high: Floats,
        round_axis: int,
        count: float,
        /,
    ) -> None: ...
    @property
    def cell(self) -> float: ...
    @property
    def waste_volume(self) -> float: ...
    def waste(self) -> Floats: ...
    def after_cut(
        self,
        direction: Floats,
        fixture: Solid,
        kept: Solid | None,
        mills: Floats,
        drills: Floats,
        /,
    ) -> InProcessStock: ...
    def after_sawing(self, direction: Floats, level: float, /) -> InProcessStock: ...
    def spares(self, points: Floats, /) -> Ints: ...
    def count_within(self, fixture: Solid, up: Floats, /) -> int: ...
    def waste_over(self, points: Floats, direction: Floats, radius: float, /) -> Floats: ...
    def sections(self, axis: Floats, start: float, step: float, count: int, /) -> Floats: ...

class Toolpaths:
    @property
    def volume(self) -> float: ...
    @property
    def support_volume(self) -> float: ...

class FilamentSurvey:
    def __init__(
        self,
        solid: Solid,
        connectivity: Connectivity,
        up: Floats,
        profile: Sequence[float],
        has_supports: bool,
        outline: float,
        bands: int,
        points: int,
        /,
    ) -> None: ...
    def toolpaths(self, habits: Sequence[float], /) -> Toolpaths: ...

def print_seconds(
    parts: Sequence[Toolpaths], profile: Sequence[float], habits: Sequence[float], /
) -> float: ...
def estimate_resin(
    solid: Solid, up: Floats, profile: Sequence[float], habits: Sequence[float], is_lifted: bool, /
) -> tuple[float, float]: ...
def least_strengths(
    solid: Solid, connectivity: Connectivity, ups: Floats, layers: int, /
) -> Floats: ...

class Nest:
    def __init__(self, bed: Floats, /) -> None: ...
    def occupy(self, points: Floats, margin: float, /) -> None: ...
    def find(
        self,
        points: Floats,
        margin: float,
        edge_margin: float,
        wish: Sequence[float],
        x_weight: float,
        /,
    ) -> tuple[float, float, float] | None: ...
