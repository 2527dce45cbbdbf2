"""The passes compiled by Numba, for big batches. Each gives the same bits as its NumPy twin.

Loading this takes about half a second. A pass takes `LANES` columns at a time and keeps its values
in registers: slots that are used again once nothing reads them, and so stay in the cache.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numba import njit

from hra_dep.logic.lanes import LANES, load, store
from hra_dep.logic.passes import Box, Inputs, box
from hra_dep.logic.program import FIRST_INPUT, ONE, ZERO, Floats, Indices, Program
from hra_dep.version import __version__

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def _compiled(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """Numba caches beside the source or else in the user's cache folder, if it can write there.

    The kernels allocate nothing, so they do without its runtime and its reference counts.
    """
    # The cache notices changes to this file alone, so its files are named after the rest.
    function.__qualname__ += f"-{__version__}-{LANES}"
    try:
        kernel: Callable[_Arguments, _Result] = njit(cache=True, nogil=True, _nrt=False)(function)
    except RuntimeError:
        kernel = njit(nogil=True, _nrt=False)(function)
    return kernel


class Code(NamedTuple):
    """Rows of (target, yes, high, no, low), the roots' places, and how many places there are."""

    steps: Indices
    roots: Indices
    places: int


class Kernels:
    """A program laid out twice: `whole` keeps every slot, and `tight` uses registers."""

    def __init__(self, program: Program) -> None:
        targets = np.arange(program.first_step, program.slots, dtype=np.int32)
        steps = np.ascontiguousarray(np.vstack([targets, program.steps]).T)
        self.whole = Code(steps, program.roots.copy(), program.slots)
        register = np.arange(program.slots, dtype=np.int32)
        count = _allocate(steps, self.whole.roots, register, np.zeros((2, program.slots), np.int32))
        self.tight = Code(register[steps], register[program.roots], count)

    def probability(self, true: Floats, false: Floats | None = None) -> Floats:
        code = self.tight
        result = np.empty((len(code.roots), true.shape[1]))
        inputs = true, 1 - true if false is None else false
        _probability(code.steps, code.roots, inputs, _workspace(code), result)
        return result

    def bounds(self, lower: Floats, upper: Floats, *complements: Floats) -> Floats:
        code = self.tight
        result = np.empty((2 * len(code.roots), lower.shape[1]))
        ends = box(lower, upper, *complements)
        _bounds(code.steps, code.roots, ends, _workspace(code), _workspace(code), result)
        return result

    def gradient(self, true: Floats, *, weights: Floats) -> Floats:
        whole, tight = self.whole, self.tight
        seeds, result = np.zeros((tight.places, LANES)), np.empty_like(true)
        np.add.at(seeds, tight.roots, weights[:, None])
        spaces = _workspace(whole), _workspace(tight)
        _gradient(whole.steps, tight.steps, seeds, (true, 1 - true), spaces, result)
        return result

    def slope_bounds(self, lower: Floats, upper: Floats, *, root: int) -> Floats:
        whole, tight = self.whole, self.tight
        seeds, result = np.zeros((tight.places, LANES)), np.empty((2, *lower.shape))
        seeds[tight.roots[root]] = 1.0
        ends = box(lower, upper)
        spaces = _workspace(whole), _workspace(whole), _workspace(tight), _workspace(tight)
        _slope_bounds(whole.steps, tight.steps, seeds, ends, spaces, result)
        return np.vstack([*result])


