"""The MS1 scans of one injection."""

import dataclasses
import functools
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from mscombo.core.arrays import Floats, Ints
from mscombo.core.model.provenance import Provenance
from mscombo.core.spectra.channels import Channel, Polarity, counterparts
from mscombo.core.spectra.run_traits import estimate_traits
from mscombo.core.spectra.traits import MeasuredTraits


@dataclasses.dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run:
    """The MS1 scans of one injection, in order of time, as flat read-only arrays.

    Attributes:
        name: The name of the run.
        rt: The retention time of each scan, in seconds.
        offsets: Where each scan starts, and where the last one ends. Scan `i` holds the points
            `offsets[i]:offsets[i + 1]`.
        mz: The m/z of every point, as float64, ascending within each scan.
        intensity: The intensity of every point, as float32.
        centroided: Whether the points are centroids, as opposed to profile data.
        resolution: The resolving power m/Δm (FWHM), if it could be measured on profile peaks.
        channels: The kinds of scan that the run holds.
        scan_channel: For each scan, its position in `channels`. It is None if there is one channel.
        provenance: The file that the run came from.

    Raises:
        ValueError: The lengths of the arrays disagree, or several channels lack `scan_channel`.
    """

    name: str
    rt: Floats
    offsets: Ints
    mz: Floats
    intensity: Floats
    centroided: bool = True
    resolution: float | None = None
    channels: tuple[Channel, ...] = (Channel(),)
    scan_channel: Ints | None = None
    provenance: Provenance = dataclasses.field(default_factory=Provenance)

    def __post_init__(self) -> None:
        # One array type for every run, so that each Numba kernel compiles once.
        for name, dtype in ARRAY_TYPES.items():
            array = np.ascontiguousarray(getattr(self, name), dtype=dtype).view(np.ndarray)
            array.flags.writeable = False
            object.__setattr__(self, name, array)
        if len(self.offsets) != len(self.rt) + 1 or self.offsets[0] != 0:
            raise ValueError("offsets must start at 0 and be one longer than rt")
        if not self.offsets[-1] == len(self.mz) == len(self.intensity):
            raise ValueError("mz and intensity must both end at the last offset")
        if len(self.channels) > 1 and self.scan_channel is None:
            raise ValueError("a run with several channels needs scan_channel")

    @classmethod
    def from_scans(
        cls,
        name: str,
        scans: Iterable[tuple[float, ArrayLike, ArrayLike]],
        *,
        centroided: bool = True,
        polarity: Polarity = "unknown",
    ) -> Self:
        """Build a run from separate scans.

        Args:
            name: The name of the run.
            scans: Each scan as its time in seconds, its m/z values and its intensities. Neither the
                scans nor their points need be sorted.
            centroided: Whether the points are centroids.
            polarity: `positive`, `negative` or `unknown`.

        Returns:
            A run with one channel.
        """
        ordered = sorted(scans, key=lambda scan: scan[0])
        mzs, intensities = [np.empty(0)], [np.empty(0, np.float32)]
        for _, mz, intensity in ordered:
            order = np.argsort(mz, kind="stable")
            mzs.append(np.asarray(mz, np.float64)[order])
            intensities.append(np.asarray(intensity, np.float32)[order])
        return cls(
            name=name,
            rt=np.array([scan[0] for scan in ordered]),
            offsets=np.cumsum([len(mz) for mz in mzs]),
            mz=np.concatenate(mzs),
            intensity=np.concatenate(intensities),
            centroided=centroided,
            channels=(Channel(polarity=polarity),),
        )

    def __repr__(self) -> str:
        return f"<Run {self.name!r}: {len(self.rt)} scans, {len(self.mz)} points>"

    @property
    def polarity(self) -> Polarity | Literal["mixed"]:
        """The polarity of all channels, or `mixed`."""
        polarities = {channel.polarity for channel in self.channels}
        return polarities.pop() if len(polarities) == 1 else "mixed"

    @functools.cached_property
    def traits(self) -> MeasuredTraits:
        """Mass accuracy, peak width and noise, measured on first use in the largest channel."""
        return estimate_traits(
            centroid(max(survey(self).split_channels(), key=lambda each: len(each.mz)))
        )

    def scan(self, index: int) -> tuple[Floats, Floats]:
        """Get the points of one scan.

        Args:
            index: The scan's position, from 0.

        Returns:
            Its m/z values and its intensities.
        """
        points = slice(self.offsets[index], self.offsets[index + 1])
        return self.mz[points], self.intensity[points]

    def split_channels(self) -> "list[Run]":
        """Separate the kinds of scan.

        Returns:
            A run for each channel, in the order of `channels`.
        """
        if self.scan_channel is None or len(self.channels) == 1:
            return [self]
        return [_with_channels(self, [index]) for index in range(len(self.channels))]

    def by_channel(self, labels: Collection[str]) -> "dict[str, Run]":
        """Find the scans that belong to each of a matrix's channels.

        Args:
            labels: The labels in the matrix's column `channel`. They are those of the whole study,
                so they may differ from the labels of the run's own channels.

        Returns:
            A run of one channel for each label that this run has scans for.
        """
        parts = {part.channels[0]: part for part in self.split_channels()}
        return {label: parts[own] for label, own in counterparts(parts, labels).items()}


