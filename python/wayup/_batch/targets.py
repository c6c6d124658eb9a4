"""This is the one place that decides what a run reads, and every path that it may write.

1. No output replaces an input, unless --overwrite says so.
2. No output replaces another from this run, or one that a row has for another file.
3. A name that wayup chose replaces only an earlier output, unless --overwrite says so.
4. A read-only file is never replaced.
"""

from __future__ import annotations

import itertools
import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from .. import io
from .._base.errors import FileError, InputError, WayupError
from .._base.notes import Note
from .._jobs import cam
from .._jobs.commands import COMMANDS
from .._jobs.options import Options
from .._mesh.saving import missing_companions
from ..io import output_marker
from ..io.folders import expand
from ..io.paths import identity, spelling
from .options import RunOptions
from .results_formats import is_results_file
from .rows import Parts

_REPORT_SUFFIXES = (".html", ".htm")


def _is_folder(name: str) -> bool:
    return name.endswith(("/", os.sep)) or Path(name).is_dir() or not Path(name).suffix


def model_suffix(output: str, source: str) -> str:
    """In a folder, a model keeps its format if any mesh can be written in that."""
    if not _is_folder(output):
        return Path(output).suffix.lower()
    if (suffix := Path(source).suffix.lower()) in io.WRITABLE_SUFFIXES:
        return suffix
    return ".ply" if suffix in io.POINT_SUFFIXES else ".stl"


