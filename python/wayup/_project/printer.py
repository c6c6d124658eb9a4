"""A printer is the settings of a slicer's project, with none of its objects."""

from __future__ import annotations

import hashlib
import re
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import numpy as np

from .._base.errors import InputError
from .._base.stored import Stored
from .._base.types import Floats
from ..io import slicers, text
from ..io.archive import Archive, zipped
from ..io.origin import Origin
from ..io.threemf import ROOT, find_root
from .plate import NOTHING_BLOCKED, Plate, rectangle
from .profile import TYPICAL_FILAMENT, TYPICAL_RESIN, FilamentProfile, Profile
from .project import project_of
from .slicers.settings import LARGEST, Project

#: These members hold a printer's settings, and nothing of one model.
_SETTINGS = re.compile(
    r"cura/.*|metadata/(slic3r_pe|project_settings|(process|filament|machine)_settings_\d+)\.config"
    r"|metadata/prusaslicer3_project\.json"
)
#: The model says which program wrote it, and in what version, within this many bytes.
_HEAD = 1 << 16
#: A typical printer of each kind takes a part of this size, in mm. Nearly every real one does too.
_TYPICAL_SIZE = {False: (200, 200, 200), True: (125, 80, 150)}
#: There is room for a skirt or a pad of this many mm on a typical printer.
_TYPICAL_MARGIN = {False: 7, True: 2}
#: No nozzle reaches this point, so none is preferred for it.
_BESIDE_THE_BED = np.full((1, 3), -LARGEST)
TYPICAL = "a typical printer"


class Printer(Stored):
    """This is a printer, with the print and material settings that were chosen for it.

    `load_printer` makes one.

    Attributes:
        name: As its slicer calls it, or else its file's name.
        slicer: "PrusaSlicer", "Bambu Studio", "OrcaSlicer" or "Cura".
        process: "fdm" or "resin".
        bed: The corners of its bed, in mm.
        height: That of the tallest part, above any raft.
        overhang_angle: The degrees from the vertical past which the slicer builds supports, or None
            if that is left to the slicer.
        settings: The main print settings that estimates use, in mm, seconds and g/mL.

    >>> wayup.load_printer("printer.ini").settings["layer_height"]
    0.2
    """

    name: str
    slicer: str | None
    process: str
    bed: Floats
    height: float
    overhang_angle: float | None
    settings: dict[str, float]

    def __init__(self) -> None:
        raise InputError("use wayup.load_printer to read a printer")

    def _stored_fields(self) -> dict[str, Any]:
        return {"name": self.name, "process": self.process, "content": content_of(self)}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        content, is_resin = fields["content"], fields["process"] == "resin"
        project = project_of(Origin(".3mf", content=content))
        is_resin = project.is_resin if content else is_resin
        plate = project.plates[0] if project.plates else _typical_plate(is_resin)
        plate = plate.for_nozzles((), _BESIDE_THE_BED) if plate.nozzles else plate
        profile = project.profile or typical_profile(is_resin)
        vars(self).update(
            name=project.printer or fields["name"],
            slicer=project.slicer,
            process="resin" if is_resin else "fdm",
            bed=plate.outline.copy(),
            height=plate.height,
            overhang_angle=project.overhang_angle,
            settings=_main_settings(profile),
            _project=replace(project, plates=project.plates[:1], profile=profile),
            _plate=plate,
            _content=content,
            _path="",
        )

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Printer cannot be changed")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Printer) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        """A results file records this, so it changes whenever any setting does."""
        digest = hashlib.sha256(content_of(self) or self.process.encode()).hexdigest()[:8]
        return f"<Printer: {self.name}, settings {digest}>"


def typical_profile(is_resin: bool) -> Profile:
    return TYPICAL_RESIN if is_resin else TYPICAL_FILAMENT


def typical_printer(is_resin: bool) -> Printer:
    return _printer(TYPICAL, None, "resin" if is_resin else "fdm")


def read_printer(path: str, data: bytes) -> Printer:
    """Return the printer of a project or a PrusaSlicer .ini file. Errors do not name the file."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".3mf", ".ini"):
        raise InputError("a printer is read from a slicer's .3mf project, or a PrusaSlicer .ini")
    content = zipped(_settings_in(Archive(data)) if suffix == ".3mf" else _from_ini(data))
    project = project_of(Origin(".3mf", content=content))
    if not project.plates or not project.profile:
        if project.unread:
            raise InputError(f"{' and '.join(project.unread)} could not be read")
        remedy = "File > Save Project" if suffix == ".3mf" else "File > Export > Export Config"
        raise InputError(f"it names no printer's bed; in your slicer, use {remedy}")
    printer = _printer(Path(path).name, content)
    vars(printer)["_path"] = path
    return printer


def plate_of(printer: Printer) -> Plate:
    """Return the part of its bed that every nozzle reaches."""
    plate: Plate = vars(printer)["_plate"]
    return plate


def project_in(printer: Printer) -> Project:
    project: Project = vars(printer)["_project"]
    return project


def content_of(printer: Printer) -> bytes | None:
    """Return an archive of its settings. A typical printer has none."""
    content: bytes | None = vars(printer)["_content"]
    return content


def path_of(printer: Printer) -> str:
    return str(vars(printer)["_path"])


def _printer(name: str, content: bytes | None, process: str = "fdm") -> Printer:
    printer = Printer.__new__(Printer)
    printer.__setstate__({"name": name, "process": process, "content": content})
    return printer


def _typical_plate(is_resin: bool) -> Plate:
    size = np.array(_TYPICAL_SIZE[is_resin], dtype=np.float64)
    outline = rectangle(np.zeros(2), size[:2])
    return Plate(outline, float(size[2]), NOTHING_BLOCKED, margin=_TYPICAL_MARGIN[is_resin])


def _settings_in(archive: Archive) -> dict[str, bytes]:
    names = (name for name in archive.spellings if _SETTINGS.fullmatch(Archive.key(name)))
    members = {name: archive.read(name) for name in names}
    if (root := find_root(archive)) in archive:
        members[ROOT] = archive.read(root, _HEAD).partition(b"<resources")[0]
    return members


def _from_ini(data: bytes) -> dict[str, bytes]:
    content = data.decode(text.wide_encoding(data) or "utf-8-sig", errors="replace")
    content = content.replace("\r", "\n").replace("\xa0", " ")
    if re.search(r"(?m)^\[(print|printer|filament|sla_print):", content):
        raise InputError("it is a bundle of many presets; use File > Export > Export Config")
    pairs = re.findall(r"(?m)^[ \t]*(\w+)[ \t]*=[ \t]*([^\r\n]*)", content)
    lines = "".join(f"; {key} = {value.rstrip()}\n" for key, value in pairs)
    return {slicers.PRUSA_SETTINGS: f"; generated by wayup\n\n{lines}".encode()}


def _main_settings(profile: Profile) -> dict[str, float]:
    if not isinstance(profile, FilamentProfile):
        return {name: getattr(profile, name) for name in ("layer_height", "exposure", "density")}
    names = "layer_height", "walls", "top_layers", "bottom_layers", "infill_density", "density"
    return {name: getattr(profile, name) for name in (*names, "least_layer_seconds")} | {
        "wall_speed": profile.inner.speed,
        "infill_speed": profile.infill.speed,
        "acceleration": profile.inner.acceleration,
    }
