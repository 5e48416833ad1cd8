import pytest

import mscombo
from mscombo.plugins.settings import settings_by_module


def test_a_saved_workflow_loads_with_the_same_parameters(tmp_path):
    workflow = mscombo.Workflow.parse("native+openms-kd", {"openms-kd.rt_tolerance": "12.5"})
    workflow.save(tmp_path / "w.toml")
    loaded = mscombo.Workflow.load(tmp_path / "w.toml")
    assert loaded.name == "native+openms-kd"
    for module in workflow.modules:
        assert module.validate(loaded.values_for(module)) == module.validate(
            workflow.values_for(module)
        )
    assert loaded.settings["aligner.openms-kd.rt_tolerance"] == 12.5


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows_loads(tmp_path, encoding):
    text = 'detector = "native"\r\naligner = "openms-qt"\r\n'
    (tmp_path / "w.toml").write_bytes(text.encode(encoding))
    assert mscombo.Workflow.load(tmp_path / "w.toml").name == "native+openms-qt"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("format_version = 3", "format version 3"),
        ('detector = "native"', "aligner: Field required"),
        ('pipeline = "a"\ndetector = "native"', "not both"),
        ('detecter = "native"', "did you mean 'detector'"),
        ("detector = native", "not valid TOML"),
        ('detector = "native"\naligner = "nativ"', "unknown aligner 'nativ'"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, text, cause):
    (tmp_path / "w.toml").write_text(text)
    with pytest.raises(mscombo.InputError, match=f"w.toml: .*{cause}"):
        mscombo.Workflow.load(tmp_path / "w.toml")


def test_a_key_that_twin_names_share_needs_its_kind():
    class Width(mscombo.Parameters):
        width: float = mscombo.parameter(1.0, "A width.")

    detector = mscombo.detector("twin", parameters=Width)(lambda run, parameters: None)
    aligner = mscombo.aligner("twin", parameters=Width)(lambda lists, parameters: None)
    with pytest.raises(mscombo.InputError, match=r"detector\.twin\.width or aligner\.twin\.width"):
        settings_by_module({"twin.width": 2}, [detector, aligner])
    values = settings_by_module({"aligner.twin.width": 2}, [detector, aligner])
    assert values == {detector: {}, aligner: {"width": 2}}
