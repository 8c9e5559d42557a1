"""The three ways in which a record holds its items, each decoded for many records at once.

A decoder takes the words of the file, where each record's contents start and how many words they fill. It gives the
first `width` items of each, padded with zeros, and how many items each has. The words are padded at their end.
"""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fea_fatigue.arrays import AnyArray, IntArray

from ..files import damaged

Decoded = tuple[AnyArray, IntArray]
_MASK_BITS = 32


def plain(words: IntArray, starts: IntArray, sizes: IntArray, item: np.dtype[Any], width: int) -> Decoded:
    lengths = 4 * sizes // item.itemsize
    values = _items(words, starts, item, width)
    if (lengths < width).any():
        values[np.arange(width) >= lengths[:, None]] = 0
    return values, lengths


def bit_sparse(words: IntArray, starts: IntArray, sizes: IntArray, item: np.dtype[Any], width: int) -> Decoded:
    """The length, a mask with a bit for each item that is not zero, and those items."""
    lengths = words[starts].astype(np.int64)
    present = np.unpackbits(words[starts + 1].view(np.uint8).reshape(-1, 4), axis=1, bitorder="little").view(bool)
    present &= np.arange(_MASK_BITS) < lengths[:, None]
    if ((lengths < 0) | (lengths > _MASK_BITS) | (present.sum(axis=1) * item.itemsize > 4 * (sizes - 2))).any():
        raise damaged("a sparse record does not hold the items that it announces")
    present = present[:, :width]
    columns = present.shape[1]
    stored = _items(words, starts + 2, item, columns)
    values = np.zeros((len(starts), width), item)
    values[:, :columns][present] = stored[np.arange(columns) < present.sum(axis=1)[:, None]]
    return values, lengths


def windowed(words: IntArray, starts: IntArray, sizes: IntArray, item: np.dtype[Any], width: int) -> Decoded:
    """The length, the number of windows, and the windows, between which all is zero.

    A window is a positive place and one item; or minus its place, a count and that many items; or minus its place,
    minus a count and the one item that fills it.
    """
    step = item.itemsize // 4
    lengths, left = words[starts].astype(np.int64), words[starts + 1].astype(np.int64)
    cursor = starts + 2
    filled = np.zeros(len(starts), np.int64)
    values = np.zeros((len(starts), width), item)
    if ((lengths < 0) | (left < 0) | (2 * left > sizes - 2)).any():
        raise damaged("a sparse record does not hold the windows that it announces")
    records = np.flatnonzero(left)
    while len(records):
        at = cursor[records]
        place, second = words[at].astype(np.int64), words[at + 1].astype(np.int64)
        single = place > 0
        first = np.abs(place)
        count = np.where(single, 1, np.abs(second))
        source = at + np.where(single, 1, 2)
        stride = np.where(single | (second < 0), 0, step)
        cursor[records] = source + np.maximum(stride * count, step)
        outside = (cursor[records] > (starts + sizes)[records]) | (first + count > lengths[records])
        if (outside | (first < filled[records]) | (count == 0)).any():
            raise damaged("a window of a sparse record lies outside it")
        filled[records] = first + count

        wanted = np.clip(width - first, 0, count)
        if np.ptp(first) == np.ptp(wanted) == np.ptp(stride) == 0:
            # Elements of one kind mostly have their zeros in the same places, and that is several times as fast.
            found = _items(words, source, item, int(wanted[0]) if stride[0] else 1)
            values[records, first[0] : first[0] + wanted[0]] = found
        else:
            window = np.repeat(np.arange(len(records)), wanted)
            within = np.arange(len(window)) - (np.cumsum(wanted) - wanted)[window]
            found = _items(words, source[window] + within * stride[window], item, 1)
            values[records[window], first[window] + within] = found[:, 0]
        left[records] -= 1
        records = records[(left[records] > 0) & (filled[records] < width)]
    return values, lengths


def _items(words: IntArray, starts: IntArray, item: np.dtype[Any], count: int) -> AnyArray:
    span = max(-(-count * item.itemsize // 4), 1)
    return np.ascontiguousarray(sliding_window_view(words, span)[starts]).view(item)[:, :count]
