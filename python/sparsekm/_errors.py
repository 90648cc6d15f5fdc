"""The one exception of our own, and the notes that say what to try."""

from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from ._types import Indices

Error = TypeVar("Error", bound=BaseException)

_LISTED = 8  # members of a set that a note spells out


class InfeasibleError(ValueError):
    """A place that must be filled cannot be, or a minimum cannot be met.

    Attributes
    ----------
    rows, cols : ndarray of int64
        The proof. One of the two sets has all of its allowed partners in the other, and needs more
        pairs than they can give it. Without capacities or minimums, it is the larger set.

    Examples
    --------
    >>> from math import inf
    >>> import sparsekm
    >>> try:
    ...     sparsekm.solve([[1, inf], [2, inf]])
    ... except sparsekm.InfeasibleError as error:
    ...     print(error)
    cost matrix is infeasible
    """

    def __init__(
        self, message: str = "cost matrix is infeasible", rows: ArrayLike = (), cols: ArrayLike = ()
    ) -> None:
        super().__init__(message)
        self.rows: Indices = np.asarray(rows, dtype=np.int64)
        self.cols: Indices = np.asarray(cols, dtype=np.int64)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.args, self.__dict__


def noted(error: Error, *notes: str) -> Error:
    """Add details without changing the message, which callers of SciPy match on."""
    for note in notes:
        error.add_note(note)
    return error


def infeasible(
    rows: Indices, cols: Indices, shortage: tuple[bool, float, float] | None = None
) -> InfeasibleError:
    """A shortage is whether the rows are short, the pairs needed, and those on offer."""
    sides = [(rows, "row"), (cols, "column")]
    if shortage is not None:
        of_rows, needed, offered = shortage
        crowd, partners = sides if of_rows else sides[::-1]
        need = f"{needed:.0f} {'pair' if needed == 1 else 'pairs'}"
        supply = (
            f"{_describe(*partners)} can give only {offered:.0f}"
            if len(partners[0])
            else f"no {partners[1]} is allowed"
        )
        return noted(
            InfeasibleError(rows=rows, cols=cols),
            f"{_describe(*crowd).capitalize()} must be in {need}, but {supply}.",
            "Minimums always hold. Other places may stay empty with partial=True, cost_limit or "
            "finite unmatched costs.",
        )
    crowd, partners = sides if len(rows) > len(cols) else sides[::-1]
    reach = f"only {_describe(*partners)}" if len(partners[0]) else f"no {partners[1]}"
    return noted(
        InfeasibleError(rows=rows, cols=cols),
        f"{_describe(*crowd).capitalize()} can be paired with {reach}.",
        "sparsekm.solve(cost, partial=True) matches as many pairs as possible.",
    )


def _describe(members: Indices, noun: str) -> str:
    if len(members) == 1:
        return f"{noun} {members[0]}"
    listed = ", ".join(map(str, members[:_LISTED])) + (", ..." if len(members) > _LISTED else "")
    return f"the {len(members)} {noun}s [{listed}]"
