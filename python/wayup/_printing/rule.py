"""A support rule says what needs support."""

from __future__ import annotations

import math
from dataclasses import dataclass

from .. import _core
from .._base.checks import as_number
from .._base.errors import InputError
from .._base.stored import Stored


@dataclass(frozen=True)
class SupportRule(Stored):
    """This says how a process uses supports.

    Attributes:
        overhang_angle: Degrees from the vertical past which a facet needs support, as in Cura.
            PrusaSlicer and OrcaSlicer measure from the horizontal.
        bed_tolerance: Overhangs within this many millimetres of the bed need no support. None
            means that the part is lifted, and built wholly on supports.
        walls: Whether supports that brush a wall count as contact.
        angle_tolerance: Degrees added to `overhang_angle`, and within which a facet is a wall.
            After rounding to float32, no wall of a rotated part is exactly vertical.
        bridge: The longest span, in millimetres, that the printer crosses between two anchors.
        ledge: How far it builds out from one. These two affect `printability`, not `supports`.

    >>> steep = wayup.SupportRule(overhang_angle=60, bed_tolerance=0.1, walls=False)
    >>> round(wayup.supports("clamp.stl", (0, 0, 1), rule=steep).overhang_area)
    513
    """

    overhang_angle: float
    bed_tolerance: float | None
    walls: bool
    angle_tolerance: float = 0.01
    bridge: float = 30
    ledge: float = 2

    def __post_init__(self) -> None:
        as_number(self.overhang_angle, "overhang_angle", 0, 90)
        as_number(self.angle_tolerance, "angle_tolerance", 0, 45)
        as_number(self.bridge, "bridge")
        as_number(self.ledge, "ledge")
        if self.bed_tolerance is not None:
            as_number(self.bed_tolerance, "bed_tolerance")


#: This rule is for filament (FDM) printers.
FDM = SupportRule(45, 0.1, False)
#: This rule is for resin (SLA) printers, which build a part wholly on supports.
RESIN = SupportRule(45, None, False)
#: This is the model of Ilinkin et al.: every facet that faces down needs support, and walls count.
STRICT = SupportRule(0, None, True)


#: These are the rules by the names that options and rows give them.
RULES = {"fdm": FDM, "resin": RESIN, "strict": STRICT}


def process_of(rule: SupportRule) -> str:
    """Return the name of the process that a rule is a variant of."""
    if rule.bed_tolerance is not None:
        return "fdm"
    return "strict" if rule.walls else "resin"


def require_rule(rule: object) -> None:
    if not isinstance(rule, SupportRule):
        raise InputError(f"rule must be a SupportRule such as wayup.FDM, not {rule!r}")


def kernel_rule(rule: SupportRule, allowance: float = 0) -> _core.SupportRule:
    """Return the rule as the kernels take it. Its `overhangs` is the one test for an overhang.

    `allowance` is added to the overhang angle.
    """
    limit = min(90, max(0, rule.overhang_angle + allowance) + rule.angle_tolerance)
    overhang_sine, wall_sine = (math.sin(math.radians(x)) for x in (limit, rule.angle_tolerance))
    return _core.SupportRule(overhang_sine, wall_sine, rule.bed_tolerance, bool(rule.walls))
