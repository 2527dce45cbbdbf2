"""The kernel compiled by Numba. Importing this takes about a second, so small jobs do not."""

from numba import njit
from numba.extending import register_jitable

from hra_dep.logic.cut_sets import kernel

for _function in (kernel.scatter, kernel.known, kernel.node, kernel.without):
    register_jitable(_nrt=False)(_function)

try:
    minimal_solutions = njit(cache=True, nogil=True)(kernel.minimal_solutions)
except RuntimeError:  # no folder for the cache can be written
    minimal_solutions = njit(nogil=True)(kernel.minimal_solutions)
