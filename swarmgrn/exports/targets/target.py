"""What `export --for NAME` needs to know about a target."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from arenas.inputs import kinds
from arenas.inputs.errors import InputError
from arenas.inputs.files import check_writable, write_text
from swarmgrn.exports.c99.program import Program


@dataclass(frozen=True)
class ExportTarget:
    """A platform that a controller can be exported for.

    `contents` gives the text of one file, or the texts of a folder's files by their relative paths.
    It finds the arena and the conditions in `program.scenario`.
    """

    contents: Callable[[Program], str | dict[str, str]]
    robot: str | None = None  # The preset to use if neither the user nor the run names a robot.
    suffix: str | None = None  # How the output's name must end, if it is one file.

    def write(self, program: Program, out: Path) -> None:
        """Write the files, or none if any is unwritable. Other files in a folder are left alone."""
        if self.suffix and out.suffix.lower() != self.suffix:
            raise InputError(f"{out}: the name must end in {self.suffix}")
        contents = self.contents(program)
        if isinstance(contents, str):
            texts = {out: contents}
        elif out.exists() and not out.is_dir():
            raise InputError(f"{out}: is a file; give the name of a folder")
        else:
            texts = {out / name: text for name, text in contents.items()}
        for path in texts:
            check_writable(path)
        for path, text in texts.items():
            write_text(path, text, None if path.suffix else kinds.UNKNOWN)
