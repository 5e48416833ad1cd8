"""Names for the array types in signatures."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
"""The type of a NumPy array of floating-point numbers."""
Ints = NDArray[np.signedinteger[Any]]
"""The type of a NumPy array of integers."""
Bools = NDArray[np.bool_]
"""The type of a NumPy array of booleans."""
