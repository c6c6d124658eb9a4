"""This words the answers of `orient` and `check` for a maker: first what to do, then the values."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from .._base.blocks import Block, Table
from .._base.wording import direction, number, place, rough_direction
from .._jobs.check import CheckOptions
from .._jobs.options import Answer
from .._jobs.orient import OrientOptions
from .._printing.estimate import Estimate
from .._printing.orient.pose import Orientation, Pose
from .._printing.printability import Printability, is_all_clear
from .._printing.rule import process_of
from .._printing.supports import Supports
from . import estimate_text

#: The places of this many islands are spelled out.
_LISTED_ISLANDS = 3
#: Angles are shown to a tenth of a degree, which is 0.09 mm at most across a footing of this many
#: mm². A larger one gets a second decimal, unless the angle is this near to a whole one.
_SMALL_FOOTING, _NEARLY_WHOLE = 100**2, 0.02
_GOALS = {"support": "least support", "time": "fastest", "strength": "strongest"}


class _Quantity(NamedTuple):
    """This is a value by which poses are compared."""

    label: str
    heading: str  #: This is for its column among the alternatives, and is empty if it has none.
    show: Callable[[Supports, Printability], str]


def _needed_volume(supports: Supports, checks: Printability) -> str:
    if checks.verdict == "needed":
        return number(supports.volume)
    return "not needed" if supports.overhang_area > 0 else "0"


def _of_supports(name: str) -> Callable[[Supports, Printability], str]:
    return lambda supports, checks: number(getattr(supports, name))


def _of_checks(name: str) -> Callable[[Supports, Printability], str]:
    return lambda supports, checks: number(getattr(checks, name))


def _trapped(checks: Printability) -> str:
    return number(round(checks.trapped_volume, 2))


_UNSUPPORTED = _Quantity("Unsupported (mm²)", "Unsupported mm²", _of_checks("unsupported_area"))
_BRIDGE = _Quantity("Longest bridge (mm)", "", _of_checks("longest_bridge"))
_ISLANDS = _Quantity("Islands", "", lambda supports, checks: f"{len(checks.islands):,}")
_TRAPPED = _Quantity("Trapped resin (mm³)", "Trapped mm³", lambda _, checks: _trapped(checks))
_PEAK = _Quantity("Largest layer (mm²)", "Layer mm²", _of_checks("peak_section"))
_NEEDED = _Quantity("Support volume (mm³)", "", _needed_volume)
_VOLUME = _Quantity("Support volume (mm³)", "Support mm³", _of_supports("volume"))
_TO_PLATE = _Quantity("Support to the plate (mm³)", "Support mm³", _of_supports("plate_volume"))
_CONTACT = _Quantity("Contact area (mm²)", "Contact mm²", _of_supports("contact_area"))
_WALLS = _Quantity("  of that, on walls", "", _of_supports("wall_area"))
_BED = _Quantity("Area on the bed (mm²)", "Bed mm²", _of_supports("bed_area"))
_HEIGHT = _Quantity("Height (mm)", "Height mm", _of_supports("height"))


def _quantities(options: OrientOptions) -> tuple[_Quantity, ...]:
    """Return those that matter for the process and the objective."""
    process = process_of(options.support_rule)
    if process == "strict":
        return _VOLUME, _CONTACT, _WALLS, _HEIGHT
    if process == "resin":
        unlisted = (x._replace(heading="") for x in (_TO_PLATE, _CONTACT, _HEIGHT))
        return _TRAPPED, _PEAK, _ISLANDS, *unlisted
    if options.objective == "auto":
        return _UNSUPPORTED, _ISLANDS, _BRIDGE, _NEEDED, _BED, _HEIGHT
    return _UNSUPPORTED._replace(heading=""), _ISLANDS, _VOLUME, _CONTACT, _BED, _HEIGHT


def estimated(estimate: Estimate) -> dict[str, str]:
    material = estimate_text.material(estimate.grams, estimate.millilitres)
    return {"Material": material, "Time": estimate_text.duration(estimate.minutes)}


def main_values(
    options: OrientOptions, supports: Supports, checks: Printability, estimate: Estimate
) -> dict[str, str]:
    """Return the values by which one pose of `orient` is compared with the others, by heading."""
    measured = {x.heading: x.show(supports, checks) for x in _quantities(options) if x.heading}
    return estimated(estimate) | measured


def goals_won(pose: Pose) -> str:
    """Return what a pose is best for, in a maker's words."""
    return ", ".join(word for objective, word in _GOALS.items() if objective in pose.best_for)


def _degrees(angles: Iterable[float], bed_area: float) -> list[str]:
    decimals = 2 if bed_area > _SMALL_FOOTING else 1
    shown = (
        round(x, 0 if abs(x - round(x)) < _NEARLY_WHOLE else decimals) for x in map(float, angles)
    )
    return [f"{180 if angle == -180 else angle + 0.0:g}" for angle in shown]


def angles_in_brief(pose: Pose) -> str:
    return ", ".join(_degrees(pose.angles, pose.supports.bed_area))


