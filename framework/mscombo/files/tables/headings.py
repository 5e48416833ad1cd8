"""What a column's heading means, however it is spelt."""

import functools
import re
import unicodedata

SYNONYMS = {  # Each in order of preference, spelt as `key` gives it.
    "mz": "mz moverz masstocharge masstochargeratio monoisotopicmz mzmed precursormz",
    "rt": "rt retentiontime rettime rtime rtapex apexrt rtmed elutiontime time",
    "intensity": "intensity area peakarea abundance peakintensity volume height peakheight",
    "charge": "charge chargestate z",
    "protein": "protein proteins proteinid proteinids proteinaccession accession accessions"
    " proteingroup proteinname",
    "sequence": "sequence peptidesequence peptide",
    "mz_min": "mzmin mzstart",
    "mz_max": "mzmax mzend",
    "rt_min": "rtmin rtstart",
    "rt_max": "rtmax rtend",
    "file": "file filename rawfile datafile filepath path files",
    "run": "run runname runid",
    "sample": "sample samplename sampleid biologicalsample bioreplicate biologicalreplicate biorep",
    "group": "group condition class treatment groupname samplegroup sampleclass groups",
    "level": "level spikelevel amount spikeamount amountspiked concentration",
    "fraction": "fraction",
    "time_unit": "timeunit timeunits rtunit",
    "type": "type sampletype runtype injectiontype",
    "order": "order injectionorder runorder analyticalorder acquisitionorder injectionnumber"
    " injectionno acquisitiontime acquisitiondatetime",
    "batch": "batch batchid batchnumber batchno analyticalbatch",
    "identifications": "identifications identification identificationfile idfile ids",
    "name": "name compound compoundname analyte metabolite",
    "mz_tolerance": "mztolerance mztol masstolerance",
    "rt_tolerance": "rttolerance rttol retentiontimetolerance timetolerance",
    "row": "row",
    "origin": "origin",
    # The cells of SDRF are full of spaces, semicolons and words that could pass for headings.
    "source name": "sourcename",
    "assay name": "assayname",
    "characteristics": "characteristics",
    "factor value": "factorvalue",
}
SECONDS_IN = {
    **dict.fromkeys(["s", "sec", "secs", "second", "seconds"], 1.0),
    **dict.fromkeys(["min", "mins", "minute", "minutes"], 60.0),
    **dict.fromkeys(["h", "hr", "hour", "hours"], 3600.0),
    **dict.fromkeys(["ms", "msec", "milliseconds"], 0.001),
}
LONGEST_RUN_IN_MINUTES = 150.0
TIME_UNIT = "rt_unit"
"""A column that gives the unit of `rt`, where the heading itself must stay as it is."""

_BRACKETED = re.compile(r"(.*\S)\s*(?:\(([^()]*)\)|\[([^\[\]]*)\])", re.DOTALL)
_UNIT_WORDS = {"rt": SECONDS_IN, "rt_tolerance": SECONDS_IN, "mz_tolerance": ("ppm", "da")}
_PLAIN = {spelling: None for spellings in SYNONYMS.values() for spelling in spellings.split()}
_WITH_UNIT_WORD = {  # `rt_sec`, `Retention time in minutes`; but `rt_min` is a bound.
    spelling + link + unit: (spelling, unit)
    for name, units in _UNIT_WORDS.items()
    for spelling in SYNONYMS[name].split()
    for link in ("", "in")
    for unit in units
    if spelling + link + unit not in _PLAIN
}


def key(text: str) -> str:
    """Only the letters and digits, in lower case: `m/z` gives `mz`."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", text).casefold())


@functools.lru_cache(maxsize=1 << 14)
def parse(heading: str) -> tuple[str, str | None]:
    """The key and the unit: `RT (min)` gives `rt` and `min`."""
    if match := _BRACKETED.fullmatch(heading):
        return key(match[1]), (match[2] or match[3] or "").strip() or None
    return _WITH_UNIT_WORD.get(key(heading), (key(heading), None))


def is_known(heading: str) -> bool:
    return len(heading) < 80 and not heading[:1].isdigit() and parse(heading)[0] in _PLAIN


def matches(header: list[str], name: str) -> list[str]:
    """The headings that fit the name best: itself, else its first synonym that is there."""
    if name in header:
        return [heading for heading in header if heading == name]
    keys = [parse(heading)[0] for heading in header]
    for spelling in SYNONYMS.get(name, key(name)).split():
        if spelling in keys:
            return [heading for heading, own in zip(header, keys, strict=True) if own == spelling]
    if name == "rt" and "rtmin" in keys and "rtmax" not in keys:
        return matches(header, "rt_min")  # Alone, it is a time in minutes and not a bound.
    return []
