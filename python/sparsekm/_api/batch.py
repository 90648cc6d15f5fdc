"""Many problems at once, across threads or an executor."""

import math
import os
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias, Unpack

import numpy as np

from .. import _core
from .._assignment import Assignment, hint_of
from .._crosslinker import Crosslinker
from .._engine import explain
from .._errors import Error
from .._inputs.dense import require_matrix, require_real
from .._inputs.foreign import unwrap
from .._inputs.formats import is_sparse
from .._inputs.masks import mask_of
from .._inputs.matrix import Listed, as_matrix, shape_of
from .._inputs.sparse import Compressed, canonical
from .._options.members import PER_MEMBER, fit_members, labels_of
from .._options.progress import reporting
from .._options.request import Options, check_options, takes_options
from .._types import Array, Costs, Reporter, Request
from .stop_signal import Stopped, StopSignal

if TYPE_CHECKING:
    from concurrent.futures import Executor

Starts: TypeAlias = Assignment | Sequence[Assignment | None]

# An executor does not say how many workers it has. More chunks keep more of them busy, and each
# costs a round trip.
_CHUNKS = 64

# How long Ctrl-C waits for running chunks. One on another machine cannot be told to stop.
_INTERRUPT_SECONDS = 2


@takes_options
def solve_batch(
    costs: Iterable[Costs],
    *,
    executor: "Executor | None" = None,
    **options: Unpack[Options[Starts]],
) -> list[Assignment]:
    """Solve many problems, each as `solve` would.

    Parameters
    ----------
    costs : 3-D array, or iterable of matrices
        The matrices may be dense, sparse or `Crosslinker`, of any shapes.
    executor : concurrent.futures.Executor, optional
        Where to send the problems, in up to 64 chunks, each solved on one thread unless `threads`
        says otherwise. By default they are shared among this process's threads. An error or
        Ctrl-C cancels the chunks that wait, and stops those that are running on this machine.
    start : Assignment, or sequence of Assignment or None, optional
        One hint for all the problems, or one for each.
    **options
        As for `solve`. ``time_limit`` is for the whole batch, and ``progress`` counts problems.
        Capacities, minimums and unmatched costs hold for every problem, unless they are a 2-D array
        or a list of arrays, with an item for each.

    Returns
    -------
    list of Assignment
        In the order of `costs`.

    Raises
    ------
    ValueError, InfeasibleError, TypeError, MemoryError
        As `solve` does, for the first problem that fails. The message names its index, and the
        attribute ``problem`` holds it.

    Examples
    --------
    >>> import sparsekm
    >>> results = sparsekm.solve_batch([[[1, 2], [2, 1]], [[5, 3, 4]]])
    >>> [result.total for result in results]
    [2, 3]
    """
    request = check_options(options)
    start, progress = request.pop("start", None), request.pop("progress", False)
    problems = _as_problems(unwrap(costs))
    batch = _Batch(problems, _own_options(request, start, len(problems)), request)
    with reporting(progress) as report:
        return batch.solve(report) if executor is None else _distribute(batch, executor, report)


@dataclass(frozen=True)
class _Batch:
    problems: Array | list[Costs]  # an array is a 3-D stack that the core can read
    own: tuple[Request, ...]  # empty, or further options for each problem
    request: Request
    first: int = 0  # the caller's index for problems[0]

    def __dask_tokenize__(self) -> str:
        """Dask would otherwise name the task by hashing every cost, and fail on masked arrays."""
        return os.urandom(16).hex()

    @property
    def seconds(self) -> float:
        return float(self.request.get("time_limit", math.inf))

    def chunk(self, begin: int, end: int) -> "_Batch":
        request = {"threads": 1} | self.request
        return _Batch(self.problems[begin:end], self.own[begin:end], request, begin)

    def solve_by(self, deadline: float, stop: StopSignal) -> list[Assignment]:
        """Solve on another machine, where only the wall clock means what it does here."""
        seconds = min(self.seconds, max(0.0, deadline - time.time()))
        try:
            stop.check()
            return replace(self, request=self.request | {"time_limit": seconds}).solve(stop.check)
        except Stopped:
            return []  # nobody reads it, and Dask would log an error

    def solve(self, report: Reporter | None) -> list[Assignment]:
        matrices, request = self._matrices(), self.request
        own = self._fitted(matrices)
        arguments = request | {"progress": report}, own
        try:
            try:
                solutions = _core.solve_batch(matrices, *arguments)
            except _core.NotCanonical:
                matrices = [_canonical_if_sound(matrix) for matrix in matrices]
                solutions = _core.solve_batch(matrices, *arguments)
        except (ValueError, MemoryError) as failure:
            problem = getattr(failure, "problem", None)
            if problem is None:
                raise
            error = explain(failure, matrices[problem], "maximize" in request)
            raise _blame(error, self.first + problem) from None
        results = solutions.results(Assignment, request)
        for result, more in zip(results, own, strict=False):
            # A result must not keep its start alive.
            asked = request | {name: more[name] for name in PER_MEMBER & more.keys()}
            object.__setattr__(result, "_asked", asked)
        return results

    def _fitted(self, matrices: Array | list[Listed]) -> tuple[Request, ...]:
        fitted = list(self.own)
        for k, own in enumerate(self.own):
            if PER_MEMBER.isdisjoint(own):
                continue
            try:
                shape, labels = shape_of(matrices[k]), labels_of(self.problems[k])
                fitted[k] = fit_members(self.request | own, shape, labels)
            except ValueError as error:
                _blame(error, self.first + k)
                raise
        return tuple(fitted)

    def _matrices(self) -> Array | list[Listed]:
        if isinstance(self.problems, np.ndarray):
            return _core.readable(self.problems)
        matrices: list[Listed] = []
        maximize = "maximize" in self.request
        for problem, cost in enumerate(self.problems, self.first):
            try:
                matrices.append(as_matrix(cost, maximize))
            except (ValueError, TypeError, MemoryError) as error:
                _blame(error, problem)
                raise
        return matrices


