"""PrusaSlicer's bundled profiles, and what the real slicers make of a posed part."""

import re
import shutil
import subprocess
import tempfile
import zipfile
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np

BUNDLES = Path("/usr/share/PrusaSlicer/profiles")
CURA_DEFINITIONS = Path("/usr/share/cura/resources/definitions")
HAS_PRUSA = bool(shutil.which("prusa-slicer")) and BUNDLES.is_dir()
#: Each is a vendor's bundle, and its presets for the printer, the print and the material.
PRESETS = {
    "MK3S": (
        "PrusaResearch",
        "Original Prusa i3 MK3S & MK3S+",
        "0.20mm QUALITY @MK3",
        "Prusament PLA",
    ),
    "MK3S 0.6": (
        "PrusaResearch",
        "Original Prusa i3 MK3S & MK3S+ 0.6 nozzle",
        "0.40mm DRAFT @0.6 nozzle MK3",
        "Prusament PETG @0.6 nozzle",
    ),
    "Ender-3": (
        "Creality",
        "Creality Ender-3 V2 (0.4 mm nozzle)",
        "0.28 mm SUPERDRAFT (0.4 mm nozzle) @CREALITY",
        "Generic PETG @CREALITY",
    ),
    "V-Core": ("RatRig", "RatRig V-Core-3-300", "0.20mm NORMAL @RatRig", "Generic PLA @RatRig"),
    "Voron": ("Voron", "Voron_v2_250 0.4 nozzle", "0.2mm 0.4nozzle V2", "Basic PLA @VORON"),
    "QQS": ("FLSun", "FLSun QQS Pro", "0.20mm QUALITY @FLSUN", "Generic PLA @FLSUN"),
    "A350": (
        "Snapmaker",
        "Snapmaker A350",
        "0.20mm NORMAL @SnapmakerA350",
        "Generic PLA @Snapmaker",
    ),
    "Ultimaker 2": (
        "Ultimaker",
        "Ultimaker 2",
        "0.20mm NORMAL @ULTIMAKER2",
        "Generic PLA @ULTIMAKER2",
    ),
    "Kossel": (
        "Anycubic",
        "Anycubic Kossel Linear Plus",
        "0.20mm QUALITY @AKOSSEL",
        "Generic PLA @AKOSSEL",
    ),
    "SL1S": (
        "PrusaResearch",
        "Original Prusa SL1S SPEED",
        "0.1 Fast @SL1S",
        "Prusament Resin Tough Prusa Orange @0.1 SL1S",
    ),
}
_SECONDS = {"d": 86_400, "h": 3600, "m": 60, "s": 1}


@cache
def _bundle(vendor):
    _, *sections = re.split(r"(?m)^\[(.*)\]\s*$", (BUNDLES / f"{vendor}.ini").read_text("utf-8"))
    bodies = (dict(re.findall(r"(?m)^(\w+) *= *(.*?) *$", x)) for x in sections[1::2])
    return dict(zip(sections[::2], bodies, strict=True))


def _resolved(vendor, kind, name):
    own, found = _bundle(vendor)[f"{kind}:{name}"], {}
    for parent in filter(None, map(str.strip, own.get("inherits", "").split(";"))):
        found |= _resolved(vendor, kind, parent)
    return found | own


def config(name, **changes):
    """The text that File > Export Config would write, less the settings left at their defaults."""
    vendor, printer, *others = PRESETS[name]
    settings = _resolved(vendor, "printer", printer)
    is_resin = settings.get("printer_technology") == "SLA"
    kinds = ("sla_print", "sla_material") if is_resin else ("print", "filament")
    for kind, preset in zip(kinds, others, strict=True):
        settings |= _resolved(vendor, kind, preset)
    settings |= {"printer_settings_id": printer} | changes
    return "".join(f"{key} = {value}\n" for key, value in settings.items() if key != "inherits")


def _run(words, output):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, errors="replace")
    if not Path(output).exists():
        raise RuntimeError(f"{words[0]} wrote nothing: {done.stderr[-400:]}")
    return done.stdout + done.stderr


def gcode_for(model, *flags):
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "part.gcode")
        _run(["prusa-slicer", "-g", "--datadir", folder, *flags, "-o", output, model], output)
        return output.read_text(errors="replace")


def totals_of(code):
    """The mm³ and the seconds that PrusaSlicer states, and the mm³ of each kind of line."""
    diameter = float(re.search(r"(?m)^; filament_diameter = ([\d.]+)", code)[1])
    section, kinds = np.pi * diameter**2 / 4, Counter()
    _, *runs = re.split(r"(?m)^;TYPE:(.*)$", code)
    for kind, lines in zip(runs[::2], runs[1::2], strict=True):
        kinds[kind] += section * sum(map(float, re.findall(r"\nG1 X\S+ Y\S+ E([\d.]+)", lines)))
    time = re.search(r"printing time \(normal mode\) = (.*)", code)[1]
    return {
        "volume": section * float(re.search(r"filament used \[mm\] = ([\d.]+)", code)[1]),
        "seconds": sum(int(n) * _SECONDS[unit] for n, unit in re.findall(r"(\d+)(\w)", time)),
        "kinds": dict(kinds),
    }


def _centre(settings):
    corners = re.findall(r"-?[\d.]+(?:e-?\d+)?", re.search(r"(?m)^bed_shape = (.*)", settings)[1])
    return ",".join(map(str, np.reshape(corners, (-1, 2)).astype(float).mean(axis=0).round(3)))


def by_prusa(mesh, settings):
    with tempfile.TemporaryDirectory() as folder:
        model, ini = Path(folder, "part.stl"), Path(folder, "config.ini")
        mesh.save(model)
        ini.write_text(settings, "utf-8")
        if "printer_technology = SLA" not in settings:
            flags = "--load", ini, "--center", _centre(settings), "--dont-arrange"
            return totals_of(gcode_for(model, *flags))
        return resin_for(model, "--load", ini, "--center", _centre(settings))


def resin_for(model, *flags):
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "part.sl1")
        words = ["prusa-slicer", "--export-sla", "--datadir", folder, *flags, "-o", output, model]
        _run(words, output)
        with zipfile.ZipFile(output) as archive:
            stated = dict(re.findall(r"(\w+) = (.*)", archive.read("config.ini").decode()))
    return {"volume": 1000 * float(stated["usedMaterial"]), "seconds": float(stated["printTime"])}


def by_cura(mesh, settings):
    """CuraEngine works out no formulas, so `settings` must have every value that it is to use."""
    with tempfile.TemporaryDirectory() as folder:
        model, output = Path(folder, "part.stl"), Path(folder, "part.gcode")
        mesh.save(model)
        flags = [word for key, x in settings.items() for word in ("-s", f"{key}={x}")]
        words = [
            "CuraEngine",
            "slice",
            "-v",
            "-j",
            CURA_DEFINITIONS / "fdmprinter.def.json",
            *flags,
        ]
        words += ["-e0", "-j", CURA_DEFINITIONS / "fdmextruder.def.json", *flags]
        said = _run([*words, "-s", "center_object=true", "-l", model, "-o", output], output)
    volume, seconds = (re.search(rf"{x}: (\d+)", said) for x in (r"\(mm\^3\)", r"time \(s\)"))
    if not volume:
        raise RuntimeError(said[-400:])
    return {"volume": float(volume[1]), "seconds": float(seconds[1])}
