"""The datasets of VTKHDF and XDMF files: numbers, wholly written, in the machine's byte order."""

from typing import Any

import h5py
import numpy as np

from fea_fatigue.arrays import AnyArray

from ..files import damaged
from ..hdf5_files import check_written, member


def holds_numbers(item: Any) -> bool:
    return isinstance(item, h5py.Dataset) and item.dtype.kind in "fiu" and item.shape is not None


def whole_dataset(group: Any, name: str) -> Any:
    dataset = member(group, name)
    if not holds_numbers(dataset):
        raise damaged(f"it has no numeric dataset '{name}'")
    check_written(dataset)
    return dataset


def native(values: Any) -> AnyArray:
    array = np.asarray(values)
    return array.astype(array.dtype.newbyteorder("="), copy=False)
