"""Warnings about subjects and batches that a test ignores, and about columns that it need not."""

from collections.abc import Iterator, Sequence

from mscombo.analysis.evaluation.linear_model import LinearModel
from mscombo.analysis.evaluation.terms import Term, cell, headings, names_subjects
from mscombo.core.model.provenance import Provenance
from mscombo.core.model.study import Study
from mscombo.core.wording import command_line


def design_advice(
    model: LinearModel, study: Study, groups: Sequence[str], history: Provenance
) -> Iterator[str]:
    """What the user should know about this model of the study, for comparing these groups."""
    for place, term in enumerate(model.terms):
        if (
            model.with_terms(model.terms[: place + 1]).rank
            == model.with_terms(model.terms[:place]).rank
        ):
            yield (
                f"adjusting for {term.heading!r} changes nothing, since it is constant or follows "
                "from the other columns"
            )
    used = [term.heading for term in model.terms]
    corrected = any(each.kind == "step" and each.name == "batch" for each in history.modules)
    for heading in headings(study):
        is_batch = heading == "batch"
        if heading in used or not (is_batch or heading == "sample" or names_subjects(heading)):
            continue
        if not _links_samples(model, heading, groups):
            continue
        runs = (each for replicates in model.observed for each in replicates)
        term = Term(heading, True, {each.run: cell(each, heading) or each.run for each in runs})
        wider = model.with_terms([*model.terms, term])
        if wider.separates(groups):
            if wider.rank > model.rank and not (is_batch and corrected):
                option = command_line("--adjust", ",".join([*used, heading]))
                yield f"the test ignores the column {heading!r}; to allow for it, give {option}"
        elif is_batch:
            yield "'batch' is confounded with 'group', so a difference may be a batch effect"
        elif heading != "sample":
            yield (
                f"several samples have the same {heading!r} but count as independent, so the "
                "p-values may be too low; to average them, give them the same 'sample'"
            )


def _links_samples(model: LinearModel, heading: str, groups: Sequence[str]) -> bool:
    """Whether the column has several values, and two samples share one of them."""
    owners: dict[str, set[object]] = {}
    for runs in model.observed:
        for each in runs:
            if each.group in groups and (value := cell(each, heading)):
                owners.setdefault(value, set()).add((each.group, each.sample or each.run))
    return len(owners) > 1 and any(len(samples) > 1 for samples in owners.values())
