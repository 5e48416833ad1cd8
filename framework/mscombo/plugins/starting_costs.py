"""What tasks cost, roughly, until a machine has measured them itself."""

from typing import NamedTuple


class Rates(NamedTuple):
    """For each gigabyte of stored runs behind a task, or of the file that it reads."""

    seconds: float
    gigabytes: float


DEFAULT = Rates(20, 3)

# By the task's function and module, or by its function alone.
RATES = {
    "read_raw": Rates(30, 4),
    "pool_traits": Rates(0.1, 0.1),
    "detect_features": Rates(400, 20),
    "detect_features native": Rates(50, 8),
    "detect_features openms-biosaur2": Rates(800, 25),
    "detect_features openms-centroided": Rates(5000, 20),
    "detect_features openms-metabo": Rates(400, 20),
}

WEIGHTS = {"read_features": 30.0, "read_finished_matrix": 100.0}
"""The bytes of stored runs that a byte stands for, by the function that has read it."""
