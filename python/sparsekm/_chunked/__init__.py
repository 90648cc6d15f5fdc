"""One dense problem as a Dask array, solved by column generation.

The core solves a sparse union of entries. A pass over the chunks then prices every entry with the
duals, and adds the best of each line. A pass that finds no negative reduced cost is the proof.
"""

from .generation import solve_in_passes

__all__ = ["solve_in_passes"]
