"""This runs a command on the meshes of one file. It reads and writes nothing itself."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from .._base.notes import Note, without_repeats
from .._base.types import Floats, Row
from .._mesh.load import joined
from .._mesh.mesh import Mesh
from .._project.writing import encode_posed, require_on_the_bed
from .commands import COMMANDS
from .each import answer_each
from .options import Answer, Options
from .orient import OrientOptions
from .scaling import scaled
from .setups import SetupsOptions


@dataclass(eq=False, repr=False)
class Outcome:
    """This is all that a job gives for one part.

    Attributes:
        mesh: The mesh that was measured. For files that make one part, it is all of them joined.
        repairs: What was repaired in this part's own file.
        label: What to add to the name of a file that is for this part alone.
        files: The label and the content of each posed file.
    """

    options: Options
    mesh: Mesh
    answer: Answer
    notes: tuple[Note, ...]
    repairs: tuple[Note, ...]
    label: str = ""
    files: list[tuple[str, bytes]] = field(default_factory=list)

    def fields(self) -> Row:
        """Return the values for its row. This works out all that the result left until later."""
        return dict(self.answer.result.to_dict()) | self.answer.added

    def add_file(self, label: str, suffix: str, meshes: list[Mesh], motions: list[Floats]) -> None:
        content, notes = encode_posed(f"output{suffix}", meshes, motions)
        self.files.append((label, content))
        self.notes = without_repeats([*self.notes, *notes])


def run(options: Options, meshes: list[Mesh], suffixes: Sequence[str] = ()) -> list[Outcome]:
    """Return an outcome for each mesh.

    The meshes are the parts of one file or, with `options.together`, the files of one part. Posed
    files are made if `suffixes` gives a format for each mesh.
    """
    added: Row = {}
    options = options.for_file(meshes[0])
    if options.scale:
        meshes, added["scale"] = scaled(meshes, options.scale)
    measured = [joined(meshes)] * len(meshes) if options.together else meshes
    answers = _answers(options, measured, is_written=bool(suffixes))

    outcomes = []
    for number, (mesh, whole, answer) in enumerate(zip(meshes, measured, answers, strict=True), 1):
        label = f"-part{number}" if len(meshes) > 1 and not options.together else ""
        answer = replace(answer, added=answer.added | added)
        notes = (*options.notes, *answer.notes)
        # A copy takes the pose that was picked for its leader, and has no others to pick from.
        picked: Row = {"pick": answer.added["pick"]} if "pick" in answer.added else {}
        own = replace(options, **picked) if picked else options
        outcomes.append(Outcome(own, whole, answer, notes, mesh.repairs, label))

    if suffixes and options.each:
        outcomes[-1].add_file("", suffixes[0], meshes, [x.motions[0] for x in answers])
    elif suffixes:
        for outcome, mesh, suffix in zip(outcomes, meshes, suffixes, strict=True):
            _add_files(outcome, mesh, suffix)
    return outcomes


def _answers(options: Options, meshes: list[Mesh], *, is_written: bool) -> list[Answer]:
    if options.each:
        assert isinstance(options, OrientOptions)
        return answer_each(options, meshes)
    if options.together:
        answer = options.answer(meshes[0], is_written=is_written)
        # That the objects are one part is just what the user asked for.
        notes = tuple(note for note in answer.notes if note.code != "several-objects")
        return [replace(answer, notes=notes)] * len(meshes)
    return [options.answer(mesh, is_written=is_written) for mesh in meshes]


def _add_files(outcome: Outcome, mesh: Mesh, suffix: str) -> None:
    options = outcome.options
    for number, motion in enumerate(outcome.answer.motions, 1):
        if COMMANDS[options.command].prints and not options.together:
            require_on_the_bed(mesh, motion)
        setup = f"-setup{number}" if isinstance(options, SetupsOptions) else ""
        outcome.add_file(outcome.label + setup, suffix, [mesh], [motion])
