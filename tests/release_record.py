"""What a release shows to programs, and what its users may have stored.

With a release installed, `python tests/release_record.py tests/release/COMMIT` records it.
tests/release/test_release.py then holds every later version to each record.
"""

import contextlib
import inspect
import io
import json
import os
import pickle
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

import numpy as np

import projects
import solids
import wayup
from serving import serving
from wayup.cli import main
from wayup.cli.parser import build_parser

#: The files that the recorded commands read, and the options that make them give every key.
PARTS = {"box.stl": solids.BOX, "clamp.stl": solids.CLAMP}
OPTIONS = {"section": ["--plane", "0,0,1,-1"], "width": ["--layer-height", "0.2"]}
#: Between them, these give every option that a results file records for --resume.
RECORDED_OPTIONS = (
    "info --unit cm --scale 80mm --split",
    "orient --process resin --overhang-angle 30 --objective contact --gap 9 --time-limit 5 --top 1",
    "orient --build-volume 90x80x70 --protect 1,3-4 --protect-facing x --protect-painted --each",
    "orient --off-bed 2 --off-bed-facing z --keep-level x --pick 1 --scale 2 -o ./posed/",
    "orient --upright z --front -y --bridge 9 --ledge 1 --together --report pages --time-limit 60",
    "check --up -y --process strict",
    "check --up z",
    "width --layer-height 0.2 --method sweep",
    "supports --method rays --up 1,2,3",
    "section --plane 0,0,1,-1 --planes planes.txt",
    "setups --travel 0 --stock auto --tool 6x45x30 --grip 2 --rotary B --grazing 0.1",
    "setups --tilt 90 --stock 40x30x20 --tools tools.csv --group --skip 0 --skip-facing -z",
)
RESULTS_FORMATS = ("csv", "jsonl")


def sample_project():
    """A fin on its edge, in a PrusaSlicer project."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "project.3mf")
        path.write_bytes(projects.encode([projects.fin(100, 100)], {projects.PRUSA: projects.MK3}))
        return wayup.load(path)


def drilled_plate():
    from manifold3d import Manifold

    hole = Manifold.cylinder(10, 4, 4, 24).translate((15, 10, -1))
    plate = (Manifold.cube((30, 20, 8)) - hole).to_mesh()
    return wayup.Mesh(np.array(plate.vert_properties, float), np.array(plate.tri_verts, int))


def sample_objects():
    """One of everything that can be pickled, by name."""
    mesh = wayup.Mesh(*solids.CLAMP)
    hollow = wayup.Mesh(solids.HOLLOW[0], solids.HOLLOW[1][:, ::-1])
    octant = wayup.SphericalRegion(np.eye(3))
    regions = [octant, [(-1, 0, 0)], [(0, -1, 0), (0, 0, -1)]]
    arcs = [((1, 0, 0), (0, 1, 0)), ((1, 1, 1), (1, 1, -1))]
    best, plan = wayup.orient(mesh, top=1), wayup.plan_setups(hollow)
    thinnest, heuristics = wayup.width(mesh), wayup.heuristics(mesh)
    tool, project = wayup.Tool(6, 45, 30, corner_radius=1, name="T1"), sample_project()
    from_stock = wayup.plan_setups(drilled_plate(), stock="auto", travel=0, tool=tool)
    return {
        "tool": tool,
        "tool access": wayup.tool_access(mesh, (0, 0, 1), tool=tool),
        "plan from stock": from_stock,
        "hole": from_stock.holes[0],
        "project's mesh": project,
        "project's orientation": wayup.orient(project, top=1),
        "printability": wayup.printability(mesh, (0, 0, 1)),
        "mesh": mesh,
        "repaired mesh": hollow,
        "rule": wayup.SupportRule(30, 0.2, True, 0.5),
        "region": octant,
        "orientation": best,
        "lifted orientation": wayup.orient(mesh, rule=wayup.RESIN, objective="contact", top=1),
        "pose": best.alternatives[0],
        "supports": wayup.supports(mesh, (0, 0, 1)),
        "least overhang": wayup.least_overhang(mesh),
        "heuristics": heuristics,
        "heuristic": heuristics.rows[0],
        "width": thinnest,
        "width of fractions": wayup.width(solids.BOX[0].astype(int) * Fraction(1, 3)),
        "witness": thinnest.witnesses[0],
        "plan": plan,
        "setup": plan.setups[0],
        "stop": plan.setups[0].stops[0],
        "arc": wayup.maximal_arc(regions, 1),
        "cover": wayup.cover_with_arcs(regions, 1),
        "segment": wayup.maximal_segment([[(0, 0), (1, 0), (0, 1)], [(3, 0)]], 2),
        "spanning segments": wayup.spanning_segments(mesh),
        "intersection": wayup.sphere.intersections(arcs)[0],
        "location": wayup.sphere.locate(arcs, [(2, 1, 0)])[0],
        "error": wayup.NoPoseError("no pose"),
    }


def public_attributes(value):
    return sorted(name for name in dir(value) if not name.startswith("_"))


def parameters(function):
    """Each parameter's name, kind and whether it may be left out."""
    return [
        [name, parameter.kind.name, parameter.default is not parameter.empty]
        for name, parameter in inspect.signature(function).parameters.items()
    ]


