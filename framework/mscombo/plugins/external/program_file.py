"""A program's declaration, together with the files that it refers to."""

import dataclasses
import shutil
from pathlib import Path

from mscombo.core.errors import InputError
from mscombo.files.format import Format
from mscombo.files.rules.rules import Rules
from mscombo.plugins.external.declaration import Declaration, FileSection, placeholders
from mscombo.plugins.registry import get_format


@dataclasses.dataclass(frozen=True)
class ProgramFile:
    """A declaration, and the file that its relative paths start from."""

    declaration: Declaration
    path: Path

    def __str__(self) -> str:
        return f"{self.declaration.kind} {self.declaration.name}"

    @property
    def here(self) -> Path:
        return self.path.parent

    @property
    def program(self) -> str:
        """A name to look up on the PATH, or an absolute path."""
        named = self.declaration.command[0].format(here=self.here)
        return named if Path(named).name == named else str(self.here / named)

    def executable(self, error: type[InputError] = InputError) -> str:
        """The program's absolute path, or this error with the advice on how to get it."""
        if found := shutil.which(self.program):
            return str(Path(found).absolute())
        fault = "is not executable" if Path(self.program).is_file() else "was not found"
        advice = self.declaration.install or f"install it, or mend `command` in {self.path}"
        raise error(f"{self}: the program {self.program} {fault}; {advice}")

    def format_of(self, section: FileSection) -> Format | None:
        if section.rules:
            return Rules.load(self.here / section.rules).format
        return get_format(section.format) if section.format else None

    def files(self) -> list[Path]:
        """The files that decide the result: the program, the rules and what `{here}` leads to."""
        beside = [
            self.here / argument.partition("{here}")[2].lstrip("/")
            for argument in self.declaration.command[1:]
            if placeholders(argument) == ["here"]
        ]
        sections = (self.declaration.input, self.declaration.output)
        rules = [self.here / each.rules for each in sections if each.rules]
        named = [shutil.which(self.program), *rules, *beside]
        return [Path(each) for each in named if each and Path(each).is_file()]