def _distribute(batch: _Batch, executor: "Executor", report: Reporter | None) -> list[Assignment]:
    count = len(batch.problems)
    size = max(1, -(-count // _CHUNKS))
    deadline = time.time() + batch.seconds
    futures, stop = [], StopSignal()
    results: list[Assignment] = []
    try:
        for begin in range(0, count, size):
            chunk = batch.chunk(begin, begin + size)
            futures.append(executor.submit(chunk.solve_by, deadline, stop))
        # Waiting in order makes the first error the one from the lowest problem.
        for future in futures:
            results += future.result()
            if report is not None:
                report("problems", len(results), count)
    except BaseException as error:
        from concurrent.futures import wait

        running = [future for future in futures if not future.cancel()]
        stop.send()
        wait(running, None if isinstance(error, Exception) else _INTERRUPT_SECONDS)
        raise
    return results


def _as_problems(costs: Iterable[Costs]) -> Array | list[Costs]:
    if isinstance(costs, np.ndarray) and costs.ndim == 3:
        require_matrix(costs.shape[1:])
        if costs.dtype.kind in "OmM" or mask_of(costs).any():
            return list(costs)
        require_real(costs)
        return np.asarray(costs)
    numbers = isinstance(costs, np.ndarray) and costs.dtype != object
    if numbers or is_sparse(costs) or isinstance(costs, Crosslinker):
        raise ValueError(
            "expected a 3-D array or a list of matrices, got one of shape "
            f"{getattr(costs, 'shape', ())}; sparsekm.solve takes a single matrix"
        )
    return list(costs)


def _own_options(request: Request, start: Starts | None, count: int) -> tuple[Request, ...]:
    """Takes out of the request what may differ from problem to problem."""
    own = {}
    if any(
        getattr(request[name], "ndim", 0) > 0 or isinstance(request[name], Sequence)
        for name in PER_MEMBER & request.keys()
    ):
        own = {
            name: _each(name, request.pop(name), count)
            for name in sorted(PER_MEMBER & request.keys())
        }
    elif not PER_MEMBER.isdisjoint(request):
        numbers = {name: request.pop(name) for name in PER_MEMBER & request.keys()}
        request.update(fit_members(request | numbers, (1, 1)))
    if isinstance(start, Sequence):
        if len(start) != count:
            raise ValueError(
                f"start has {len(start)} items for {count} problems; use None for a gap"
            )
        own["start"] = [hint_of(each, request) for each in start]
    elif start is not None:
        own["start"] = [hint_of(start, request)] * count
    return tuple(dict(zip(own, values, strict=True)) for values in zip(*own.values(), strict=True))


def _each(name: str, value: Any, count: int) -> list[Any]:  # noqa: ANN401
    is_nested = isinstance(value, list | tuple) and any(
        isinstance(item, list | tuple) or getattr(item, "ndim", 0) > 0 for item in value
    )
    if not is_nested and getattr(value, "ndim", 0) != 2:
        return [value] * count
    if len(value) != count:
        raise ValueError(f"{name} has {len(value)} items for {count} problems")
    return list(value if is_nested else np.asanyarray(value))


def _canonical_if_sound(matrix: Listed) -> Listed:
    """A malformed matrix is left for the core to report, in its turn."""
    with suppress(ValueError):
        return canonical(matrix) if isinstance(matrix, Compressed) else matrix
    return matrix


def _blame(error: Error, problem: int) -> Error:
    where = f"problem {problem} of the batch"
    if len(error.args) == 1:
        error.args = (f"{error.args[0]} (in {where})",)
    else:
        error.add_note(f"This is {where}.")
    vars(error)["problem"] = problem
    return error
