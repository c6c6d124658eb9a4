"""Running a plan from stock on voxels, from its public fields alone.

Each tool works down in layers, and only where its shank and its holder clear the stock as it then
stands, and the fixture. What is left must match the plan's own `stock_after`, and in the end the
part. So a holder that would have hit something shows as stock that was not cleared.

It forgives what voxels cannot show: stock up to two voxels or 1 mm thick, a clearance that is short
by two voxels, and a quarter more deflection than the limit.
"""

import numpy as np
from scipy import ndimage

from reference.voxels import Grid, Map

#: As the manual gives them.
CLEARANCE, OVERHANG, FORCE, MODULUS, DEFLECTION, STIFF_TIP, SWING = 2, 20, 100, 69_000, 1, 3, 150
#: More voxels than this, which are not in a skin of about this many mm, are a fault.
STRAY, SKIN = 20, 1.0
CUBE = np.ones((3, 3, 3), dtype=bool)


def faults_of(mesh, plan, count=1_500_000):
    """Return what is wrong with a plan, in words."""
    return Replay(mesh, plan, count).faults if plan.setups else []


def grown(voxels, times=1):
    return ndimage.binary_dilation(voxels, CUBE, times)


def surface_points(mesh, count):
    """Points spread by area, their normals, and the area that each stands for."""
    corners, random = mesh.vertices[mesh.faces], np.random.default_rng(0)
    vectors = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2
    areas = np.linalg.norm(vectors, axis=1)
    facets = random.choice(len(areas), count, p=areas / areas.sum())
    points = np.einsum("nk,nkj->nj", random.dirichlet([1, 1, 1], count), corners[facets])
    return points, vectors[facets] / areas[facets, None], areas.sum() / count


