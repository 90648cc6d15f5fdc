"""Matching two clouds of points."""

import math
import time
from typing import Literal, Unpack

from numpy.typing import ArrayLike

from .. import _core
from .._assignment import Assignment
from .._inputs.clouds import Clouds, all_costs, make_clouds, unit_of
from .._inputs.matrix import Matrix
from .._inputs.near_pairs import near_pairs
from .._options.members import PER_MEMBER, SIDES, fit_members, labels_of
from .._options.request import Options, check_options, takes_options
from .._types import Request
from .solve import solve_matrix


@takes_options
def solve_points(
    a: ArrayLike,
    b: ArrayLike,
    *,
    metric: Literal["euclidean", "sqeuclidean", "cityblock", "cosine"] = "euclidean",
    **options: Unpack[Options[Assignment]],
) -> Assignment:
    """Match two clouds of points by distance, without building the matrix of distances.

    The answer is that of ``solve(cdist(a, b, metric))``, in memory that grows with the number of
    points. With a ``cost_limit`` in up to 8 dimensions, a KD-tree lists the pairs within it.

    Parameters
    ----------
    a, b : array_like of shape (m, d) and (n, d)
        One point in each row. Those of `a` are the rows of the answer. Integers and times are
        subtracted exactly, and times must have one unit. ``[]`` is a cloud with no points.
    metric : {"euclidean", "sqeuclidean", "cityblock", "cosine"}
        As in ``scipy.spatial.distance.cdist``.
    **options
        As for `solve`.

    Returns
    -------
    Assignment

    Raises
    ------
    ValueError
        If the dimensions differ, a coordinate is not finite, a distance is beyond the range of
        floats, or a point is the zero vector under ``"cosine"``.

    Examples
    --------
    >>> import sparsekm
    >>> result = sparsekm.solve_points([[0, 0], [10, 0]], [[10, 1], [3, 4]])
    >>> result.cols, result.total
    (array([1, 0]), 6.0)
    """
    began = time.monotonic()
    request = check_options(options)
    clouds = make_clouds(a, b, metric)
    if not PER_MEMBER.isdisjoint(request):
        labels = labels_of(a)[0], labels_of(b)[0]
        request = fit_members(request, (len(clouds.a), len(clouds.b)), labels)
    matrix = _distances(clouds, request)
    if "time_limit" in request:
        request["time_limit"] -= time.monotonic() - began
    return solve_matrix(matrix, request, unit_of(metric))


def _longest_useful_pair(request: Request) -> float:
    if "maximize" in request or any(side.minimum in request for side in SIDES):
        return math.inf
    given = [
        float(request[side.unmatched][:, 0].max()) for side in SIDES if side.unmatched in request
    ]
    if given:  # with room for the rounding of their sum
        return sum(given) + 2.0**-50 * sum(map(abs, given))
    limit: float = request.get("cost_limit", math.inf)
    return limit


def _distances(clouds: Clouds, request: Request) -> Matrix:
    reach = _longest_useful_pair(request)
    if reach < math.inf and (near := near_pairs(clouds, reach)) is not None:
        return near
    if clouds.tails is not None:
        return all_costs(clouds)
    return _core.Points(clouds.a, clouds.b, clouds.metric, clouds.scale)
