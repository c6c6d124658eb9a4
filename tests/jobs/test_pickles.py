"""A new pickle holds public fields and plain arrays, and never the file that it came from."""

import copy
import pickle
import pickletools
import random
import warnings
from pathlib import Path

import pytest

import projects
import release_record
import solids
import wayup

WORKFLOWS = [
    wayup.orient,
    lambda mesh: wayup.orient(mesh).alternatives[0],
    lambda mesh: wayup.printability(mesh, (0, 0, 1)),
    wayup.width,
    wayup.heuristics,
    wayup.plan_setups,
    lambda mesh: wayup.tool_access(mesh, (0, 0, 1), tool=wayup.Tool(6, 25, 30)),
]


@pytest.fixture
def project(cli):
    """Its file is a megabyte, nearly all of it a thumbnail."""
    members = {projects.PRUSA: projects.MK3, "thumbnail": random.Random(0).randbytes(500_000).hex()}
    projects.write([projects.fin(100, 100)], members)
    return wayup.load("project.3mf")


@pytest.mark.parametrize("workflow", WORKFLOWS)
def test_a_result_leaves_its_file_behind(project, workflow):
    result = workflow(project)
    stored = pickle.dumps(result)
    assert len(stored) < 10_000
    second = pickle.dumps(pickle.loads(stored))
    assert len(second) < 1.1 * len(stored)
    again = pickle.loads(second)
    assert again == result
    if hasattr(result, "plot"):
        assert len(again.plot().data) == len(result.plot().data)


def test_a_pickle_names_only_public_classes():
    private = {"Repaired", "Origin", "Objective", "DrawnBodies", "Speck", "Shape", "Lazy"}
    for value in release_record.sample_objects().values():
        words = {x for _, x, _ in pickletools.genops(pickle.dumps(value)) if isinstance(x, str)}
        assert not words & private


def test_a_pose_from_a_pickle_saves_its_triangles_and_says_so(project):
    best = wayup.orient(project)
    best.save("direct.stl")
    with pytest.warns(wayup.MeshWarning, match="came from a pickle"):
        pickle.loads(pickle.dumps(best)).save("stored.stl")
    assert Path("stored.stl").read_bytes() == Path("direct.stl").read_bytes()


def test_a_mesh_from_a_pickle_still_writes_its_project_whole(project):
    pickle.loads(pickle.dumps(project)).save("again.3mf")
    assert Path("again.3mf").read_bytes() == Path("project.3mf").read_bytes()


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_of_a_pose_keeps_its_project(project, duplicate):
    best = wayup.orient(project)
    best.save("direct.3mf")
    duplicate(best).save("copied.3mf")
    assert Path("copied.3mf").read_bytes() == Path("direct.3mf").read_bytes()


def test_a_pose_that_lost_nothing_in_a_pickle_saves_without_a_warning(cli):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        pickle.loads(pickle.dumps(wayup.orient(solids.CLAMP))).save("clamp.stl")
    assert wayup.load("clamp.stl").vertices[:, 2].max() == 10
