"""An HDF5 file that is built in memory, because the library does not recover from a failed write."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO


@contextmanager
def hdf5_file(stream: BinaryIO) -> Iterator[Any]:
    """Give an `h5py.File` to fill, and then write it to the stream."""
    import h5py

    image = io.BytesIO()
    # The HDF5 inside ParaView is older than h5py's.
    with h5py.File(image, "w", libver=("earliest", "v108")) as file:
        yield file
    stream.write(image.getbuffer())
