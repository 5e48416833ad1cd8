"""Galaxy's names for the files that mscombo reads and writes. All are built into Galaxy.

Release 0.1 wrote the datatypes of templates/config/datatypes_conf.xml. They are subclasses of
`xml`, so an input that takes `xml` takes them too, without naming them.
"""

# Galaxy sniffs odd tables as `txt`.
TABLES = ("tabular", "tsv", "csv", "xlsx", "txt")
RAW = ("mzml", "mzxml", "mzdata", "netcdf", "thermo.raw")
LISTS = ("featurexml", "xml", "parquet", "mztab", "mztab2", *TABLES)
MATRICES = ("consensusxml", "xml", "parquet", "mztab", "mztab2", *TABLES)
FEATURES = tuple(dict.fromkeys((*LISTS, *MATRICES)))
SEARCHES = ("pepxml", "mzid", "idxml", "xml", *TABLES)
WORKFLOWS = ("toml", "txt")
HOLDING = {
    "table": TABLES,
    "raw": RAW,
    "features": FEATURES,
    "matrix": MATRICES,
    "searches": SEARCHES,
    "any": (*FEATURES, *RAW),
}
"""By what an option says that its file holds."""

_BY_FORMAT = {
    "apml": "xml",
    "consensusxml": "consensusxml",
    "csv": "csv",
    "featurexml": "featurexml",
    "long-tsv": "tabular",
    "msinspect": "tabular",
    "msstats": "csv",
    "mzmine": "csv",
    "mzml": "mzml",
    "mztab": "mztab",
    "mztab-m": "mztab2",
    "mztab-peptides": "mztab",
    "mztab-proteins": "mztab",
    "mztab-small-molecules": "mztab",
    "parquet": "parquet",
    "tsv": "tabular",
    "w4m-samples": "tabular",
    "xml": "xml",
}


def datatype_of(format: str) -> str:
    """What Galaxy should call a file in one of mscombo's formats. A plugin's is just `data`."""
    return _BY_FORMAT.get(format, "data")
