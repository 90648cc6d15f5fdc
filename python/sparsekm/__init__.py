"""Exact linear assignment, for dense, sparse and point-cloud costs.

`linear_sum_assignment`, `min_weight_full_bipartite_matching` and `lap.lapjv` stand in for the
functions of those names in SciPy and ``lap``. `solve` has every option, and returns an `Assignment`
that can prove itself optimal.

>>> import sparsekm
>>> sparsekm.solve([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
Assignment(pairs=3, shape=(3, 3), total=5, optimal=True)
"""

from . import lap
from ._api.batch import solve_batch
from ._api.config import show_config
from ._api.drop_ins import linear_sum_assignment, min_weight_full_bipartite_matching
from ._api.points import solve_points
from ._api.ranking import solve_bottleneck, solve_k_best
from ._api.solve import solve
from ._assignment import Assignment
from ._core import VERSION as _VERSION
from ._crosslinker import Crosslinker
from ._errors import InfeasibleError

__version__: str = _VERSION

__all__ = [
    "Assignment",
    "Crosslinker",
    "InfeasibleError",
    "lap",
    "linear_sum_assignment",
    "min_weight_full_bipartite_matching",
    "show_config",
    "solve",
    "solve_batch",
    "solve_bottleneck",
    "solve_k_best",
    "solve_points",
]
