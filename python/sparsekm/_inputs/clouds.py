"""Two clouds of points, in a form whose distances the core can compute without overflow."""

import math
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._types import Array, Floats
from .dense import read_dense, require_matrix
from .exact import EXACT_IN_FLOAT, as_numbers, kinds_of_lines
from .foreign import unwrap

_METRICS = ("euclidean", "sqeuclidean", "cityblock", "cosine")

# Coordinates below 2**480 can be squared and summed. Rescaling to that, and not to 1, leaves the
# most room for small distances beside large ones.
_SAFE_EXPONENT = 480
# Below 2**-400, the square of the last digit of a coordinate is close to underflow.
_TINY_EXPONENT = -400
_MODERATE = 2.0**300  # far from both of those

_MOST_LISTED = 100_000_000  # pairs, of 8 bytes each
_CHUNK = 1 << 16  # coordinates at a time


class Clouds(NamedTuple):
    """The cost of a pair is scale * metric(a[i], b[j])."""

    a: Floats
    b: Floats
    metric: _core.Metric
    scale: float = 1.0
    # What rounding took off each integer coordinate, if any matters. The core cannot add it back.
    tails: tuple[Floats, Floats] | None = None

    def costs_between(self, rows: Array, cols: Array) -> Floats:
        differences = self.a.take(rows, axis=0) - self.b.take(cols, axis=0)
        if self.tails is not None:
            differences += self.tails[0].take(rows, axis=0) - self.tails[1].take(cols, axis=0)
        return self.costs(differences)

    def costs(self, differences: Floats) -> Floats:
        """The cost of each row of differences between coordinates."""
        if self.metric is _core.Metric.cityblock:
            sums: Floats = np.einsum("...k->...", np.abs(differences))
        else:
            sums = np.einsum("...k,...k->...", differences, differences)
        return self.scale * (np.sqrt(sums) if self.metric is _core.Metric.euclidean else sums)


class _Cloud(NamedTuple):
    points: Floats
    tails: Floats | None  # points + tails is exact
    time_type: np.dtype[Any] | None
    largest: float = 0.0  # magnitude of a coordinate
    is_copy: bool = False  # so that it may be overwritten