def defaults(function):
    """The default of each parameter that has one, as it is shown."""
    given = inspect.signature(function).parameters.items()
    return {name: repr(x.default) for name, x in given if x.default is not x.empty}


def routes():
    """The HTTP API as it describes itself: each route's parameters, and its statuses."""
    with serving() as server:
        paths = server.ask("/openapi.json", method="GET")[1]["paths"]
    return {
        f"{method.upper()} {path}": {
            "parameters": {x["name"]: x["schema"] for x in route["parameters"]},
            "required": [x["name"] for x in route["parameters"] if x["required"]],
            "statuses": sorted(route["responses"]),
        }
        for path, methods in paths.items()
        for method, route in methods.items()
    }


def contents(value):
    """What an object holds, as plain data."""
    if isinstance(value, wayup.Mesh):
        names = "vertices", "faces", "source_facets", "repairs", "warnings"
        return {name: np.asarray(getattr(value, name)).tolist() for name in names}
    if isinstance(value, wayup.SupportRule | wayup.Tool):
        return {name: getattr(value, name) for name in public_attributes(value)}
    return str(value) if isinstance(value, Exception) else value.to_dict()


def key_paths(data, prefix=""):
    """Every key in nested JSON data, as "outer.inner"."""
    if isinstance(data, list):
        return {path for item in data for path in key_paths(item, prefix)}
    if not isinstance(data, dict):
        return set()
    inner = (key_paths(value, f"{prefix}{key}.") for key, value in data.items())
    return {prefix + key for key in data}.union(*inner)


def command_parsers():
    return build_parser()._subparsers._group_actions[0].choices


def write_parts():
    for name, solid in PARTS.items():
        wayup.Mesh(*solid).save(name)


def commands_with_rows():
    return [command for command in command_parsers() if command not in ("serve", "prepare")]


def printed_keys(command):
    """The keys of --json, for a good file and a missing one. The parts must have been written."""
    words = [command, "clamp.stl", "missing.stl", "--json", "--split", "--threads", "1"]
    if "--output" in command_parsers()[command]._option_string_actions:
        words += ["-o", "posed"]
    with contextlib.redirect_stdout(out := io.StringIO()):
        main([*words, *OPTIONS.get(command, [])])
    return sorted(key_paths([json.loads(line) for line in out.getvalue().splitlines()]))


def recorded_options(command):
    """What --resume takes as the options of a command. The parts must have been written."""
    Path("planes.txt").write_text("1 0 0 -2\n")
    Path("tools.csv").write_text("diameter,length,holder\n6,25,30\n")
    with contextlib.redirect_stderr(io.StringIO()):
        main([*command.split(), "box.stl", "--jsonl", "options.jsonl", "--overwrite"])
    return json.loads(Path("options.jsonl").read_text().splitlines()[0])["options"]


def surface(objects):
    """The names, signatures, defaults, error classes, flags and keys of the installed version."""
    names = {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in (wayup, wayup.sphere, wayup.skgeom)
        for name in module.__all__
    }
    errors = {
        name: value
        for name, value in names.items()
        if isinstance(value, type) and issubclass(value, Exception)
    }
    callables = {name: value for name, value in names.items() if name not in errors}
    callables |= {
        f"{label}.{name}": getattr(value, name)
        for label, value in objects.items()
        if not isinstance(value, Exception)
        for name in public_attributes(value)
    }
    return {
        "names": sorted(names),
        "bases": {name: [base.__name__ for base in cls.__mro__] for name, cls in errors.items()},
        "signatures": {name: parameters(f) for name, f in callables.items() if callable(f)},
        "defaults": {name: defaults(f) for name, f in callables.items() if callable(f)},
        "attributes": {
            label: public_attributes(value)
            for label, value in objects.items()
            if not isinstance(value, Exception)
        },
        "flags": {
            command: {
                flag: list(action.choices or ())
                for flag, action in parser._option_string_actions.items()
            }
            for command, parser in command_parsers().items()
        },
        "flag defaults": {
            command: {
                flag: json.loads(json.dumps(action.default))
                for flag, action in parser._option_string_actions.items()
            }
            for command, parser in command_parsers().items()
        },
        "keys": {command: printed_keys(command) for command in commands_with_rows()},
    }


def write_json(path, data):
    """Write JSON with a line for each entry of each section."""
    lines = [
        f" {json.dumps(section)}: "
        + (
            "{\n"
            + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in value.items())
            + "\n }"
            if isinstance(value, dict)
            else json.dumps(value)
        )
        for section, value in data.items()
    ]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def record(folder):
    folder.mkdir(parents=True)
    write_parts()
    objects = sample_objects()
    held = {"contents": {label: contents(value) for label, value in objects.items()}}
    held |= {"options": {command: recorded_options(command) for command in RECORDED_OPTIONS}}
    write_json(folder / "record.json", surface(objects) | {"routes": routes()} | held)
    each = {label: pickle.dumps(value, protocol=4) for label, value in objects.items()}
    (folder / "objects.pickle").write_bytes(pickle.dumps(each, protocol=4))
    for command in commands_with_rows():
        for form in RESULTS_FORMATS:
            ledger = str(folder / f"{command}.{form}")
            words = [command, "box.stl", "missing.stl", f"--{form}", ledger, "--threads", "1"]
            main([*words, *OPTIONS.get(command, [])])


if __name__ == "__main__":
    target = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        record(target)