class Targets:
    def __init__(self, job: Options, options: RunOptions) -> None:
        """Raises InputError for a request that could only lose something."""
        self._options = options
        self.inputs, bystanders = _find_inputs(job, options)
        self._read = set(map(identity, self.inputs + job.files_read))
        self._bystanders = set(map(identity, bystanders)) - self._read
        self._protected = set() if options.overwrite else self._read | self._bystanders
        self._stems = {Path(path).stem.casefold() for path in self.inputs}
        self._taken: set[str] = set()
        self._replaceable: Mapping[str, Iterable[str]] | None = None

        for flag, name, suffixes in (
            ("-o", options.output, io.OUTPUT_SUFFIXES),
            ("--report", options.report, _REPORT_SUFFIXES),
        ):
            if name is None or _is_folder(name):
                continue
            self._refuse_input(name)
            if len(self.inputs) > 1:
                raise InputError(f"with several files, {flag} must be a folder, not {name}")
            if Path(name).suffix.lower() not in suffixes:
                raise InputError(f"{flag} writes {' '.join(suffixes)}, not {Path(name).suffix}")
        if options.cam == "" or (options.cam and Path(options.cam).is_file()):
            raise InputError(f"a folder for CAM cannot be made at {options.cam!r}")
        #: With one file and one part, the files for CAM go straight into the folder that was named.
        self._has_subfolders = job.is_split or len(self.inputs) > 1 or self.inputs != options.files
        if options.results_file:
            self._reserve_results_file(options.results_file)

    def _refuse_input(self, name: str) -> None:
        if Path(name).is_file() and identity(name) in self._protected:
            raise InputError(f"{name} is an input; add --overwrite to replace it")

    def _reserve_results_file(self, name: str) -> None:
        self._refuse_input(name)
        if Path(name).suffix.lower() in io.MESH_SUFFIXES:
            raise InputError(f"{name} is a model's name; give --csv or --jsonl a file of its own")
        if spelling(name) in map(
            spelling, filter(None, (self._options.output, self._options.report))
        ):
            raise InputError(f"{name} is named for two outputs")
        # It is replaced before any file is read.
        self.inputs = [path for path in self.inputs if identity(path) != identity(name)]
        self._taken.add(spelling(name))

    def respect(
        self, outputs: Iterable[str], replaceable: Mapping[str, Iterable[str]] | None
    ) -> None:
        """Keep the `outputs` of earlier rows. If `replaceable` is given, it lists for each input
        the only files in a folder that its new outputs may replace."""
        self._taken.update(map(spelling, outputs))
        self._replaceable = replaceable

    def write(self, source: str, parts: Parts) -> Parts:
        """Write the models and the reports of a file's parts.

        Return the parts, or else an error.
        """
        if isinstance(parts, Note):
            return parts
        try:
            # Every name is settled before any file is written.
            files = [(x, *self._model(source, *model)) for x in parts for model in x.models]
            files += [(x, *self._report(source, *x.report)) for x in parts if x.report]
            folders = [(x, self._cam_folder(source, *x.cam)) for x in parts if x.cam]
            files += [(x, *file) for x, folder in folders for file in folder]
            for part, target, content in files:
                io.write_file(target, content)
                part.written.append(str(target))
                part.notes += missing_companions(target, content)
            for _, folder in folders:
                self._remove_obsolete(folder[0][0].parent)
        except WayupError as error:
            return Note("bad-file", f"{source}: cannot write {error}")
        return parts

    def _model(self, source: str, label: str, content: bytes) -> tuple[Path, bytes]:
        """Return where it goes, and what to write there."""
        output = self._options.output
        assert output is not None
        return self._claim(output, source, label + model_suffix(output, source), content)

    def _report(self, source: str, label: str, content: bytes) -> tuple[Path, bytes]:
        assert self._options.report is not None
        return self._claim(self._options.report, source, f"{label}.html", content)

    def _cam_folder(
        self, source: str, label: str, files: dict[str, bytes]
    ) -> list[tuple[Path, bytes]]:
        assert self._options.cam is not None
        sheet = Path(self._options.cam, cam.SHEET)
        with io.naming(self._options.cam):
            if self._has_subfolders:
                ending = f"{label}/{cam.SHEET}"
                sheet = self._free_name(self._options.cam, source, ending, files[cam.SHEET])
            elif not self._options.overwrite and output_marker.is_another_s(sheet, source):
                raise InputError("it has another file's plan; add --overwrite to replace that")
            sheet.parent.mkdir(parents=True, exist_ok=True)
        return [self._reserve(sheet.with_name(name), source, x) for name, x in files.items()]

    def _remove_obsolete(self, folder: Path) -> None:
        """An earlier plan may have had more setups, which a person would take for this one's."""
        with io.naming(folder):
            for path in folder.iterdir():
                is_spare = spelling(path) not in self._taken and identity(path) not in self._read
                if is_spare and cam.MODEL_NAME.fullmatch(path.name) and path.is_file():
                    with suppress(InputError):
                        io.require_writable(path)
                        if output_marker.tag_in(path) is not None:
                            path.unlink()

    def _claim(self, given: str, source: str, ending: str, content: bytes) -> tuple[Path, bytes]:
        if _is_folder(given):
            with io.naming(given):
                Path(given).mkdir(parents=True, exist_ok=True)
                target = self._free_name(given, source, ending, content)
        else:
            target = Path(given).with_stem(Path(given).stem + ending.rpartition(".")[0])
        return self._reserve(target, source, content, is_typed=target == Path(given))

    def _reserve(
        self, target: Path, source: str, content: bytes, *, is_typed: bool = False
    ) -> tuple[Path, bytes]:
        if spelling(target) in self._taken:
            raise FileError(f"{target}: it is the output of another file")
        with io.naming(target):
            io.require_writable(target)
            if target.exists() and not self._options.overwrite:
                self._require_replaceable(target, source, content, is_typed=is_typed)
        self._taken.add(spelling(target))
        if is_typed:
            return target, content
        tag = output_marker.tag_for(target, source) if self._options.results_file else b""
        return target, output_marker.marked(target.suffix, content, tag)

    def _require_replaceable(
        self, target: Path, source: str, content: bytes, *, is_typed: bool
    ) -> None:
        if identity(target) in self._read:
            raise FileError(f"{target} is an input; add --overwrite to replace it")
        is_marked = output_marker.tag_in(target) is not None
        if is_typed or is_marked or self._is_own(target, source, content):
            return
        # Earlier releases left no marker. Among the inputs, the same part may well be an original.
        is_beside_input = identity(target.parent) == identity(Path(source).parent)
        is_among_inputs = is_beside_input or identity(target) in self._bystanders
        if is_among_inputs or not output_marker.is_same_part(target, content):
            raise FileError(f"{target}: wayup did not write it; add --overwrite to replace it")

    def _free_name(self, folder: str, source: str, ending: str, content: bytes) -> Path:
        """Files of one name are numbered, with numbers that no other input has in its name."""
        own, stem = Path(source).stem, Path(source).stem
        for number in itertools.count(2):
            target = Path(folder, stem + ending)
            is_another_s = stem != own and stem.casefold() in self._stems
            if not is_another_s and self._is_free(target, source, content):
                break
            stem = f"{own}-{number}"
        return target

    def _is_free(self, target: Path, source: str, content: bytes) -> bool:
        if spelling(target) in self._taken:
            return False
        if identity(target) == identity(source):
            return True
        if self._options.overwrite and identity(target) in self._read:
            return False  # That input may not have been read yet.
        if output_marker.is_another_s(target, source):
            return False
        if self._replaceable is None or not target.is_file():
            return True
        return self._is_own(target, source, content)

    def _is_own(self, target: Path, source: str, content: bytes) -> bool:
        """Say whether an earlier run wrote it for `source`.

        One that was stopped, or that failed since, may have no row.
        """
        if output_marker.tag_in(target) == output_marker.tag_for(target, source):
            return True
        recorded = (self._replaceable or {}).get(source, ())
        if spelling(target) in map(spelling, recorded):
            return True
        return target.read_bytes() in (content, output_marker.marked(target.suffix, content))


def _find_inputs(job: Options, options: RunOptions) -> tuple[list[str], list[str]]:
    """Return the files to read, and the other models in their folders, which may be originals too.

    Those are points that the command does not take, and whatever is in an output folder.
    """
    every = {*io.MESH_SUFFIXES, *io.POINT_SUFFIXES}
    taken = every if COMMANDS[job.command].takes_points else io.MESH_SUFFIXES
    folders = options.output if options.output and _is_folder(options.output) else None, options.cam
    outputs = [Path(os.path.realpath(folder)) for folder in folders if folder]
    paths, others = [], []
    for name in options.files:
        found = list(expand([name], every))
        if found != [name]:
            found = [p for p in found if not (p.lower().endswith(".csv") and is_results_file(p))]
            others += found
            found = [p for p in found if Path(p).suffix.lower() in taken or Path(p).is_dir()]
            top = Path(os.path.realpath(name))
            for output in (x for x in outputs if x != top and x.is_relative_to(top)):
                found = [p for p in found if not Path(os.path.realpath(p)).is_relative_to(output)]
        paths += found or [name]
    return list(dict.fromkeys(paths)), others
