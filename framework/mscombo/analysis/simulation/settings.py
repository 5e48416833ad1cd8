"""What can be chosen about a simulated study, and within which bounds."""

from typing import Self

from pydantic import Field, NonNegativeFloat, model_validator

from mscombo.plugins.parameters import Parameters

_FEWEST_SCANS_PER_PEAK = 2
_MOST_SCANS_PER_PEAK = 100
_MOST_SCANS = 100_000
_MOST_BACKGROUND_POINTS = 20_000_000
_LEAST_DYNAMIC_RANGE = 10


class Settings(Parameters):
    """The options of `simulate`, which explains them and holds their defaults.

    Those with a default here are off at that value, and then stay out of the manifest.
    """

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
    background_ions: int = Field(0, ge=0, le=20_000)
    mz_grid_ppm: float = Field(0.0, ge=0, le=500)
    mz_grid_at: float = Field(400.0, gt=0)
    weak_mz_error_ppm: float = Field(0.0, ge=0, le=500)
    suppression: float = Field(0.0, ge=0, lt=1)
    saturation: float = Field(0.0, ge=0)
    adducts: float = Field(0.0, ge=0, le=1)
    replicate_set: int = Field(0, ge=0)
    batches: int = Field(1, ge=1)
    qc_runs: int = Field(0, ge=0, le=1000)
    blanks: int = Field(0, ge=0, le=1000)
    signal_drift: float = Field(0.0, ge=0, le=2)
    batch_effect: float = Field(0.0, ge=0, le=2)
    contaminants: float = Field(0.0, ge=0, le=1)

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if len(set(self.levels)) < len(self.levels):
            raise ValueError("the levels must differ from each other")
        if self.batches > self.replicates:
            raise ValueError("every batch holds every group, so batches must be at most replicates")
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
        if self.background_ions * self.duration / self.scan_interval > _MOST_BACKGROUND_POINTS:
            raise ValueError(
                f"background_ions times the scans of a run is over {_MOST_BACKGROUND_POINTS:,}"
            )
        if 0 < self.saturation < _LEAST_DYNAMIC_RANGE * self.detection_limit:
            raise ValueError(
                f"saturation must be 0, or at least {_LEAST_DYNAMIC_RANGE} times detection_limit"
            )
        return self

    @property
    def has_sequence(self) -> bool:
        return bool(self.batches > 1 or self.qc_runs or self.blanks or self.signal_drift)

    @property
    def margin(self) -> float:
        """The time before and after the gradient, so that no peak drifts out of the run."""
        return self.drift + 3 * self.peak_width

    @property
    def duration(self) -> float:
        return self.gradient + 2 * self.margin
