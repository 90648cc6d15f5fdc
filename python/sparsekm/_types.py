"""Names for types that several modules share."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Shape: TypeAlias = tuple[int, int]

# An array-like, a masked array, a SciPy sparse array or matrix, or a Crosslinker. SciPy's types
# cannot be named here without importing it.
Costs: TypeAlias = object

# A value for each row or each column, or one for them all.
PerMember: TypeAlias = ArrayLike

# Called with a stage, the steps done in it, and its total steps.
Reporter: TypeAlias = Callable[[str, int, int], object]

# Checked options, by name. One that has its default is absent.
Request: TypeAlias = dict[str, Any]
