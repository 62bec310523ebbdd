"""Uniform draws that are a function of their index, so any part of a sample can be made alone."""

from functools import cache

import numpy as np

from .arrays import Array, Floats, Ints

Words = Array
"""Unsigned 64-bit integers, whose arithmetic wraps round."""
_BITS = 30


def uniform(method: str, seed: int, dimension: int, index: Ints, count: int) -> Floats:
    """Draws number `index` out of `count`, in (0, 1), by "sobol", "latin_hypercube" or "random"."""
    key = _mix(_mix(np.array([seed], dtype=np.uint64)) + np.uint64(dimension))
    words = index.astype(np.uint64)
    jitter = ((_mix(_mix(words) ^ key) >> 12) + 0.5) / 2.0**52
    if method == "random":
        return jitter
    if method == "latin_hypercube":
        return (_shuffle(words, count, key) + jitter) / count
    # A Sobol sequence with a random digital shift.
    point = np.full(len(words), key[0] >> (64 - _BITS))
    gray = words ^ (words >> 1)
    for bit, direction in enumerate(_directions(dimension, max(count - 1, 1).bit_length())):
        point ^= ((gray >> bit) & 1) * np.uint64(direction)
    return np.asarray((point + jitter) / 2.0**_BITS)


def _mix(words: Words) -> Words:
    """The SplitMix64 hash."""
    words = words + np.uint64(0x9E3779B97F4A7C15)
    words = (words ^ (words >> 30)) * np.uint64(0xBF58476D1CE4E5B9)
    words = (words ^ (words >> 27)) * np.uint64(0x94D049BB133111EB)
    return np.asarray(words ^ (words >> 31))


def _shuffle(words: Words, count: int, key: Words) -> Words:
    """A permutation of 0 to count - 1: a Feistel network, repeated until it lands in range."""
    half = (count.bit_length() + 1) // 2
    mask = np.uint64((1 << half) - 1)
    shuffled, open_ = words.copy(), np.arange(len(words))
    while len(open_):
        left: Words = shuffled[open_] >> half
        right: Words = shuffled[open_] & mask
        for turn in range(6):
            left, right = right, left ^ (_mix(right ^ _mix(key + np.uint64(turn))) & mask)
        shuffled[open_] = (left << half) | right
        open_ = open_[shuffled[open_] >= count]
    return shuffled


@cache
def _directions(dimension: int, bits: int) -> tuple[int, ...]:
    """Sobol direction numbers, for a dimension counted from 0.

    In Gray-code order, points 2^k - 1 and 2^k differ by the k-th.
    """
    from scipy.stats import qmc  # takes a second

    engine, found = qmc.Sobol(dimension + 1, scramble=False, bits=_BITS), []
    last = int(engine.random(1)[0, -1])
    for bit in range(bits):
        if bit > 1:
            engine.fast_forward(2 ** (bit - 1) - 2)
            last = int(engine.random(1)[0, -1] * 2**_BITS)
        point = int(engine.random(1)[0, -1] * 2**_BITS)
        found.append(point ^ last)
        last = point
    return tuple(found)
