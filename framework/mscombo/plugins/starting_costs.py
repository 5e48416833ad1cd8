"""What tasks cost, roughly, until a machine has measured them itself."""

from typing import NamedTuple


class Rates(NamedTuple):
    """For each gigabyte of stored runs behind a task, or of the file that it reads."""

    seconds: float
    gigabytes: float


DEFAULT = Rates(20, 3)

# By the task's function and module, or by its function alone. Most are from
# benchmarks/task_costs.py. A million centroids take 12 MB.
RATES = {
    "read_raw": Rates(30, 2),
    "pool_traits": Rates(0.1, 0),
    "cut_run": Rates(2, 1),
    "choose_spikes": Rates(25, 1),
    "spike_run": Rates(5, 3),
    "crop_matrix": Rates(3, 1),
    "detect_features": Rates(300, 15),
    "detect_features mzmine": Rates(25, 4),
    "detect_features native": Rates(50, 4),
    "detect_features nm-rules": Rates(25, 4),
    "detect_features openms-biosaur2": Rates(800, 25),
    "detect_features openms-centroided": Rates(5000, 20),
    "detect_features openms-metabo": Rates(450, 18),
    "detect_features superhirn": Rates(15, 4),
    "identify_features": Rates(10, 1),
    "align_lists": Rates(15, 1),
    "align_lists native": Rates(20, 1),
    "align_lists openms-kd": Rates(45, 2),
    "align_lists openms-qt": Rates(45, 2),
    "run_pipeline": Rates(300, 5),
    "process_matrix": Rates(10, 1),
    "process_matrix consensus": Rates(2, 1),
    "process_matrix knn": Rates(90, 2),
    "process_matrix median": Rates(5, 1),
    "process_matrix openms-requantify": Rates(2000, 8),
    "process_matrix requantify": Rates(120, 3),
    "judge_matrix": Rates(5, 1),
    "score_matrix": Rates(2, 1),
}

WEIGHTS = {"read_features": 30.0, "read_finished_matrix": 100.0}
"""The bytes of stored runs that a byte stands for, by the function that has read it."""
