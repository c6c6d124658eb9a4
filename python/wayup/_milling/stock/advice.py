"""This module words what a machinist should know of a plan from stock."""

from __future__ import annotations

from collections.abc import Iterator

from ..._base.notes import Note
from ..._base.types import Floats
from ..._base.wording import rough_direction
from ..part.job import SQUARE_COSINE
from ..schedule import Clamping
from .beam import FLEXIBLE, MOST_DEFLECTION
from .raw_holds import OnRaw
from .replay import Fault
from .request import Request
from .sides import CHUCK

#: A given stock with this many mm to spare beside the part, or on the held side, should be cut
#: down.
_OVERSIZE, _LONG_STUB = 40, 80

OUT_OF_HOLD = Note(
    "workholding",
    "A tool could reach some of what is left, but no sound hold was found for that: it may need a "
    "fixture of its own.",
)


def advice_on(
    request: Request,
    first: OnRaw,
    spare: Floats,
    clampings: list[Clamping],
    faults: list[Fault],
    *,
    parted: list[Floats],
    is_left_sawn: bool,
) -> Iterator[Note]:
    """`spare` has the mm by which the stock is larger than the part, along each of its axes.

    `parted` has the ends that are parted off.
    """
    for turn, cause, _ in faults[:1]:
        yield Note("unholdable", f"This plan cannot be run: in setup {turn + 1}, {cause}.")
    for number, clamping in enumerate(clampings, 1):
        if clamping.staging and FLEXIBLE < (bend := clamping.staging.deflection) <= MOST_DEFLECTION:
            text = f"In setup {number} the work bends {bend:g} mm under 100 N, so take light cuts."
            yield Note("flexible", text)

    is_along = abs(first.raw.frame @ first.held) > SQUARE_COSINE
    is_too_long = spare[is_along].max() > _LONG_STUB and first.holding != CHUCK
    is_oversize = is_too_long or spare[~is_along].max() > _OVERSIZE
    if request.size is not None and is_oversize:
        yield Note("stock", "The stock is much larger than the part: saw or rough it down first.")
    if len(clampings) > 1 and first.level < first.side.extreme and first.raw.round_axis < 0:
        text = "The stock has no room for a carrier: a thicker block may need fewer setups."
        yield Note("stock", text)
    if parted:
        ends = "both of its ends are" if parted[1:] else f"its {rough_direction(parted[0])} end is"
        yield Note("stock", f"The part is parted off to length, so {ends} left as sawn.")
    elif is_left_sawn:
        yield Note("stock", "No setup cuts the carrier off: saw it off after the first.")
