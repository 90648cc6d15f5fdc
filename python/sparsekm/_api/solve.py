"""One problem, with every option."""

from typing import Unpack

from .. import _core
from .._assignment import Assignment, hint_of
from .._chunked import solve_in_passes
from .._engine import run
from .._inputs.lazy import NeedsWhole, as_lazy
from .._inputs.matrix import Matrix, as_matrix, shape_of
from .._options.members import PER_MEMBER, fit_members, labels_of
from .._options.progress import reporting
from .._options.request import Options, check_options, takes_options
from .._types import Costs, Request
from .shortcuts import with_shortcut


@with_shortcut
@takes_options
def solve(cost: Costs, **options: Unpack[Options[Assignment]]) -> Assignment:
    """Match rows to columns at the least total cost.

    By default every member of the shorter side is matched. The same input and options give the
    same pairs on every run, thread count and instruction set.

    Parameters
    ----------
    cost : array_like, sparse matrix or Crosslinker
        A pair is forbidden if it is ``+inf`` (``-inf`` when maximising), masked, or absent from a
        sparse matrix. A stored zero is an allowed pair that costs nothing, except in BSR and DIA,
        where it is padding. Never modified. A Dask array is read in passes over its chunks, and
        never held whole, if `method` is ``"auto"`` and the chunks are plain and of known sizes.
    maximize : bool
        Seek the greatest total instead.
    method : {"auto", "km", "skm", "pkm", "spkm"}
        ``"auto"`` chooses from what it observes. The others are dense and sparse Kuhn-Munkres, and
        their versions that solve blocks of columns in parallel.
    partial : bool
        Match as many pairs as possible and, among such matchings, find the best total.
    cost_limit : float, optional
        Match any number of pairs, minimising the sum of ``cost - cost_limit`` (or maximising it).
        This differs from solving and then filtering. A pair at the limit gains nothing, and may be
        left out. An infinite limit that every cost passes means ``partial=True``.
    row_capacity, col_capacity : int or array_like
        How many pairs each member may be in: a whole number, or ``inf``. A pair is used at most
        once. By default every place on the side with fewer places is filled. Here and in the next
        four options, a pandas Series beside a DataFrame goes by its labels.
    row_minimum, col_minimum : int or array_like
        How many pairs each member must be in, whatever else is asked.
    unmatched_row_cost, unmatched_col_cost : float or array_like, optional
        What each place that is left empty costs (or earns, when maximising). Any number of pairs
        may then be made. ``inf`` (``-inf`` when maximising) means that it must be filled. If only
        one side has such a cost, the other's is 0. Not with `partial` or `cost_limit`.
    start : Assignment, optional
        An earlier answer to repair. It is only a hint: a stale or unrelated one, of any shape,
        still gives the optimum.
    blocks : int, optional
        For ``"pkm"`` and ``"spkm"``, the number of blocks. By default it follows from the problem.
    exact : bool
        For ``"pkm"`` and ``"spkm"``, False stops after the blocks are merged. The matching may then
        leave rows out, and ``bound`` shows what may have been lost.
    threads : int, optional
        The most threads to use. By default, the smaller of OpenMP's setting and the CPU quota.
    time_limit : float, optional
        Seconds after which to return the pairs so far, with ``optimal`` false and a true ``bound``.
    progress : bool or callable
        True for a tqdm bar, or a function of ``(stage, done, total)``. An exception from it ends
        the solve.

    Returns
    -------
    Assignment

    Raises
    ------
    InfeasibleError
        If a place that must be filled cannot be, or a minimum cannot be met.
    ValueError
        For NaN, an infinity of the other sign, a malformed matrix, or options that contradict each
        other or do not apply to the method.

    Examples
    --------
    >>> from math import inf
    >>> import sparsekm
    >>> sparsekm.solve([[4, 1, 3], [2, 0, 5], [3, 2, 2]]).cols
    array([1, 0, 2])
    >>> sparsekm.solve([[1, inf], [2, inf]], partial=True).unmatched_rows
    array([1])
    >>> sparsekm.solve([[1, 4], [4, 9]], cost_limit=5).total
    1
    >>> sparsekm.solve([[1, 4], [2, 9], [3, 5]], col_capacity=2).cols
    array([0, 0, 1])
    """
    request = check_options(options)
    if "method" not in request and (lazy := as_lazy(cost)) is not None:
        try:
            return solve_in_passes(lazy, fit_members(request, lazy.shape))
        except NeedsWhole as reason:
            reason.warn()
    return solve_matrix(*read_problem(cost, request))


def read_problem(cost: Costs, request: Request) -> tuple[Matrix, Request]:
    """The costs as the core reads them, and the request checked against their shape and labels."""
    matrix = as_matrix(cost, "maximize" in request)
    if not PER_MEMBER.isdisjoint(request):
        request = fit_members(request, shape_of(matrix), labels_of(cost))
    return matrix, request


def solve_matrix(matrix: Matrix, request: Request, unit: float = 0.0) -> Assignment:
    return results_of(matrix, request, unit)[0]


def results_of(
    matrix: Matrix, request: Request, unit: float = 0.0, k: int | None = None
) -> list[Assignment]:
    """The best matching, or the `k` best. `unit` is that of `Goal`."""
    # The result keeps the request, and must keep neither of these alive.
    start, progress = request.pop("start", None), request.pop("progress", False)
    call = _core.solve if k is None else lambda costs, asked: _core.solve_k_best(costs, asked, k)
    if start is None and progress is False:
        solutions = run(call, matrix, request)
    else:
        hint = hint_of(start, request)
        with reporting(progress) as report:
            solutions = run(call, matrix, request | {"start": hint, "progress": report})
    return solutions.results(Assignment, request | {"unit": unit})