def _with_channels(run: Run, kept: list[int]) -> Run:
    """The run with the scans of the channels at these ascending places."""
    assert run.scan_channel is not None
    sizes, scans = np.diff(run.offsets), np.isin(run.scan_channel, kept)
    points = np.repeat(scans, sizes)
    part = dataclasses.replace(
        run,
        rt=run.rt[scans],
        offsets=np.concatenate([[0], np.cumsum(sizes[scans])]),
        mz=run.mz[points],
        intensity=run.intensity[points],
        channels=tuple(run.channels[index] for index in kept),
        scan_channel=np.searchsorted(kept, run.scan_channel[scans]) if len(kept) > 1 else None,
    )
    return with_traits(part, given_traits(run))


def survey(run: Run) -> Run:
    """The run without the scans of a second analyser, which hold the same ions less sharply."""
    kept = [index for index, channel in enumerate(run.channels) if not channel.analyser]
    return _with_channels(run, kept) if 0 < len(kept) < len(run.channels) else run


def centroid(run: Run) -> Run:
    """Replace each profile peak of a run by its apex, and measure the resolution.

    Position and height are those of a Gaussian fitted to the top of the peak, so a shoulder on its
    flank hardly moves it. Finely sampled spectra are smoothed first, and heights and widths are
    corrected for that.

    Args:
        run: The run. Zeros between its peaks may have been left out of the file.

    Returns:
        The centroided run. A run that is centroided already is returned as it is.
    """
    if run.centroided:
        return run
    from mscombo.core.spectra.centroiding import centroid_scans  # Numba is slow to import.

    centroids = dataclasses.replace(run, centroided=True, **centroid_scans(run))
    return with_traits(centroids, given_traits(run))


def channel_traits(run: Run) -> dict[str, MeasuredTraits]:
    """The traits of each channel by its label, that with most points first."""
    parts = sorted(run.split_channels(), key=lambda part: -len(part.mz))
    return {part.channels[0].label: part.traits for part in parts}


def given_traits(run: Run) -> Mapping[str, MeasuredTraits]:
    """What `with_traits` gave the run, for runs that are made from it."""
    return dict(vars(run).get("_given_traits", {}))


def with_traits(run: Run, traits: Mapping[str, MeasuredTraits]) -> Run:
    """The run with these traits, as from `channel_traits`, in place of measuring its own."""
    run, labels = dataclasses.replace(run), {channel.label for channel in run.channels}
    if own := [each for label, each in traits.items() if label in labels]:
        vars(run).update(traits=own[0], _given_traits=traits)  # Where cached properties live.
    return run


class LazyRuns(Mapping[str, Run]):
    """Runs by name, each opened anew by `load(source, name)` when it is asked for."""

    def __init__(self, sources: Mapping[str, Any], load: Callable[[Any, str], Run]) -> None:
        self._sources, self._load = sources, load

    def __getitem__(self, name: str) -> Run:
        return self._load(self._sources[name], name)

    def __contains__(self, name: object) -> bool:
        return name in self._sources

    def __iter__(self) -> Iterator[str]:
        return iter(self._sources)

    def __len__(self) -> int:
        return len(self._sources)


ARRAY_TYPES = {"rt": np.float64, "offsets": np.int64, "mz": np.float64, "intensity": np.float32}
