"""What can be chosen about a simulated study, and within which bounds."""

from typing import Self

from pydantic import Field, NonNegativeFloat, model_validator

from mscombo.plugins.parameters import Parameters

_FEWEST_SCANS_PER_PEAK = 2
_MOST_SCANS_PER_PEAK = 100
_MOST_SCANS = 100_000


class Settings(Parameters):
    """The options of `simulate`, which explains them and holds their defaults."""

    seed: int = Field(ge=0)
    levels: tuple[NonNegativeFloat, ...] = Field(min_length=2)
    replicates: int = Field(ge=2)
    background_peptides: int = Field(ge=1, le=200_000)
    spiked_peptides: int = Field(ge=1, le=200_000)
    gradient: float = Field(gt=0)
    peak_width: float = Field(gt=0)
    scan_interval: float = Field(gt=0)
    drift: float = Field(ge=0)
    mz_error_ppm: float = Field(ge=0, le=500)
    resolution: float = Field(ge=500)
    variation: float = Field(ge=0, le=2)
    noise_peaks: float = Field(ge=0, le=5000)
    detection_limit: float = Field(gt=0)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if len(set(self.levels)) < len(self.levels):
            raise ValueError("the levels must differ from each other")
        if self.drift > self.gradient / 10:
            raise ValueError("drift must be at most a tenth of gradient")
        if (
            not _FEWEST_SCANS_PER_PEAK
            <= self.peak_width / self.scan_interval
            <= _MOST_SCANS_PER_PEAK
        ):
            raise ValueError(
                f"peak_width must be {_FEWEST_SCANS_PER_PEAK} to {_MOST_SCANS_PER_PEAK} "
                "times scan_interval"
            )
        if self.duration / self.scan_interval > _MOST_SCANS:
            raise ValueError(f"gradient and scan_interval give over {_MOST_SCANS:,} scans a run")
        return self

    @property
    def margin(self) -> float:
        """The time before and after the gradient, so that no peak drifts out of the run."""
        return self.drift + 3 * self.peak_width

    @property
    def duration(self) -> float:
        return self.gradient + 2 * self.margin
