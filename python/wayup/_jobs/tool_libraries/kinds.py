"""This module tells the kind of a tool from the words that a library or a machinist uses."""

from __future__ import annotations

import re
from enum import Enum, auto


class ToolKind(Enum):
    FLAT = auto()
    BALL = auto()
    BULL_NOSE = auto()
    CHAMFER = auto()
    DRILL = auto()
    OTHER = auto()  #: wayup does not plan with it.


#: The first pattern that is found gives the kind. Words are apart by single spaces by then.
_PATTERNS = (
    (
        ToolKind.OTHER,
        r"thread ?(mill|cut)|^thread|\btap\b(?! drill)|taper|\bt ?slot|slot(ting)? (mill|cutter)"
        r"|slitt|\bsaw\b|dove ?tail|lollipop|^radius( mill)?$|corner round|round ?over"
        r"|reamer|boring|counter ?bore|probe|key ?seat|woodruff|edge ?finder"
        r"|\bun[cf]\b|\bnpt\b|\bbsp\b",
    ),
    (ToolKind.FLAT, r"slot ?drill"),
    (
        ToolKind.CHAMFER,
        r"chamfer|\bv ?(bit|groove|carve|cutter)|sink|\bcsk\b|\bspot|engrav|drill ?mill"
        r"|\bcent(er|re)(?! ?cut)",
    ),
    (ToolKind.DRILL, r"drill|jobber|\bdrl?\b"),
    (ToolKind.BALL, r"\bball|\bb(em|n|nem)\b"),
    (ToolKind.BULL_NOSE, r"\bbull|torus|toroid|corner rad|radius end"),
    (
        ToolKind.FLAT,
        r"flat|face|facing|end ?mill|\b[fs]?em\b|\bsq(uare)?\b|rough|finish|^mill$|fly ?cut|shell"
        r"|(up|down|center|centre) ?cut|compression|straight|spiral|flute",
    ),
)
#: A tool that goes only by a thread's size, such as M8x1.25 or 1/4-20, is a tap.
_THREAD = re.compile(r"^\s*(m\d+(\.\d+)?(\s*[x×]\s*\d(\.\d+)?)?|(#\d+|\d+/\d+)-\d\d)\s*$")
#: A name may go on to say what the tool is used for, as in "6 mm, for the ball joint".
_PURPOSE = re.compile(r"\bfor\b.*")


def kind_named(text: str, *, is_a_name: bool = False) -> ToolKind | None:
    """Return the kind that a type or a name gives, or None if it gives none.

    >>> [kind_named(text).name for text in ("slot drill", "Centre drill", "M6 tap")]
    ['FLAT', 'CHAMFER', 'OTHER']
    """
    words = " ".join(re.findall(r"[a-z]+", text.lower()))
    if is_a_name:
        words = _PURPOSE.sub("", words)
    unnamed = ToolKind.OTHER if _THREAD.search(text.lower()) else None
    return next((kind for kind, pattern in _PATTERNS if re.search(pattern, words)), unnamed)
