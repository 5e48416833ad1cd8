"""The competitors of a benchmark, from their tasks to their lines in the ranking."""

import dataclasses
import itertools
import re
from collections.abc import Sequence
from pathlib import Path

from mscombo.analysis.measures.measuring import Measures
from mscombo.analysis.race.results import varied_leaders
from mscombo.analysis.race.verdict import ranked
from mscombo.analysis.race.workflow_result import WorkflowResult
from mscombo.analysis.scoring.results import Score
from mscombo.analysis.workflows import stages
from mscombo.core.errors import InputError
from mscombo.core.model.provenance import Provenance
from mscombo.engine.task import Outcome, Task
from mscombo.plugins.workflow import Workflow

_LEADERS_UNITED = 3

Files = dict[str, Path | str]
"""By path in a benchmark's folder, a file of the cache or a text."""


@dataclasses.dataclass(frozen=True)
class Entry:
    """A workflow, a finished matrix or a union, with the task that gives its matrix."""

    name: str
    matrix: Task
    workflow: Workflow | None = None
    union_of: tuple[str, ...] = ()

    @property
    def stem(self) -> str:
        return re.sub(r"[^\w+-]+", "_", self.name).rstrip("_")[:200] or "_"


def check_names(entries: Sequence[Entry]) -> None:
    taken: dict[str, Entry] = {}
    for entry in entries:
        if (other := taken.setdefault(entry.stem.casefold(), entry)) is not entry:
            raise InputError(f"the names {other.name!r} and {entry.name!r} are too alike")


def union_entries(entries: Sequence[Entry], results: Sequence[WorkflowResult]) -> list[Entry]:
    """Every union of three leaders."""
    leaders = [each.name for each in varied_leaders(ranked(results), _LEADERS_UNITED)]
    matrices = {entry.name: entry.matrix for entry in entries}
    return [
        Entry(
            f"union({', '.join(names)})",
            Task(
                stage="Merging",
                label="merging",
                function=stages.unite_matrices,
                inputs=[matrices[name] for name in names],
                arguments={"names": names},
            ),
            union_of=names,
        )
        for size in range(2, len(leaders) + 1)
        for names in itertools.combinations(leaders, size)
    ]


def collect(entry: Entry, matrix: Outcome, scored: Outcome, files: Files) -> WorkflowResult:
    """The entry's result. Its matrix or log is added to `files`."""
    result = WorkflowResult(
        name=entry.name,
        workflow=entry.workflow,
        union_of=entry.union_of,
        status=scored.status,
        reason=" ".join(scored.reason.split()),
    )
    if scored.status == "skipped":
        return result
    if scored.status == "failed":
        log = f"logs/{entry.stem}.log"
        files[log] = f"{scored.reason}\n\n{scored.log}"
        return dataclasses.replace(result, log=log)
    assert matrix.folder and scored.folder
    score = scored.folder / stages.SCORE
    copy = f"matrices/{entry.stem}.parquet"
    files[copy] = matrix.folder / stages.MATRIX
    return dataclasses.replace(
        result,
        score=Score.model_validate_json(score.read_bytes()) if score.exists() else None,
        measures=Measures.model_validate_json((scored.folder / stages.MEASURES).read_bytes()),
        seconds=matrix.seconds if entry.workflow or entry.union_of else None,
        matrix=copy,
        provenance=Provenance.model_validate_json((scored.folder / stages.PROVENANCE).read_bytes()),
    )
