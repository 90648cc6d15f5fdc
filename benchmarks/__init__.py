"""Benchmarks, run from the repository root as `python -m benchmarks.<name>`.

compare     our time beside that of other solvers, with every total checked
report      the table and the plot for the results of `compare`
structured  costs with penalties, padding, copies and ties, and small calls
growth      time and memory against size, big constants and infeasible input
paper       the tables and plots of the paper behind sKM and spKM
features    tracking, batches, particles, re-solves and a DETR matcher
places      capacities and unmatched costs
ranking     the k best matchings, and the bottleneck
points      large point clouds, and embeddings
chunked     a Dask array that no process holds
busy        threads beside other busy processes

The commands take their matrices from problems/, measure with harness/ and print with output/.
"""
