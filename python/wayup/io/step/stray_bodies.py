"""This module leaves out the bodies of a STEP file that are not the part: hidden ones, and sheets.

Open CASCADE would mesh them all. So each is struck from the representations that list it.
"""

from __future__ import annotations

import re

from ..._base.wording import counted

_SOLIDS = {"MANIFOLD_SOLID_BREP", "BREP_WITH_VOIDS", "FACETED_BREP"}
_SURFACES = "SHELL_BASED_SURFACE_MODEL"
#: These pass their invisibility on: a style to its item, and a layer or a shape to all that it has.
_PASSES_ON = re.compile(r"\w*STYLED_ITEM|PRESENTATION_LAYER_ASSIGNMENT|\w*SHAPE_REPRESENTATION")
#: This one hides a body in one place of an assembly only, so the body stays.
_IN_ONE_PLACE = "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM"
_STRING = r"'(?:[^']|'')*'"
_NAMES = "|".join([*_SOLIDS, _SURFACES, "INVISIBILITY", "OPEN_SHELL", _PASSES_ON.pattern])
_ENTITY = re.compile(rf"#(\d+)\s*=\s*({_NAMES})\s*\(((?:{_STRING}|[^';])*);")
_ITEMS = re.compile(rf"(\s*{_STRING}\s*,\s*\()([^)]*)")

#: This maps an entity's number to its type, and to the numbers that it refers to.
_Entities = dict[str, tuple[str, list[str]]]


def without_stray_bodies(content: str) -> tuple[str, list[str]]:
    """Return the file without them, and a phrase for each kind that was left out.

    A file that has nothing else stays whole.
    """
    if "INVISIBILITY" not in content and _SURFACES not in content:
        return content, []
    entities = {
        number: (kind, re.findall(r"#(\d+)", re.sub(_STRING, "", rest)))
        for number, kind, rest in _ENTITY.findall(content)
    }
    bodies = {x for x, (kind, _) in entities.items() if kind in _SOLIDS or kind == _SURFACES}
    hidden = _hidden(entities) & bodies
    if hidden == bodies:
        hidden = set()
    has_solid = any(entities[number][0] in _SOLIDS for number in bodies - hidden)
    sheets = {x for x in bodies - hidden if has_solid and _is_sheet(x, entities)}
    stray = hidden | sheets

    def struck(found: re.Match[str]) -> str:
        number, kind, rest = found.groups()
        if number in stray:
            return f"#{number}=PASSED_OVER();"
        if not (kind.endswith("REPRESENTATION") and (items := _ITEMS.match(rest))):
            return found[0]
        kept = [x for x in items[2].split(",") if x.strip().lstrip("#") not in stray]
        return f"#{number}={kind}({items[1]}{','.join(kept)}{rest[items.end() :]};"

    left_out = {"hidden solid": hidden, "loose surface": sheets}
    phrases = [f"it has {counted(len(x), noun)}, left out" for noun, x in left_out.items() if x]
    return (_ENTITY.sub(struck, content) if stray else content), phrases


def _hidden(entities: _Entities) -> set[str]:
    waiting = [x for kind, targets in entities.values() if kind == "INVISIBILITY" for x in targets]
    hidden = set()
    while waiting:
        if (number := waiting.pop()) in hidden or number not in entities:
            continue
        hidden.add(number)
        kind, targets = entities[number]
        if _PASSES_ON.fullmatch(kind) and kind != _IN_ONE_PLACE:
            # An overriding style names its item, and then the style that it overrides.
            waiting += targets[:-1] if kind == "OVER_RIDING_STYLED_ITEM" else targets
    return hidden


def _is_sheet(number: str, entities: _Entities) -> bool:
    """Some programs write a solid as a surface model, but its shell is then closed."""
    kind, shells = entities[number]
    return kind == _SURFACES and all(entities.get(x, ("",))[0] == "OPEN_SHELL" for x in shells)
