"""Where models and reports are written. No output replaces an input unasked, or another output."""

from __future__ import annotations

import os
from argparse import Namespace
from collections import Counter
from pathlib import Path

from .. import io
from .._base.errors import FileError, InputError


def _identity(path: str | Path) -> object:
    """Equal for two names of one file, through links or on a disk that ignores case."""
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return os.path.abspath(path)  # noqa: PTH100 (resolve() would fail again)
    return status.st_dev, status.st_ino


def _is_folder(name: str) -> bool:
    return name.endswith(("/", os.sep)) or Path(name).is_dir() or not Path(name).suffix


def model_suffix(output: str, source: str) -> str:
    """In a folder, a model keeps its format if that can be written."""
    suffix = Path(source if _is_folder(output) else output).suffix.lower()
    return (
        suffix
        if suffix in io.WRITABLE_SUFFIXES
        else ".ply"
        if suffix in io.POINT_SUFFIXES
        else ".stl"
    )


class Targets:
    def __init__(self, options: Namespace, paths: list[str]) -> None:
        self._options = options
        self._inputs = set() if options.overwrite else {_identity(path) for path in paths}
        for flag, name, suffixes in (
            ("-o", options.output, io.WRITABLE_SUFFIXES),
            ("--report", options.report, (".html", ".htm")),
        ):
            if name is None or _is_folder(name):
                continue
            if len(paths) > 1:
                raise InputError(f"with several files, {flag} must be a folder, not {name}")
            if Path(name).suffix.lower() not in suffixes:
                raise InputError(f"{flag} writes {' '.join(suffixes)}, not {Path(name).suffix}")
        for name in filter(None, (options.output, options.report, options.csv, options.jsonl)):
            if Path(name).is_file() and _identity(name) in self._inputs:
                raise InputError(f"{name} is an input; add --overwrite to replace it")
        for name in filter(None, (options.csv, options.jsonl)):
            if Path(name).suffix.lower() in io.MESH_SUFFIXES:
                raise InputError(
                    f"{name} is a model's name; give --csv or --jsonl a file of its own"
                )
        self._stems = _distinct_stems(paths) if options.output or options.report else {}

    def model(self, source: str, label: str) -> Path:
        return self._name(
            self._options.output, source, label, model_suffix(self._options.output, source)
        )

    def report(self, source: str, label: str) -> Path:
        return self._name(self._options.report, source, label, ".html")

    def _name(self, given: str, source: str, label: str, suffix: str) -> Path:
        if _is_folder(given):
            with io.naming(given):
                Path(given).mkdir(parents=True, exist_ok=True)
            target = Path(given, f"{self._stems[source]}{label}{suffix}")
        else:
            target = Path(given).with_stem(Path(given).stem + label)
        if _identity(target) in self._inputs:
            raise FileError(f"{target} is an input; add --overwrite to replace it")
        return target


def _distinct_stems(paths: list[str]) -> dict[str, str]:
    """Files of one name, from different folders or formats, are numbered."""
    natural = Counter(Path(path).stem.lower() for path in paths)
    stems, taken = {}, set()
    for path in paths:
        stem, number = Path(path).stem, 1
        while stem.lower() in taken or (number > 1 and stem.lower() in natural):
            number += 1
            stem = f"{Path(path).stem}-{number}"
        taken.add(stem.lower())
        stems[path] = stem
    return stems
