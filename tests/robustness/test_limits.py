"""Each limit in docs/files.md refuses a small hostile file within 2 GiB and a minute."""

import base64
import functools
import gzip
import io
import json
import re
import subprocess
import sys
import zlib

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.robustness import foreign, samples
from tests.robustness.samples import GOLDEN, SHEET

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's limit on memory")

READER = """
import json, os, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"
resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
import mscombo
for path in sys.argv[1:]:
    read = {"rules": mscombo.Rules.load, "toml": mscombo.Workflow.load}
    try:
        answer = repr(read.get(path.rpartition(".")[2], mscombo.read)(path))
    except (mscombo.InputError, MemoryError) as error:
        answer = repr(error)
    print(json.dumps([os.path.basename(path), answer[:1000]]), flush=True)
"""
MIB = 1 << 20
LIST = (GOLDEN / "list.xml").read_bytes()
RULES = (GOLDEN / "rules.xml").read_bytes()


def gzip_of_3_gib(start, repeated):
    return gzip.compress(start) + gzip.compress(repeated * (MIB // len(repeated))) * 3072


@functools.cache
def zeros(mebibytes):
    """As zlib in base64. After a full flush, each further block has the same bytes."""
    packer = zlib.compressobj()
    first, block = (packer.compress(bytes(MIB)) + packer.flush(zlib.Z_FULL_FLUSH) for _ in range(2))
    checksum = ((mebibytes * MIB % 65521) << 16 | 1).to_bytes(4)
    return base64.b64encode(first + block * (mebibytes - 1) + packer.flush()[:-4] + checksum)


def mzml(folder, mebibytes, copies):
    text = samples.written(samples.a_run, "mzml")(folder)
    text = re.sub(rb"(?<=<binary>)[^<]+", zeros(mebibytes), text)
    text = text.replace(b'1000521" name="32', b'1000523" name="64')
    text = text.replace(b'ArrayLength="2"', b'ArrayLength="%d"' % (mebibytes * MIB // 8))
    return re.sub(rb"(?s)<spectrum .*</spectrum>", lambda found: found[0] * copies, text)


def parquet(_):
    schema, file = pq.read_schema(GOLDEN / "list.parquet"), io.BytesIO()
    block = pa.table({"feature.mz": pa.nulls(4 * MIB, pa.float64())}, metadata=schema.metadata)
    with pq.ParquetWriter(file, block.schema) as writer:
        for _ in range(8):
            writer.write_table(block)
    return file.getvalue()


def sheet(old, new):
    return samples.workbook_with(SHEET, samples.workbook()[SHEET].replace(old, new))


UNPACKS = "unpacks to over 250 times"
CASES = {
    "deep.xml": (lambda _: LIST.replace(b"<traits", b"<a>" * MIB + b"<traits"), "nests over 256"),
    "text.xml": (lambda _: LIST.replace(b"<traits", b"x" * 11 * MIB + b"<traits"), "over 10 MB"),
    "value.xml": (lambda _: LIST.replace(b"plain", b"x" * 11 * MIB), "over 10 MB"),
    "prolog.xml": (lambda _: b"<?" * MIB, "in no format"),
    "entities.xml": (
        lambda _: LIST.replace(b"<FeatureList", b'<!DOCTYPE a [<!ENTITY b "c">]><FeatureList'),
        "DOCTYPE",
    ),
    "table.gz": (lambda _: gzip_of_3_gib(b"mz\trt\tintensity\n", b"1\t2\t3\n"), UNPACKS),
    "xml.gz": (lambda _: gzip_of_3_gib(b"<featureMap>", b"<a/>" + b" " * 252), UNPACKS),
    "mzml.gz": (lambda _: gzip_of_3_gib(b"<mzML>", b" "), UNPACKS),
    "mztab.gz": (lambda _: gzip_of_3_gib(b"MTD\t", b"x"), UNPACKS),
    "large.xlsx": (lambda _: sheet(b"<sheetData>", b"<sheetData>" + b" " * 70 * MIB), UNPACKS),
    "long.xlsx": (lambda _: sheet(b'row r="3"', b'row r="4000000000"'), "1,048,576 rows"),
    "one array.mzML": (lambda folder: mzml(folder, 2048, 1), UNPACKS),
    "many arrays.mzML": (lambda folder: mzml(folder, 16, 8), UNPACKS),
    "array.mzXML": (lambda _: re.sub(rb"eJ[^<]+", zeros(3072), foreign.MZXML.encode()), UNPACKS),
    "gaps.parquet": (parquet, "unpacks to over 2500 times"),
    "cell.tsv": (lambda _: b"mz,rt,intensity\n1,2,3\n4\n5,6," + b"7" * MIB, "field limit"),
    "long.rules": (lambda _: samples.with_formula(b"1+" * 250 + b"1"), "500 characters"),
    "deep.rules": (lambda _: samples.with_formula(b"-" * 400 + b"1"), "more than 24 deep"),
    "large.rules": (lambda _: RULES + b" " * MIB, "under 256 KiB"),
    "large.toml": (lambda _: b"#" * (MIB + 1), "over 1 MiB"),
    "deep.toml": (lambda _: b"a = " + b"[" * 100_000, "nests too deep"),
    "key.toml": (lambda _: b"a." * 400_000 + b"a = 1", "over 32 parts"),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    """One process reads them all, as starting it takes longer than they do."""
    folder = tmp_path_factory.mktemp("limits")
    for name, (content, _) in CASES.items():
        (folder / name).write_bytes(content(folder))
    command = [sys.executable, "-c", READER, *(folder / name for name in CASES)]
    finished = subprocess.run(command, capture_output=True, text=True)
    found = dict(map(json.loads, finished.stdout.splitlines()))
    return dict.fromkeys(CASES, f"exit {finished.returncode}: {finished.stderr[-1000:]}") | found


@pytest.mark.parametrize("name", CASES)
def test_the_limit_is_named(answers, name):
    assert re.match(rf"InputError.*{name}: .*{CASES[name][1]}", answers[name]), answers[name]
