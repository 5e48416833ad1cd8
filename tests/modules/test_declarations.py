import re
import subprocess
import sys

import pytest

import mscombo_modules

BUILT_INS = mscombo_modules.mscombo_modules()


@pytest.mark.parametrize("module", BUILT_INS, ids=str)
def test_a_module_describes_itself_in_sentences(module):
    descriptions = [field.description for field in module.parameters.model_fields.values()]
    for text in (module.summary, *descriptions):
        assert re.fullmatch(r"[A-Z].*\.", text)
    assert re.fullmatch(
        r"(Wrapper of .*|Reimplementation of .*|mscombo's own method)\.", module.origin
    )


def test_declaring_the_modules_imports_nothing_heavy():
    script = "import sys, mscombo_modules as m; m.mscombo_modules(); print(*sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"numpy", "pandas", "numba", "scipy", "pyopenms"} & set(imported)
