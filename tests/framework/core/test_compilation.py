import subprocess
import sys

CALLER = """
import mscombo
from callee import value

@mscombo.kernel
def doubled():
    return 2 * value()

print(doubled(), sum(doubled.stats.cache_hits.values()))
"""


def test_a_kernel_is_cached_until_one_that_it_calls_from_another_file_changes(tmp_path):
    def result_and_hits():
        command = [sys.executable, "-B", "-m", "caller"]
        return subprocess.check_output(command, cwd=tmp_path, text=True).split()

    callee = "import mscombo\n@mscombo.kernel\ndef value():\n    return {}\n"
    (tmp_path / "caller.py").write_text(CALLER)
    (tmp_path / "callee.py").write_text(callee.format(1))
    assert result_and_hits() == ["2", "0"]
    assert result_and_hits() == ["2", "1"]
    (tmp_path / "callee.py").write_text(callee.format(10))
    assert result_and_hits() == ["20", "0"]
