"""Other senses of best: the k best matchings, and the one whose worst pair is best."""

from typing import Unpack

from .. import _core
from .._assignment import Assignment
from .._options.members import SIDES
from .._options.request import Options, check_options, takes_options
from .._options.values import at_least_one
from .._types import Costs, Request
from .solve import read_problem, results_of

_EARLY_STOPS = ("exact", "time_limit")
_NOT_RANKED = (*(name for side in SIDES for name in side[:2]), "partial", *_EARLY_STOPS)
_NOT_AT_BOTTLENECK = ("cost_limit", *(side.unmatched for side in SIDES), *_EARLY_STOPS)


@takes_options
def solve_k_best(cost: Costs, k: int, **options: Unpack[Options[Assignment]]) -> list[Assignment]:
    """The `k` best matchings, each a different set of pairs.

    Parameters
    ----------
    cost : array_like, sparse matrix or Crosslinker
        As for `solve`.
    k : int
        How many are wanted. There may be fewer.
    **options
        As for `solve`, but for capacities, minimums, `partial`, `exact` and `time_limit`. With
        `cost_limit` or unmatched costs, the matchings may have any number of pairs.

    Returns
    -------
    list of Assignment
        The best `objective` first. Those that tie with it are `optimal`. All have the duals of the
        best, and its objective as their `bound`.

    Raises
    ------
    InfeasibleError
        If there is no matching at all.

    Examples
    --------
    >>> import sparsekm
    >>> for result in sparsekm.solve_k_best([[4, 1, 3], [2, 0, 6]], 3):
    ...     print(result.cols, result.total, result.optimal)
    [1 0] 3 True
    [2 1] 3 True
    [0 1] 4 False
    """
    k = min(at_least_one("k", k), _core.MAX_SIDE)
    return _solve("solve_k_best", _NOT_RANKED, cost, check_options(options), k)


@takes_options
def solve_bottleneck(cost: Costs, **options: Unpack[Options[Assignment]]) -> Assignment:
    """The matching whose worst cost is as good as possible and, among those, whose total is.

    Parameters
    ----------
    cost : array_like, sparse matrix or Crosslinker
        As for `solve`.
    **options
        As for `solve`, but for `cost_limit`, unmatched costs, `exact` and `time_limit`.

    Returns
    -------
    Assignment
        Its `objective` is the worst matched cost. With no pairs, that is ``-inf``, or ``inf`` when
        maximising. Its duals hold for the entries that are no worse.

    Raises
    ------
    InfeasibleError
        As for `solve`.

    Examples
    --------
    >>> import sparsekm
    >>> result = sparsekm.solve_bottleneck([[0, 5], [5, 8]])
    >>> result.cols, result.objective, result.total
    (array([1, 0]), 5, 10)
    """
    request = check_options(options) | {"bottleneck": True}
    return _solve("solve_bottleneck", _NOT_AT_BOTTLENECK, cost, request)[0]


def _solve(
    name: str, refused: tuple[str, ...], cost: Costs, request: Request, k: int | None = None
) -> list[Assignment]:
    matrix, request = read_problem(cost, request)
    for option in filter(request.__contains__, refused):
        alias = ", which an infinite cost_limit also asks for" if option == "partial" else ""
        raise ValueError(f"{name} does not take {option}{alias}")
    return results_of(matrix, request, k=k)