def how_to_rotate(angles: Iterable[float], bed_area: float = 0) -> str:
    degrees = zip(_degrees(angles, bed_area), "xyz", strict=True)
    rotations = [f"{angle}° about {axis}" for angle, axis in degrees if angle != "0"]
    return f"Rotate it {', then '.join(rotations)}." if rotations else "Print it as loaded."


def what_it_needs(checks: Printability) -> list[str]:
    return [*(["No supports needed."] if is_all_clear(checks) else []), *checks.advice]


def _guesses(best: Orientation) -> Iterator[str]:
    for guess, side, flag in (
        (best.guessed_upright, "top", "--upright"),
        (best.guessed_front, "front", "--front"),
    ):
        if guess is not None:
            yield f"Its {side} was taken to be {rough_direction(guess)}; if not, give {flag}."


def orient(answer: Answer, options: OrientOptions) -> list[Block]:
    best: Orientation = answer.result
    poses, pick = (best, *best.alternatives), options.pick
    chosen = poses[pick]
    lines: list[Block] = [how_to_rotate(chosen.angles, chosen.supports.bed_area)]
    lines += [*what_it_needs(chosen.printability), estimate_text.sentence(chosen.estimate)]
    if not pick and best.reason:
        lines.append(best.reason)
    lines += [*_guesses(best), "", _before_and_after(best, chosen, options)]
    if proven := _proof(best, options):
        lines += ["", proven]
    if len(poses) > 1:
        lines += ["", _other_poses(poses, options)]
    return lines


def _before_and_after(best: Orientation, chosen: Pose, options: OrientOptions) -> Table:
    columns = {"As loaded": (best.original, best.original_printability)}
    estimates = [best.original_estimate]
    if chosen.up.tolist() != [0, 0, 1]:
        title = f"--pick {options.pick}" if options.pick else "Best"
        columns[title] = chosen.supports, chosen.printability
        estimates.append(chosen.estimate)
    shown = list(map(estimated, estimates))
    rows = [
        *((label, *(own[label] for own in shown)) for label in shown[0]),
        *((x.label, *(x.show(*pose) for pose in columns.values())) for x in _quantities(options)),
    ]
    # A row of zeros says nothing.
    return Table([("", *columns), *(cells for cells in rows if set(cells[1:]) != {"0"})])


def _other_poses(poses: tuple[Pose, ...], options: OrientOptions) -> Table:
    rows = [
        {
            "--pick": str(n),
            "Rotate x, y, z": angles_in_brief(pose),
            "Best for": goals_won(pose),
        }
        | main_values(options, pose.supports, pose.printability, pose.estimate)
        for n, pose in enumerate(poses)
        if n != options.pick
    ]
    headings = [x for x in rows[0] if any(row[x] for row in rows)]
    cells = [tuple(row[x] for x in headings) for row in rows]
    return Table([tuple(headings), *cells], left=2 + ("Best for" in headings))


def _proof(best: Orientation, options: OrientOptions) -> str | None:
    is_resin, objective = process_of(options.support_rule) == "resin", options.objective
    has_gap = options.gap is not None
    if is_resin and objective == "auto" and not has_gap:
        return None  # The bound is on supports alone, and says little of such a pose.
    is_open = any(note.code == "gap-open" for note in best.notes)
    if not best.lower_bound or not best.cost:
        nothing = "Nothing is proven, so the gap is still open. Try --objective contact."
        return nothing if is_open else None

    if objective in ("time", "strength"):
        return None
    what, unit = ("height", "mm") if objective == "height" else ("contact area", "mm²")
    if has_gap and objective not in ("height", "contact"):
        what, unit = "support cost", "mm³"
    line = f"Proven: no pose has less {what} than {number(best.lower_bound)} {unit}."
    if options.pick:
        return line
    if best.optimal:
        # In resin, that is only one of the things that make a pose good.
        is_all = not is_resin or objective == "height"
        return f"{line} This pose {'is optimal' if is_all else 'has no more'}."
    if not has_gap:
        return line
    line += f" This pose is within {best.cost / best.lower_bound - 1:.1%} of that"
    return f"{line}, so the gap is still open." if is_open else f"{line}."


def check(answer: Answer, options: CheckOptions) -> list[Block]:
    checks: Printability = answer.result
    up = answer.added["up"]
    lines: list[Block] = [] if up == [0, 0, 1] else [how_to_rotate(answer.added["angles"])]
    rows = [("Up", direction(up)), (_UNSUPPORTED.label, number(checks.unsupported_area))]
    if checks.tip_margin is None:
        rows += [(_TRAPPED.label, _trapped(checks)), (_PEAK.label, number(checks.peak_section))]
    else:
        rows.append((_BRIDGE.label, number(checks.longest_bridge)))
        rows.append(("Tip margin (mm)", number(checks.tip_margin)))
    rows.append((_ISLANDS.label, f"{len(checks.islands):,}"))
    lines += [*what_it_needs(checks), estimate_text.sentence(Estimate(**answer.added["estimate"]))]
    lines += ["", Table(rows, has_header=False)]
    if len(checks.islands):
        places = ", ".join(map(place, checks.islands[:_LISTED_ISLANDS]))
        if (more := len(checks.islands) - _LISTED_ISLANDS) > 0:
            places += f", and {more:,} more"
        lines += ["", f"Islands start at {places}"]
    return lines
