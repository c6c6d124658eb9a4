"""This module knows the sizes in which twist drills are sold."""

from __future__ import annotations

from fractions import Fraction

_INCH = 25.4
#: Metric drills come in each of these steps, up to each of these diameters, in mm.
_METRIC_STEPS = ((0.05, 3), (0.1, 14), (0.25, 32), (0.5, 50))
#: Fractional drills come in this many steps to the inch, up to this many inches.
_STEPS_PER_INCH, _MOST_INCHES = 64, 1
#: These are the thousandths of an inch of the number drills, from 1 to 60.
_NUMBERED = (
    *(228, 221, 213, 209, 205.5, 204, 201, 199, 196, 193.5, 191, 189, 185, 182, 180),
    *(177, 173, 169.5, 166, 161, 159, 157, 154, 152, 149.5, 147, 144, 140.5, 136, 128.5),
    *(120, 116, 113, 111, 110, 106.5, 104, 101.5, 99.5, 98, 96, 93.5, 89, 86, 82),
    *(81, 78.5, 76, 73, 70, 67, 63.5, 59.5, 55, 52, 46.5, 43, 42, 41, 40),
)
#: A hole that is within this many mm of a drill in inches was drawn for it, unless it is within
#: this many of a metric one.
_DRAWN_FOR, _EXACT = 0.006, 0.002


def nearest_drill(diameter: float) -> str:
    """Name the nearest metric drill, after any in inches that the hole may have been drawn for.

    >>> [nearest_drill(size) for size in (4.134, 12.7, 5.105, 6)]
    ['4.1 mm', '12.7 mm', 'no. 7 or 5.1 mm', '6 mm']
    """
    step = next((step for step, most in _METRIC_STEPS if diameter <= most), 1)
    metric = max(round(diameter / step), 1) * step
    sizes = {
        f"{Fraction(n, _STEPS_PER_INCH)} in": n / _STEPS_PER_INCH * _INCH
        for n in range(1, _STEPS_PER_INCH * _MOST_INCHES + 1)
    }
    sizes |= {f"no. {n}": size / 1000 * _INCH for n, size in enumerate(_NUMBERED, 1)}
    name = min(sizes, key=lambda name: abs(sizes[name] - diameter))
    is_in_inches = abs(sizes[name] - diameter) < _DRAWN_FOR and abs(metric - diameter) > _EXACT
    return f"{name} or " * is_in_inches + f"{round(metric, 2):g} mm"
