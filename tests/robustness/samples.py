"""A sound file for each parser, and how a user would have it read."""

import dataclasses
import functools
import gzip
import io
import re
import shutil
import zipfile
from collections.abc import Callable
from pathlib import Path
from xml.sax.saxutils import quoteattr

import openpyxl
import pandas as pd
import pyarrow.parquet as pq

import mscombo
from mscombo.analysis.quality.truth import read_truth
from mscombo.analysis.workflows.grid import read_configuration
from mscombo.files.rules.matcher import suggest
from mscombo.plugins.external.program import read_program
from tests.converters.identifications.test_identification_formats import IDXML, MZID, PEPXML
from tests.converters.raw.test_netcdf import write_andi
from tests.robustness import foreign

GOLDEN = Path(__file__).resolve().parents[1] / "golden"
SHEET = "xl/worksheets/sheet1.xml"


@dataclasses.dataclass(frozen=True)
class Sample:
    content: Callable[[Path], bytes]
    """Gets a scratch folder."""
    read: Callable[[Path], object] = mscombo.read
    pack: Callable[[bytes], bytes] = bytes
    """Makes a file of the content, where that is a part behind a checksum or compression."""

    def try_out(self, content, folder):
        (folder / "sample").write_bytes(self.pack(content))
        return self.read(folder / "sample")


def golden(name):
    return lambda _: (GOLDEN / name).read_bytes()


def text(content):
    return lambda _: content.replace("¦", "\t").encode()


def written(source, format, *, as_others_do=False):
    def content(folder):
        mscombo.write(source(), folder / "written", format)
        whole = (folder / "written").read_bytes()
        note = rb'<\w+ [^<>]*name="mscombo" value=[^<>]*/>|COM\tmscombo.*\n'
        return re.sub(note, b"", whole) if as_others_do else whole

    return content


def a_list():
    return mscombo.read(GOLDEN / "list.xml")


def a_matrix():
    return mscombo.read(GOLDEN / "matrix.xml")


def a_run():
    scans = [(rt, [100.5, 200.25], [10.0, 20.0]) for rt in (1.0, 2.0)]
    return mscombo.Run.from_scans("a", scans, polarity="positive")


@functools.cache
def workbook():
    """The parts of an xlsx file, but for the one that holds the time of day."""
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("mz", "rt", "intensity", "name"), (500.25, 600, 1e6, "x"), (800, 900, 42, True)]:
        book.active.append(row)
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "core" not in name}


def workbook_with(part, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, own in (workbook() | {part: content}).items():
            archive.writestr(zipfile.ZipInfo(name), own, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def workbook_part(part):
    return Sample(lambda _: workbook()[part], pack=functools.partial(workbook_with, part))


def parquet_header(name):
    def pack(header):
        table, file = pq.read_table(GOLDEN / name), io.BytesIO()
        pq.write_table(table.replace_schema_metadata({b"mscombo": header}), file)
        return file.getvalue()

    return Sample(lambda _: pq.read_schema(GOLDEN / name).metadata[b"mscombo"], pack=pack)


def with_formula(formula):
    quoted = quoteattr(formula.decode(errors="replace"))
    rules = (GOLDEN / "rules.xml").read_text()
    return rules.replace("<drop", f'<attribute name="result" formula={quoted}/><drop').encode()


def convert_by(path):
    rules = mscombo.Rules.load(path)
    matrix = rules.to_matrix(mscombo.read_table(GOLDEN / "tool.csv"))
    rules.towards(mscombo.Rules.load("msinspect"))
    return rules.format, rules.from_ours(matrix.rows)


def among_golden_files(read):
    def read_there(path):
        for name in ("rules.xml", "program.toml"):
            shutil.copy(GOLDEN / name, path.parent)
        return read(path)

    return read_there


def identifications(path):
    return mscombo.read_identifications(path, run="a")


def diann_parquet(folder):
    lines = [line.split("¦") for line in foreign.TABLES["diann"].splitlines()]
    pd.DataFrame(lines[1:], columns=lines[0]).to_parquet(folder / "report.parquet")
    return (folder / "report.parquet").read_bytes()


def with_data_matrix(path):
    path.with_name("dataMatrix.tsv").write_text("name\ta\nFT1\t900\n")
    return mscombo.read(path)


STORED = ["list.xml", "list.parquet", "list.tsv"]
STORED += ["matrix.xml", "matrix.parquet", "matrix.tsv", "matrix.long.tsv"]
EXCHANGED = [(a_list, "featurexml"), (a_list, "apml")]
EXCHANGED += [(a_matrix, name) for name in ("consensusxml", "apml", "mztab", "mztab-m")]

SAMPLES = {
    **{name: Sample(golden(name)) for name in STORED},
    **{f"{name} header": parquet_header(name) for name in ("list.parquet", "matrix.parquet")},
    "gzip": Sample(lambda _: gzip.compress((GOLDEN / "list.xml").read_bytes(), mtime=0)),
    "utf-16": Sample(lambda _: foreign.TABLES["typed.csv"].encode("utf-16")),
    "xlsx": Sample(lambda _: workbook_with(SHEET, workbook()[SHEET])),
    "xlsx sheet": workbook_part(SHEET),
    "xlsx index": workbook_part("xl/workbook.xml"),
    "design": Sample(golden("design.tsv"), mscombo.read_study),
    "sdrf": Sample(text(foreign.SDRF), mscombo.read_study),
    "spikes": Sample(golden("spikes.tsv"), lambda p: mscombo.read_study(GOLDEN / "design.tsv", p)),
    "truth": Sample(text(foreign.TRUTH), lambda path: read_truth(path, a_matrix())),
    "mzml": Sample(written(a_run, "mzml")),
    "mzxml": Sample(text(foreign.MZXML)),
    "mzdata": Sample(text(foreign.MZDATA)),
    "netcdf": Sample(lambda folder: write_andi(folder / "a.cdf").read_bytes()),
    "pepxml": Sample(text(PEPXML), identifications),
    "mzidentml": Sample(text(MZID), identifications),
    "idxml": Sample(text(IDXML), identifications),
    "identification table": Sample(text(foreign.IDENTIFICATIONS), identifications),
    **{
        f"{format} of {source.__name__}{' by others' * by_others}": Sample(
            written(source, format, as_others_do=by_others)
        )
        for source, format in EXCHANGED
        for by_others in (False, True)
    },
    "msstats": Sample(written(a_matrix, "msstats")),
    **{name: Sample(text(table)) for name, table in foreign.TABLES.items()},
    "diann-parquet": Sample(diann_parquet),
    "w4m": Sample(text("name¦namecustom¦mz¦rt\nFT1¦M200T300¦200.1¦300\n"), with_data_matrix),
    "rules.xml": Sample(golden("rules.xml"), convert_by),
    "formula": Sample(text(foreign.FORMULA), convert_by, with_formula),
    "suggested rules": Sample(golden("tool.csv"), lambda p: suggest(mscombo.read_table(p), "x")),
    "workflow.toml": Sample(golden("workflow.toml"), mscombo.Workflow.load),
    "config.toml": Sample(golden("config.toml"), among_golden_files(read_configuration)),
    "program.toml": Sample(golden("program.toml"), among_golden_files(read_program)),
}
