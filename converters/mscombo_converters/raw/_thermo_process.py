"""The program that runs Thermo's library: it saves the MS1 scans of a RAW file as a pickle."""

import pickle
import sys
from pathlib import Path

import pyopenms as oms

from mscombo_converters.raw._openms_spectra import scan_of
from mscombo_converters.raw._scan import Scan


def ms1_scans(path: str) -> list[Scan]:
    reader, experiment = oms.ThermoRawFile(), oms.MSExperiment()
    options = reader.getOptions()
    # The instrument's own centroids. The profiles of a whole run may not fit into memory.
    options.centroid = True
    options.checksum = options.instrument_methods = options.preserve_trailers = False
    reader.setOptions(options)
    reader.load(path, experiment)
    spectra = experiment.iter_spectrum_views()
    return [scan_of(spectrum, {}) for spectrum in spectra if spectrum.getMSLevel() == 1]


if __name__ == "__main__":
    raw, result = sys.argv[1:]
    scans = ms1_scans(raw)
    with Path(result).open("wb") as file:
        pickle.dump(scans, file)
