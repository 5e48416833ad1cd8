"""What mzTab's metadata say about the design: samples, and study variables for the groups.

Each group is a study variable, as are the blanks and the QC runs. Each assay refers to its sample,
which states its type. mzTab-M also gets each assay's fraction, order and batch. Without a design,
all runs form one study variable.
"""

import mscombo


class Design:
    """The design's lines in the order of the assays, which are numbered from 1."""

    def __init__(self, matrix: mscombo.FeatureMatrix, study: mscombo.Study | None) -> None:
        listed = {each.run: each for each in study.injections} if study else {}
        self.lines = [listed.get(run) for run in matrix.runs]
        self.variables: dict[str, list[int]] = {}
        """The positions of the runs of each study variable. Without a design it is `undefined`."""
        self.samples: dict[tuple[str, str], int] = {}
        """The number of each sample, by its name and type."""
        compared = {run for runs in study.groups.values() for run in runs} if study else set()
        for position, line in enumerate(self.lines):
            name = "undefined"
            if line is not None:
                self.samples.setdefault(_sample(line), len(self.samples) + 1)
                name = line.group if line.run in compared else line.type
            self.variables.setdefault(name, []).append(position)

    def sample_of(self, position: int) -> str | None:
        """The reference to an assay's sample."""
        line = self.lines[position]
        return None if line is None else f"sample[{self.samples[_sample(line)]}]"

    def facts_of(self, position: int) -> dict[str, str]:
        """What is known of an assay beyond its sample."""
        line = self.lines[position]
        if line is None:
            return {}
        order = None if line.order is None else f"{line.order:.15g}"
        facts = {"fraction": line.fraction, "injection order": order, "batch": line.batch}
        return {name: value for name, value in facts.items() if value}


def _sample(line: mscombo.Injection) -> tuple[str, str]:
    return line.sample or line.run, line.type
