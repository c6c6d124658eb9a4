"""This starts the user's slicer on the files that were written."""

from __future__ import annotations

import glob
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from .. import io
from .._base.errors import WayupError
from .._base.notes import Note
from ..io.origin import Origin
from .project import project_of
from .slicers.settings import BAMBU, CURA, ORCA, PRUSA

#: These are each slicer's commands, in order of preference, and then where its installers put it.
_COMMANDS = {
    PRUSA: ("prusa-slicer", "PrusaSlicer", "prusaslicer", "com.prusa3d.PrusaSlicer"),
    BAMBU: ("bambu-studio", "BambuStudio", "bambustudio", "com.bambulab.BambuStudio"),
    ORCA: ("orca-slicer", "OrcaSlicer", "orcaslicer", "com.orcaslicer.OrcaSlicer"),
    CURA: ("UltiMaker-Cura", "Ultimaker-Cura", "cura", "com.ultimaker.cura"),
}
_PLACES = {
    PRUSA: (
        "$ProgramFiles/Prusa3D/PrusaSlicer/prusa-slicer.exe",
        "/Applications/PrusaSlicer.app/Contents/MacOS/PrusaSlicer",
        "/Applications/Original Prusa Drivers/PrusaSlicer.app/Contents/MacOS/PrusaSlicer",
    ),
    BAMBU: (
        "$ProgramFiles/Bambu Studio/bambu-studio.exe",
        "/Applications/BambuStudio.app/Contents/MacOS/BambuStudio",
    ),
    ORCA: (
        "$ProgramFiles/OrcaSlicer/orca-slicer.exe",
        "/Applications/OrcaSlicer.app/Contents/MacOS/OrcaSlicer",
    ),
    CURA: (
        "$ProgramFiles/Ulti[Mm]aker Cura*/Ulti[Mm]aker-Cura.exe",
        "/Applications/Ulti[Mm]aker Cura.app/Contents/MacOS/Ulti[Mm]aker-Cura",
    ),
}
#: Flatpak keeps its commands here, which is seldom on the PATH.
_FLATPAK = ("~/.local/share/flatpak/exports/bin", "/var/lib/flatpak/exports/bin")
#: Windows would hand a program with one of these to its shell.
_SCRIPTS = (".bat", ".cmd")


def open_in_slicer(paths: Iterable[str | Path], program: str = "") -> list[str]:
    """Start one slicer for all the files that go to it, and return the programs' names.

    With no `program`, a project goes to the slicer that wrote it, if that is installed. Any other
    file goes to the first that is.
    """
    import subprocess

    files: dict[str, list[str]] = {}
    for path in (Path(path).absolute() for path in paths):  # So that no name reads as an option.
        chosen = _named(program) if program else _slicer_for(path)
        files.setdefault(chosen, []).append(str(path))
    for chosen, own in files.items():
        silent = subprocess.DEVNULL
        try:
            subprocess.Popen(
                [chosen, *own], stdin=silent, stdout=silent, stderr=silent, start_new_session=True
            )
        except OSError as error:
            raise WayupError(f"cannot start {chosen}: {error.strerror or error}") from None
    return [Path(chosen).stem for chosen in files]


def _named(program: str) -> str:
    slicer = next((name for name in _COMMANDS if name.lower() == program.lower()), None)
    found = shutil.which(program) or (slicer and _installed(slicer))
    if not found or found.lower().endswith(_SCRIPTS):
        raise WayupError(f"no program called {program} was found")
    return found


def _slicer_for(path: Path) -> str:
    with io.naming(path):
        is_project = path.suffix.lower() == ".3mf"
        origin = Origin(".3mf", content=io.read_file(path) if is_project else None)
        writer = project_of(origin).slicer
    for slicer in sorted(_COMMANDS, key=lambda name: name != writer):
        if found := _installed(slicer):
            return found
    text = f"no slicer was found. wayup looked for {', '.join(_COMMANDS)}"
    raise WayupError(Note("failed", text, option="open", value="PROGRAM", purpose="to name yours"))


def _installed(slicer: str) -> str | None:
    folders = os.pathsep.join([*os.get_exec_path(), *map(os.path.expanduser, _FLATPAK)])
    found = [shutil.which(command, path=folders) for command in _COMMANDS[slicer]]
    for pattern in _PLACES[slicer]:
        found += sorted(glob.glob(os.path.expandvars(pattern)), reverse=True)  # noqa: PTH207
    return next((x for x in found if x and not x.lower().endswith(_SCRIPTS)), None)
