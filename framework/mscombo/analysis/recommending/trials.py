"""The data of each round, as tasks: runs that are cut to bands, and spiked if need be."""

import dataclasses
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from mscombo.analysis.measures.precision import first_of_ion
from mscombo.analysis.race.entries import Entry
from mscombo.analysis.recommending.bands import Bands, Part, cut, inside, widened, with_margins
from mscombo.analysis.scoring.relatives import relatives_of_spikes
from mscombo.analysis.scoring.spike_rows import ION_COLUMNS, NO_SPIKE, spike_of_rows
from mscombo.analysis.spiking.placement import FARTHEST_AT_LEAST
from mscombo.analysis.spiking.plan import SpikePlan, default_levels, plan_study
from mscombo.analysis.workflows import stages
from mscombo.analysis.workflows.plan import Plan
from mscombo.analysis.workflows.run_store import PlainTraits, load_run, store_changed, traits_from
from mscombo.core.model.run import Run, with_traits
from mscombo.core.model.study import Study
from mscombo.engine.task import Execute, Task, folder_of
from mscombo.plugins.dispatch import read_matrix, write
from mscombo.plugins.workflow import Workflow

_PLAN = "spikes.json"


@dataclasses.dataclass(frozen=True)
class Trial:
    """What the workflows of one round are judged on."""

    plan: Plan
    """Its study has only the spikes inside the bands."""
    part: Part
    spikes: pd.DataFrame | None
    """All the spikes, also those that reach into the bands from outside."""

    def entries(self, workflows: Sequence[Workflow]) -> list[Entry]:
        matrices = map(self._cropped, self.plan.matrices(workflows))
        return list(map(Entry, (each.name for each in workflows), matrices, workflows))

    def _cropped(self, matrix: Task) -> Task:
        if not self.part.bands:
            return matrix
        ions = None if self.spikes is None else self.spikes[ION_COLUMNS].to_dict("list")
        traits = self.plan.traits[self.plan.study.runs[0]]
        return Task(
            stage="Scoring",
            label="leaving out the margins",
            function=crop_matrix,
            inputs=[matrix],
            arguments={"bands": self.part.bands, "spikes": ions, "traits": traits},
            timed=False,
        )


def as_measured(plan: Plan, study: Study, part: Part) -> Trial:
    """The runs of `study`, which `plan` reads, with any real spikes."""
    runs, spikes = {run: plan.raw_runs[run] for run in study.runs}, study.spikes
    if part.bands:
        runs = {run: _changed(run, [read], part) for run, read in runs.items()}
        if spikes is not None:
            held = spikes[inside(part.bands, spikes["mz"].to_numpy())].reset_index(drop=True)
            study = dataclasses.replace(study, spikes=held)
    return Trial(plan.on_runs(study, runs), part, spikes)


def spiked(
    plan: Plan, study: Study, parts: Sequence[Part], seed: int, execute: Execute
) -> list[Trial]:
    """Each part gets spikes of its own, so that luck in one round is no help in the next.

    A part without donors is left out, unless it is the last.
    """
    traits = {run: plan.traits[run] for run in study.runs}
    tasks = [
        Task(
            stage="Spiking",
            label="choosing the spikes",
            function=choose_spikes,
            inputs=[plan.raw_runs[run] for run in study.runs],
            arguments={
                "study": stages.study_as_argument(study),
                "source": Path(study.source).name,
                "traits": traits,
                "bands": part.bands,
                "seed": seed,
            },
            share=0,
            timed=False,
        )
        for part in parts
    ]
    trials = []
    # The largest first, so that the others are done beside it.
    for part, task, outcome in zip(parts, tasks, execute(tasks[::-1])[::-1], strict=True):
        if outcome.status == "skipped" and part is not parts[-1]:
            continue
        chosen = SpikePlan.from_json((folder_of(outcome) / _PLAN).read_bytes())
        lines = tuple(chosen.regrouped(each, at) for at, each in enumerate(study.injections))
        runs = {
            run: _changed(run, [plan.raw_runs[run], task], part, index=at, traits=traits[run])
            for at, run in enumerate(study.runs)
        }
        new = Study(lines, chosen.table, study.source)
        trials.append(Trial(plan.on_runs(new, runs), part, chosen.table))
    return trials


def _changed(run: str, inputs: Sequence[Task], part: Part, **spiking: object) -> Task:
    return Task(
        stage="Spiking" if spiking else "Cutting",
        label=f"preparing {run}",
        function=spike_run if spiking else cut_run,
        inputs=inputs,
        arguments={"bands": part.bands, **spiking},
        share=part.share,
        timed=False,
    )


# The rest runs in the workers.


def cut_run(folder: Path, inputs: Sequence[Path], *, bands: Bands) -> None:
    store_changed(inputs[0], folder, functools.partial(cut, bands=with_margins(bands)))


def choose_spikes(
    folder: Path,
    inputs: Sequence[Path],
    *,
    study: stages.Values,
    source: str,
    traits: Mapping[str, PlainTraits],
    bands: Bands,
    seed: int,
) -> None:
    design = dataclasses.replace(stages.study_from(study), source=source)
    runs = (
        cut(load_run(each, run, traits=traits[run]), with_margins(_donors_bands(bands)))
        for run, each in zip(design.runs, inputs, strict=True)
    )
    plan = plan_study(
        design,
        runs,
        default_levels(len(inputs)),
        ions=None,
        seed=seed,
        donors_at=functools.partial(inside, _donors_bands(bands)) if bands else None,
        spikes_at=functools.partial(inside, bands),
    )
    (folder / _PLAN).write_text(plan.to_json(), encoding="utf-8")


def spike_run(
    folder: Path, inputs: Sequence[Path], *, bands: Bands, index: int, traits: PlainTraits
) -> None:
    plan = SpikePlan.from_json((inputs[1] / _PLAN).read_bytes())

    def change(run: Run) -> Run:
        near = cut(with_traits(run, traits_from(traits)), with_margins(_donors_bands(bands)))
        return cut(plan.added_to(near, index), with_margins(bands))

    store_changed(inputs[0], folder, change, profile=False)


def _donors_bands(bands: Bands) -> Bands:
    return widened(bands, FARTHEST_AT_LEAST)


def crop_matrix(
    folder: Path,
    inputs: Sequence[Path],
    *,
    bands: Bands,
    spikes: stages.Values | None,
    traits: PlainTraits,
) -> None:
    """Keep the ions that start inside the bands. Each keeps or loses all its rows together.

    Else a detector that reports every isotope would be credited with the ions below a band.
    """
    matrix = read_matrix(inputs[0] / stages.MATRIX, "parquet")
    height = pd.DataFrame(matrix.linear_intensity).median().to_numpy()
    first = first_of_ion(matrix.rows, height, next(iter(traits_from(traits).values())))
    kept = inside(bands, matrix.rows["mz"].to_numpy()[first])
    if spikes is not None:
        ions = pd.DataFrame(spikes)
        held = inside(bands, ions["mz"].to_numpy())
        if not held.all():
            of_others = spike_of_rows(matrix, ions[~held])
            kept &= (of_others == NO_SPIKE) & ~relatives_of_spikes(matrix, ions[~held], of_others)
        kept |= spike_of_rows(matrix, ions[held]) != NO_SPIKE
    write(matrix.select_rows(kept), folder / stages.MATRIX)