def all_costs(clouds: Clouds) -> Floats:
    """The whole matrix, for clouds with tails."""
    m, n = len(clouds.a), len(clouds.b)
    if m * n > _MOST_LISTED:
        raise ValueError(
            "the integer coordinates span more than 2**52, so floats would round them, and there "
            f"are more than {_MOST_LISTED:,} pairs to list exactly; pass a cost_limit that leaves "
            "few pairs, use a coarser unit, or accept rounding with astype(float)"
        )
    costs, cols = np.empty((m, n)), np.arange(n)
    step = max(1, _CHUNK // clouds.b.size)
    for begin in range(0, m, step):
        rows = np.arange(begin, min(begin + step, m))
        costs[rows] = clouds.costs_between(rows[:, None], cols)
    return costs


def make_clouds(a: ArrayLike, b: ArrayLike, metric: str) -> Clouds:
    if metric not in _METRICS:
        raise ValueError(f"metric must be one of {', '.join(map(repr, _METRICS))}; got {metric!r}")
    first, second = _comparable(_read_cloud(a, "a"), _read_cloud(b, "b"))
    a, b = first.points, second.points
    require_matrix((len(a), len(b)))
    with np.errstate(over="ignore", under="ignore"):
        if metric == "cosine":
            # For unit vectors, 1 - cos is half the squared distance.
            a, b = _directions(a, "a", first.is_copy), _directions(b, "b", second.is_copy)
            return Clouds(a, b, _core.Metric.sqeuclidean, 0.5)
        clouds = Clouds(a, b, _core.Metric[metric])
        if len(a) and len(b):
            clouds = _with_tails(clouds, first.tails, second.tails)
            if not _is_plainly_in_range(clouds, max(first.largest, second.largest)):
                clouds = _rescaled(clouds) if metric == "euclidean" else clouds
                _require_range(clouds)
    return clouds


def unit_of(metric: str) -> float:
    """A cosine distance from anywhere else is a difference from 1, and is rounded as 1 is."""
    return 1.0 if metric == "cosine" else 0.0


def _read_cloud(given: ArrayLike, name: str) -> _Cloud:
    given = unwrap(given)
    array, mask, time_type = read_dense(given)
    if array.shape in ((0,), (0, 0)):
        return _Cloud(np.empty((0, 0)), None, None)
    if array.ndim != 2 or array.shape[1] == 0:
        advice = f"; for points on a line, pass {name}[:, None]" if array.ndim == 1 else ""
        raise ValueError(
            f"{name} must be a 2-D array of shape (points, dimensions), got shape {array.shape}"
            + advice
        )
    # Each pass over many embeddings counts. A NaN or an infinity shows in these too.
    largest = max(-float(array.min(initial=0)), float(array.max(initial=0)))
    if not math.isfinite(largest) or mask.any():
        point = np.argmin((np.isfinite(array) & ~mask).all(axis=1))
        raise ValueError(f"coordinates must be finite, and {name}[{point}] is not; leave it out")
    points = np.require(array, np.float64, ["C", "A"])
    tails = _tails(given, array, points) if largest >= EXACT_IN_FLOAT else None
    # An empty array shares no memory even with itself.
    is_copy = points.size > 0 and not np.may_share_memory(points, array)
    return _Cloud(points, tails, time_type, largest, is_copy)


def _tails(given: ArrayLike, array: Array, points: Floats) -> Floats | None:
    large = np.abs(points) >= EXACT_IN_FLOAT
    of_objects = isinstance(given, np.ndarray) and given.dtype == object
    if array.dtype.kind == "f" and not of_objects and kinds_of_lines(given) <= {"f"}:
        return None
    exact = as_numbers(given) if array.dtype.kind == "f" else array
    pairs = zip(exact[large].tolist(), points[large].tolist(), strict=True)
    tails = np.zeros_like(points)
    tails[large] = [int(number) - int(rounded) for number, rounded in pairs]
    return tails if tails.any() else None


def _comparable(a: _Cloud, b: _Cloud) -> tuple[_Cloud, _Cloud]:
    """A cloud that has no points, and so may have no dimensions, takes those of the other."""
    widths = {cloud.points.shape[1] for cloud in (a, b)} - {0} or {1}
    if len(widths) > 1:
        raise ValueError(
            "a and b must have the same number of dimensions, got "
            f"{a.points.shape[1]} and {b.points.shape[1]}; each row is one point"
        )
    kinds = ["numbers" if cloud.time_type is None else cloud.time_type.name for cloud in (a, b)]
    if len(a.points) and len(b.points) and kinds[0] != kinds[1]:
        raise TypeError(
            f"a holds {kinds[0]} and b holds {kinds[1]}; bring them to one type and unit with "
            "astype, and the distances will be in that unit"
        )
    (width,) = widths
    a, b = (cloud._replace(points=cloud.points.reshape(-1, width)) for cloud in (a, b))
    return a, b


def _with_tails(clouds: Clouds, a_tails: Floats | None, b_tails: Floats | None) -> Clouds:
    """Moving the origin among the points makes room for the tails, unless they lie far apart."""
    if a_tails is None and b_tails is None:
        return clouds
    a, b = clouds.a, clouds.b
    a_tails = np.zeros_like(a) if a_tails is None else a_tails
    b_tails = np.zeros_like(b) if b_tails is None else b_tails
    rounded = a_tails.any(axis=0) | b_tails.any(axis=0)
    both = np.concatenate([a, b])
    if (np.ptp(both, axis=0)[rounded] >= EXACT_IN_FLOAT / 2).any():
        return clouds._replace(tails=(a_tails, b_tails))
    origin = np.where(rounded, both[0], 0)
    return clouds._replace(a=a - origin + a_tails, b=b - origin + b_tails)


def _directions(points: Floats, name: str, overwrite: bool) -> Floats:
    lengths: Floats = np.sqrt(np.einsum("ik,ik->i", points, points))[:, None]
    if ((lengths > _MODERATE**-1) & (lengths < _MODERATE)).all():
        return np.divide(points, lengths, out=points if overwrite else None)
    largest = np.abs(points).max(axis=1, keepdims=True)
    if not largest.all():
        raise ValueError(
            f"{name}[{np.argmin(largest)}] is a zero vector, which has no cosine distance; "
            "leave it out or use another metric"
        )
    return _directions(np.ldexp(points, -np.frexp(largest)[1]), name, overwrite=True)


def _is_plainly_in_range(clouds: Clouds, largest: float) -> bool:
    apart = np.abs(clouds.a[0] - clouds.b[0]).max()
    return bool(apart > _MODERATE**-1 and largest < _MODERATE)


def _rescaled(clouds: Clouds) -> Clouds:
    """Multiplying by a power of two is exact, so the distances keep every digit."""
    _, exponent = math.frexp(max(max(-cloud.min(), cloud.max()) for cloud in clouds[:2]))
    if _TINY_EXPONENT <= exponent <= _SAFE_EXPONENT:
        return clouds
    shift = _SAFE_EXPONENT - exponent if exponent > 0 else min(-exponent, 1000)
    a, b = np.ldexp(clouds.a, shift), np.ldexp(clouds.b, shift)
    tails = clouds.tails and (np.ldexp(clouds.tails[0], shift), np.ldexp(clouds.tails[1], shift))
    return clouds._replace(a=a, b=b, scale=math.ldexp(1.0, -shift), tails=tails)


def _require_range(clouds: Clouds) -> None:
    a, b = clouds.a, clouds.b
    widest = np.maximum(a.max(axis=0) - b.min(axis=0), b.max(axis=0) - a.min(axis=0))
    farthest = clouds.costs(widest)
    if not np.isfinite(farthest):
        raise ValueError("the points are so far apart that distances overflow; scale them down")
    squared = clouds.metric is _core.Metric.sqeuclidean
    if squared and widest.any() and farthest < sys.float_info.min:
        raise ValueError("the points are so close that squared distances underflow; scale them up")
