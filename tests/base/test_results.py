"""What every workflow promises: frozen results, and stopping on a signal."""

import dataclasses
import json
import pickle
import signal
import threading

import numpy as np
import pytest

import wayup
from reference.arcs import random_hexagons
from solids import BOX, CLAMP
from wayup import Mesh
from wayup._mesh.mesh import shape_of
from wayup._printing.rule import kernel_rule


def every_result():
    hexagons = random_hexagons(5)
    yield from (
        f(CLAMP)
        for f in (
            wayup.width,
            wayup.orient,
            wayup.least_overhang,
            wayup.heuristics,
            wayup.plan_setups,
            wayup.spanning_segments,
        )
    )
    yield from (wayup.supports(CLAMP, (0, 0, 1)), wayup.maximal_segment([[(0, 0)]], 1))
    yield from (wayup.maximal_arc(hexagons, 1), wayup.cover_with_arcs(hexagons, 1))


def test_results_are_frozen_picklable_and_readable():
    for result in every_result():
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result
        assert json.loads(json.dumps(result.to_dict(), allow_nan=False)) == copy.to_dict()
        assert len(repr(result)) < 700
        with pytest.raises(dataclasses.FrozenInstanceError):
            setattr(result, next(iter(result.to_dict())), 0)
        assert not any(v.flags.writeable for v in vars(copy).values() if isinstance(v, np.ndarray))


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("kernel", ["walk", "sweep", "arc"])
def test_a_signal_stops_a_kernel(kernel, threads):
    """Each job would run for many minutes."""
    points = np.random.default_rng(0).normal(size=(300_000, 3))
    soup, t = Mesh(points, np.arange(len(points)).reshape(-1, 3)), np.arange(-1000, 1000)
    chains = np.vstack(
        [np.column_stack([t * 1e6, 0 * t, t * t]), np.column_stack([0 * t, t * 1e6, 4e6 - t * t])]
    )
    shape_of(soup).warnings = ()
    regions = [wayup.SphericalRegion(ring) for ring in random_hexagons(200)] * 20
    jobs = {
        "walk": lambda: wayup.least_overhang(soup, method="walk", threads=threads),
        "sweep": lambda: wayup.width(chains, method="sweep", threads=threads),
        "arc": lambda: wayup.maximal_arc(regions, 2, threads=threads),
    }
    number = getattr(signal, "SIGVTALRM", signal.SIGINT)
    previous = signal.signal(number, signal.default_int_handler)
    if number == signal.SIGINT:  # Windows has no timer of a process's own time.
        threading.Timer(2, signal.raise_signal, [number]).start()
    else:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0.5)
    with pytest.raises(KeyboardInterrupt):
        jobs[kernel]()
    signal.signal(number, previous)
    assert wayup.width(BOX).value == 10


@pytest.mark.parametrize(
    "call",
    [
        lambda: wayup._core.Solid(BOX[0], BOX[1] + 1),
        lambda: wayup._core.edge_cycles(BOX[1], 7),
        lambda: wayup._core.Hull.of_doubles(np.empty((0, 3))),
        lambda: wayup._core.SelfIntersections(wayup._core.Solid(*BOX), np.arange(3)),
        lambda: wayup._core.survey(wayup._core.Solid(*BOX), [(0, 0, 2)], kernel_rule(wayup.FDM), 0),
        lambda: wayup._core.Sight(wayup._core.Solid(*BOX), [], [], [], [], 0.01, [], True),
    ],
)
def test_a_kernel_raises_when_an_invariant_is_broken(call):
    with pytest.raises(RuntimeError, match="internal error"):
        call()


class Tuned(wayup.SupportRule):
    pass


def test_a_subclass_is_pickled_as_itself():
    copy = pickle.loads(pickle.dumps(Tuned(30, None, False)))
    assert (type(copy), copy.overhang_angle) == (Tuned, 30)
