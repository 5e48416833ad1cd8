"""Galaxy's names for the files that mscombo reads and writes."""

LIST, MATRIX = "mscombo.featurelist", "mscombo.featurematrix"

# Galaxy sniffs an uploaded FeatureList or APML file as plain `xml`, and odd tables as `txt`.
TABLES = ("tabular", "tsv", "csv", "xlsx", "txt")
RAW = ("mzml", "mzxml", "mzdata", "netcdf", "thermo.raw")
LISTS = (LIST, "featurexml", "xml", "parquet", "mztab", "mztab2", *TABLES)
MATRICES = (MATRIX, "consensusxml", "xml", "parquet", "mztab", "mztab2", *TABLES)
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
}


def datatype_of(format: str, content: str) -> str:
    """What Galaxy should call a file in one of mscombo's formats. A plugin's is just `data`."""
    if format == "xml":
        return LIST if content == "list" else MATRIX
    return _BY_FORMAT.get(format, "data")
