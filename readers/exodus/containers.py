"""The variables of a netCDF file, from either kind of container.

netCDF-4 files are HDF5 files and are read with h5py: the netCDF library can hang on a damaged one, and it
loads the description of every variable each time that a step opens the file.
"""

import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import netCDF4
import numpy as np

from fea_fatigue._util.files import naming_the_file
from fea_fatigue.arrays import AnyArray
from fea_fatigue.errors import InputError

from .. import hdf5_files
from ..files import IndexedFile, damaged
from .classic_header import check_classic_file

_NETCDF_LOCK = threading.Lock()  # the netCDF library is not thread-safe
_NETCDF_ERRORS = (OSError, RuntimeError, ValueError, TypeError, IndexError, KeyError, AttributeError, OverflowError)


class NetcdfFile:
    """Checked once, and opened anew for each read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._whole: set[str] = set()  # checking a variable takes time in proportion to its steps, so do it once
        with naming_the_file(path), path.open("rb") as file:
            self._indexed = IndexedFile.at(path)
            self._is_classic = file.read(3) == b"CDF"
            if self._is_classic:
                file.seek(0)
                check_classic_file(file)

    @contextmanager
    def open(self) -> Iterator["Variables"]:
        path = self._indexed.path
        with naming_the_file(path):
            self._indexed.check_unchanged()
            if not self._is_classic:
                with hdf5_files.open_hdf5(path) as file:
                    yield _Hdf5Variables(file, self._whole)
                return
            try:
                with _NETCDF_LOCK, warnings.catch_warnings(action="ignore"), netCDF4.Dataset(path) as dataset:
                    yield _ClassicVariables(dataset)
            except InputError:
                raise
            except _NETCDF_ERRORS as error:
                raise damaged(f"netCDF says: {error}") from error


class _ClassicVariables:
    def __init__(self, dataset: netCDF4.Dataset) -> None:
        dataset.set_auto_maskandscale(False)
        dataset.set_auto_chartostring(False)
        self._dataset = dataset

    def names(self) -> list[str]:
        return list(self._dataset.variables)

    def shape(self, name: str) -> tuple[int, ...] | None:
        """Of a variable or a dimension; None where there is neither."""
        if name in self._dataset.variables:
            return self._dataset.variables[name].shape
        return (len(self._dataset.dimensions[name]),) if name in self._dataset.dimensions else None

    def read(self, name: str, index: tuple[int, ...] = ()) -> AnyArray:
        return np.asarray(self._dataset.variables[name][(*index, ...)])

    def attribute(self, variable: str | None, name: str) -> Any:
        """The file's own for the variable None; None where there is none."""
        owner = self._dataset if variable is None else self._dataset.variables[variable]
        return owner.getncattr(name) if name in owner.ncattrs() else None


class _Hdf5Variables:
    def __init__(self, file: h5py.File, whole: set[str]) -> None:
        self._file = file
        self._whole = whole

    def names(self) -> list[str]:
        return [str(name) for name in self._file]

    def shape(self, name: str) -> tuple[int, ...] | None:
        return getattr(hdf5_files.member(self._file, name), "shape", None)

    def read(self, name: str, index: tuple[int, ...] = ()) -> AnyArray:
        dataset = hdf5_files.member(self._file, name)
        if not isinstance(dataset, h5py.Dataset):
            raise damaged(f"'{name}' is not a variable")
        # Text that was never written, such as the names of nameless blocks, is rightly blank.
        if dataset.dtype.kind != "S" and name not in self._whole:
            hdf5_files.check_written(dataset)
            self._whole.add(name)
        return hdf5_files.read_bounded(dataset, index)

    def attribute(self, variable: str | None, name: str) -> Any:
        return hdf5_files.attribute(hdf5_files.member(self._file, variable or "/"), name)


Variables = _ClassicVariables | _Hdf5Variables