def _workspace(code: Code) -> Floats:
    """Rows that start on a cache line."""
    memory = np.zeros((code.places + 1) * LANES)
    return memory[-memory.ctypes.data % 64 // 8 :][: code.places * LANES].reshape(-1, LANES)


@_compiled
def _allocate(steps: Indices, roots: Indices, register: Indices, scratch: Indices) -> int:
    """Give each step's slot a register, and count the registers. A root keeps its own."""
    last_read, free = scratch[0], scratch[1]
    for step in range(len(steps)):
        for operand in range(1, 5):
            last_read[steps[step, operand]] = step
    for root in roots:
        last_read[root] = -1
    count = first = len(register) - len(steps)
    spare = 0
    for step in range(len(steps)):
        if spare:
            spare -= 1
            register[first + step] = free[spare]
        else:
            register[first + step] = count
            count += 1
        for operand in range(1, 5):
            slot = steps[step, operand]
            if slot >= first and last_read[slot] == step:
                last_read[slot], free[spare] = -1, register[slot]
                spare += 1
    return count


@_compiled
def _fill(v: Floats, inputs: Inputs, start: int) -> None:
    """Load the constants, and the variables from the columns that begin at `start`."""
    count, columns = inputs[0].shape
    v[ZERO], v[ONE] = 0.0, 1.0
    for side in range(2):
        for row in range(count):
            source, target = inputs[side][row, start:], v[FIRST_INPUT + side * count + row]
            for lane in range(min(LANES, columns - start)):
                target[lane] = source[lane]


@_compiled
def _drain(v: Floats, roots: Indices, result: Floats, start: int) -> None:
    for row, root in enumerate(roots):
        for lane in range(min(LANES, result.shape[1] - start)):
            result[row, start + lane] = v[root, lane]


@_compiled
def _drain_slopes(by_true: Floats, by_false: Floats, result: Floats, start: int) -> None:
    count, columns = result.shape
    for row in range(count):
        true, false = by_true[FIRST_INPUT + row], by_false[FIRST_INPUT + count + row]
        for lane in range(min(LANES, columns - start)):
            result[row, start + lane] = true[lane] - false[lane]


@_compiled
def _copy(source: Floats, target: Floats) -> None:
    for row in range(len(source)):
        store(target, row, load(source, row))


@_compiled
def _forward(steps: Indices, inputs: Inputs, start: int, v: Floats) -> None:
    _fill(v, inputs, start)
    for target, yes, high, no, low in steps:
        store(v, target, load(v, yes) * load(v, high) + load(v, no) * load(v, low))


@_compiled
def _forward_bounds(steps: Indices, ends: Box, start: int, least: Floats, most: Floats) -> None:
    _fill(least, ends[0], start)
    _fill(most, ends[1], start)
    for target, yes, high, no, low in steps:
        least_yes, most_yes = load(least, yes), load(most, yes)
        least_no, most_no = load(least, no), load(most, no)
        then, otherwise = load(least, high), load(least, low)
        unlikely = least_yes * then + most_no * otherwise
        store(least, target, min(unlikely, most_yes * then + least_no * otherwise))
        then, otherwise = load(most, high), load(most, low)
        unlikely = least_yes * then + most_no * otherwise
        store(most, target, max(unlikely, most_yes * then + least_no * otherwise))


@_compiled
def _probability(steps: Indices, roots: Indices, inputs: Inputs, v: Floats, result: Floats) -> None:
    for start in range(0, result.shape[1], LANES):
        _forward(steps, inputs, start, v)
        _drain(v, roots, result, start)


@_compiled
def _bounds(
    steps: Indices, roots: Indices, ends: Box, least: Floats, most: Floats, result: Floats
) -> None:
    for start in range(0, result.shape[1], LANES):
        _forward_bounds(steps, ends, start, least, most)
        _drain(least, roots, result[: len(roots)], start)
        _drain(most, roots, result[len(roots) :], start)


@_compiled
def _gradient(
    whole: Indices,
    tight: Indices,
    seeds: Floats,
    inputs: Inputs,
    spaces: tuple[Floats, Floats],
    result: Floats,
) -> None:
    """A derivative lives from a slot's last reader back to its step, so it takes the register."""
    v, reach = spaces
    for start in range(0, result.shape[1], LANES):
        _forward(whole, inputs, start, v)
        _copy(seeds, reach)
        for step in range(len(whole) - 1, -1, -1):
            _, yes, high, no, low = whole[step]
            own, to_yes, to_high, to_no, to_low = tight[step]
            slope = load(reach, own)
            store(reach, own, load(v, ZERO))
            store(reach, to_yes, load(reach, to_yes) + load(v, high) * slope)
            store(reach, to_high, load(reach, to_high) + load(v, yes) * slope)
            store(reach, to_no, load(reach, to_no) + load(v, low) * slope)
            store(reach, to_low, load(reach, to_low) + load(v, no) * slope)
        _drain_slopes(reach, reach, result, start)


@_compiled
def _slope_bounds(
    whole: Indices,
    tight: Indices,
    seeds: Floats,
    ends: Box,
    spaces: tuple[Floats, Floats, Floats, Floats],
    result: Floats,
) -> None:
    least, most, floor, ceiling = spaces

    def spread(target: int, reach: Any, smallest: Any, largest: Any) -> None:
        a, b = reach[0] * smallest, reach[0] * largest
        c, d = reach[1] * smallest, reach[1] * largest
        store(floor, target, load(floor, target) + min(min(a, b), min(c, d)))
        store(ceiling, target, load(ceiling, target) + max(max(a, b), max(c, d)))

    for start in range(0, result.shape[2], LANES):
        _forward_bounds(whole, ends, start, least, most)
        _copy(seeds, floor)
        _copy(seeds, ceiling)
        for step in range(len(whole) - 1, -1, -1):
            _, yes, high, no, low = whole[step]
            own, to_yes, to_high, to_no, to_low = tight[step]
            reach = load(floor, own), load(ceiling, own)
            store(floor, own, load(least, ZERO))
            store(ceiling, own, load(least, ZERO))
            spread(to_high, reach, load(least, yes), load(most, yes))
            spread(to_low, reach, load(least, no), load(most, no))
            to_test, rising, falling = (to_yes, high, low) if yes != ZERO else (to_no, low, high)
            smallest = load(least, rising) - load(most, falling)
            spread(to_test, reach, smallest, load(most, rising) - load(least, falling))
        _drain_slopes(floor, ceiling, result[0], start)
        _drain_slopes(ceiling, floor, result[1], start)
