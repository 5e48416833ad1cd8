import pytest

import mscombo


@pytest.mark.parametrize("kind", ["detector", "aligner"])
def test_conforms(kind):
    assert mscombo.check_module(mscombo.get_module(kind, "pastaq")) == []