class Replay:
    def __init__(self, mesh, plan, count):
        self.mesh, self.plan, self.faults = mesh, plan, []
        first = plan.setups[0]
        frame = np.array([np.cross(first.held, first.clamp), first.clamp, -first.held])
        self.grid = Grid(first.stock_before.vertices, frame, count)
        self.part, self.stock = self.grid.filled(mesh), self.grid.filled(first.stock_before)
        for self.number, setup in enumerate(plan.setups, 1):
            self.run(setup)
        self.check_the_finish()

    def require(self, is_so, fault):
        if not is_so:
            self.faults.append(f"setup {self.number}: {fault}")

    def thick(self, voxels):
        """Count those that are in no mere skin."""
        layers = max(round(SKIN / 2 / self.grid.pitch), 1)
        return int(ndimage.binary_erosion(voxels, CUBE, layers).sum())

    def run(self, setup):
        claimed, after = map(self.grid.filled, (setup.stock_before, setup.stock_after))
        self.require(self.thick(self.part & ~after) <= STRAY, "the part is cut into")
        if self.number > 1 and self.plan.setups[self.number - 2].saw_after:
            self.saw(self.plan.setups[self.number - 2], claimed)
        self.require(
            self.thick(self.stock & ~claimed) <= STRAY, "more stock comes in than is shown"
        )
        self.stock &= grown(claimed)
        before, fixture = self.stock.copy(), self.grid.filled(setup.fixture)
        inner = ndimage.binary_erosion(fixture, CUBE, border_value=1)
        self.require((self.stock & inner).sum() <= STRAY, "the fixture meets stock")
        self.check_the_hold(setup)

        for stop in setup.stops:
            self.cut(setup, stop, after | self.part)
        self.require(
            self.thick(self.stock & ~after) <= STRAY, "the tools cannot clear what is shown"
        )
        self.stock &= grown(after)

        pieces, _ = ndimage.label(grown(self.stock), CUBE)
        held = np.isin(pieces, pieces[grown(fixture) & (pieces > 0)])
        self.require(held[self.part].mean() > 0.99, "the part is cut loose")
        self.check_the_beam(setup, before if setup.mount == "table" else self.stock)

    def saw(self, setup, kept):
        """A saw cuts across the held axis, and nowhere else."""
        levels, limits = (
            self.grid.centres(self.stock) @ setup.held,
            self.grid.centres(kept) @ setup.held,
        )
        slack = self.grid.pitch / 2
        self.stock[self.stock] = (levels <= limits.max() + slack) & (levels >= limits.min() - slack)

    def jaws_level(self, setup):
        """The top of the jaws, along `held`. A tailstock is past the stock's other end."""
        levels = setup.fixture.vertices @ setup.held
        return levels[levels > (setup.stock_before.vertices @ setup.held).min() + 0.01].min()

    def check_the_hold(self, setup):
        """Jaws touch opposite sides: a raw face in the first setup, and then finished ones."""
        work = setup.stock_before if self.number == 1 else self.mesh
        points, normals, _ = surface_points(work, 60_000)
        view = Map(work.vertices, -setup.held, self.grid.pitch / 3, 2)
        is_wall = (np.abs(normals @ setup.held) < 0.12) & (
            points @ setup.held > self.jaws_level(setup)
        )
        outside = points + normals * (0.2 + view.pitch)
        touches = is_wall & (
            view.of_mesh(setup.fixture)[view.cells(outside)] > -points @ setup.held
        )
        along = normals[touches] @ setup.clamp
        self.require(along.max(initial=0) > 0.4 > -0.4 > along.min(initial=0), "the jaws miss")
        if setup.holding == "vice":
            lengthwise = points[touches] @ np.cross(setup.held, setup.clamp)
            a, b = lengthwise[along > 0.999], lengthwise[along < -0.999]
            overlap = len(a) and len(b) and min(a.max(), b.max()) > max(a.min(), b.min())
            self.require(overlap, "the vise has no two flats that overlap")
        if setup.mount == "rotary":
            out = np.cross(setup.stock_before.vertices, setup.held)
            swing = 2 * np.linalg.norm(out - (out.min(axis=0) + out.max(axis=0)) / 2, axis=1).max()
            self.require(len(setup.stops) > 1 and swing <= SWING + 1, "it does not suit the rotary")

    def cut(self, setup, stop, spared):
        pitch, way = self.grid.pitch, stop.direction
        margin = max(x.tool.holder + x.tool.diameter for x in stop.operations) / 2 + CLEARANCE
        points = self.grid.centres(self.stock)
        view, top = Map(points, way, pitch, margin), (self.mesh.vertices @ way).max()
        jaws = view.of_mesh(setup.fixture)
        solid = np.maximum.reduce([jaws, view.of_mesh(self.mesh), view.of_mesh(setup.stock_after)])
        heights = view.of_points(points)
        for operation in stop.operations:
            floor = top - operation.depth - pitch / 2
            if operation.kind == "drill":
                heights = self.drill(view, np.maximum(heights, jaws), heights, operation, floor)
            else:
                heights = mill(view, solid, jaws, heights, operation, floor)
        is_left = points @ way <= heights[view.cells(points)]
        self.stock[self.stock] = is_left | spared[self.stock]

    def drill(self, view, standing, heights, operation, floor):
        tool, pitch = operation.tool, view.pitch
        near = view.highest_within(standing, tool.holder / 2 + CLEARANCE - 1.5 * pitch)
        mouths = np.full(view.shape, -np.inf)
        for hole in (self.plan.holes[i] for i in operation.holes):
            facets = np.intersect1d(hole.facets, operation.facets)
            corners = self.mesh.vertices[self.mesh.faces[facets if len(facets) else hole.facets]]
            bottom, cell = max((corners @ view.frame[2]).min(), floor), view.cells(hole.point[None])
            room = bottom + operation.stick_out - near[cell][0]
            self.require(
                room >= CLEARANCE - 1.5 * pitch, f"a Ø{tool.diameter:g} drill's holder hits"
            )
            mouths[cell] = max(mouths[cell][0], pitch - bottom)
        return np.minimum(heights, -view.highest_within(mouths, tool.diameter / 2 + pitch))

    def check_the_beam(self, setup, stock):
        points, pitch, jaws = self.grid.centres(stock), self.grid.pitch, self.jaws_level(setup)
        out = jaws - points @ setup.held
        if not setup.tailstock:
            self.require(out.max() <= OVERHANG * setup.grip + pitch, "it stands too far out")
        facets = np.concatenate([stop.facets for stop in setup.stops])
        furthest = jaws - (self.mesh.vertices[self.mesh.faces[facets]] @ setup.held).min()
        step = 2 * pitch
        length = out.max() if setup.tailstock else furthest - STIFF_TIP
        across = points @ np.array([setup.clamp, np.cross(setup.held, setup.clamp)]).T
        moments = []
        for start in np.arange(0, length - step, step):
            own = across[(out >= start) & (out < start + step)]
            spread = np.linalg.eigvalsh(np.cov(own.T, bias=True))[0] if len(own) > 1 else 0
            moments.append((spread + pitch**2 / 12) * max(len(own), 1e-6) * pitch**3 / step)
        bend = bending(np.array(moments), step, furthest, setup.tailstock) if moments else 0
        self.require(bend <= 1.25 * DEFLECTION, f"it bends {bend:.2f} mm")

    def check_the_finish(self):
        """No more of the surface is still under stock than the plan says that it leaves."""
        last, pitch = self.plan.setups[-1], self.grid.pitch
        if last.saw_after:
            self.saw(last, self.part)
        waste = ndimage.binary_opening(self.stock & ~self.part, CUBE)
        points, normals, share = surface_points(self.mesh, 20_000)
        covered = self.grid.at(waste, points + 1.5 * pitch * normals).sum() * share
        declared = sum(self.plan.left_area.values()) + 0.005 * share * len(points)
        self.require(covered <= 1.2 * declared, f"{covered:.0f} mm² are left, and not all declared")


def mill(view, solid, jaws, heights, operation, floor):
    """Take layer after layer, for as long as the shank and the holder have room."""
    tool, pitch = operation.tool, view.pitch
    radius = 0 if tool.tip_angle else max(tool.diameter / 2 - pitch, 0)
    lowest = np.maximum(view.highest_within(solid, radius), floor)
    widths = [(tool.holder / 2 + CLEARANCE, operation.stick_out - CLEARANCE)]
    if (tool.shank or 0) > tool.diameter:
        widths.append((tool.shank / 2, tool.neck or tool.flute))
    while True:
        standing, tips = np.maximum(heights, jaws), lowest
        for width, height in widths:
            tips = np.maximum(
                tips, view.highest_within(standing, width - 2 * pitch) - height - pitch
            )
        lower = np.minimum(heights, view.lowest_within(tips, radius + 1.5 * pitch))
        if not (lower < heights - pitch / 4).any():
            return lower
        heights = lower


def bending(moments, step, furthest, has_tailstock):
    """The most that a load moves its own place, by integrating the curvature twice."""
    places = (np.arange(len(moments)) + 0.5) * step

    def shape_under(load_at, places_read):
        curvature = np.maximum(load_at - places, 0) / (MODULUS * moments)
        return np.maximum(np.subtract.outer(places_read, places), 0) @ curvature * step

    if not has_tailstock:
        return FORCE * shape_under(furthest, furthest)
    end = len(moments) * step
    loads = places[places <= furthest]
    return FORCE * max(
        shape_under(a, a) - shape_under(a, end) ** 2 / shape_under(end, end) for a in loads
    )
