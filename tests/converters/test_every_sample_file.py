"""Each sample file is read by the format made for it, or refused for a stated reason."""

import pytest

import mscombo
from mscombo.plugins.dispatch import open_source, read_content, recognise

REFUSED = {
    "formats/ids/test.prot.xml": "<protein_summary> is in no format",
    "formats/mzData/MSMSpos_Challenge0.mzData": "holds no MS1 scans",
    "formats/mzData/test.mzData": "MS1 scans are all empty",
    "formats/openms/test.trafoXML": "<TrafoXML> is in no format",
    "formats/xsd/apml_v2.0.xsd": "<schema> is in no format",
}


@pytest.mark.parametrize("folder", ["formats", "exports"])
def test_every_file_is_read_by_a_specific_format_or_refused(data, folder, subtests):
    paths = sorted(path for path in (data / folder).rglob("*") if path.is_file())
    assert paths
    for path in paths:
        name = path.relative_to(data).as_posix()
        with subtests.test(name):
            if name in REFUSED:
                with pytest.raises(mscombo.InputError, match=REFUSED[name]):
                    mscombo.read(path)
            else:
                assert not recognise(open_source(path)).generic
                content = read_content(path, None)
                assert len(content.mz if isinstance(content, mscombo.Run) else content)
