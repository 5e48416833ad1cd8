import pytest

from mscombo.plugins.registry import registry


@pytest.fixture(autouse=True)
def forget_loaded_programs():
    """Configuration files register programs, which other tests' benchmarks would then run."""
    yield
    registry.cache_clear()
