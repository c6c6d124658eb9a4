"""This words the answer of `prepare`: one sentence, a table of parts, and the plates' totals."""

from __future__ import annotations

from .._base.blocks import Block, Table
from .._base.wording import counted
from .._jobs.prepare.job import Job, JobPart, JobPlate
from . import estimate_text
from .pose_text import angles_in_brief

_HEADINGS = ("Part", "Rotate x, y, z", "Needs", "Copies", "Plate", "Each", "Alone")


def describe_job(job: Job) -> list[Block]:
    parts = [part for part in job.parts if not part.error]
    left_out = [part.name for part in job.parts if part.error]
    ending: list[Block] = ["", f"Left out: {', '.join(left_out)}."] if left_out else []
    if not parts:
        return ["No part can be printed.", *ending]
    count, plates = sum(part.copies for part in parts), counted(len(job.plates), "plate")
    cost = f"{_material(job)} and {estimate_text.duration(job.minutes)}"
    lines: list[Block] = [f"{counted(count, 'part')} on {plates}: about {cost} on {job.printer}."]
    lines += [_needs_in_all(parts), "", Table([_HEADINGS, *map(_row, parts)], left=3)]
    rows = [_plate_row(str(number), plate) for number, plate in enumerate(job.plates, 1)]
    if len(rows) > 1:
        rows.append(("All", f"{count:,}", "", _material(job), estimate_text.duration(job.minutes)))
    return [*lines, "", Table([("Plate", "Parts", "Full", "Material", "Time"), *rows]), *ending]


def _material(total: Job | JobPlate) -> str:
    return estimate_text.material(total.grams, total.millilitres)


def _needs_in_all(parts: list[JobPart]) -> str:
    supported = sum(part.copies for part in parts if part.supports)
    brimmed = sum(part.copies for part in parts if part.brim)
    if not supported:
        return "No supports needed." + (f" A brim is on for {brimmed:,}." if brimmed else "")
    brims = f", and a brim for {brimmed:,}" if brimmed else ""
    return f"Supports are on for {supported:,}{brims}."


def _row(part: JobPart) -> tuple[str, ...]:
    assert part.pose
    needs = ", ".join(["supports"] * part.supports + ["brim"] * part.brim)
    rotation = angles_in_brief(part.pose) if part.pose.angles.any() else "as loaded"
    own = part.pose.estimate
    cost = estimate_text.material(own.grams, own.millilitres), estimate_text.duration(own.minutes)
    return part.name, rotation, needs, f"{part.copies:,}", str(part.plate), *cost


def _plate_row(name: str, plate: JobPlate) -> tuple[str, ...]:
    time = estimate_text.duration(plate.minutes)
    return name, f"{plate.objects:,}", f"{plate.fullness:.0%}", _material(plate), time
