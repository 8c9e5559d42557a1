"""MSC Nastran's HDF5 results. An .op2 file is recognised only to say how to get HDF5."""

import re
from pathlib import Path

from fea_fatigue.errors import InputError
from fea_fatigue.io.tables.decoding import head_of
from fea_fatigue.model.model import Model
from fea_fatigue.model.options import ReadOptions

from ..hdf5_files import root_names

# With PARAM,POST,-2 there is no tape label, and the file begins with the two-word name of a table.
_OP2 = re.compile(
    rb".{0,120}?NAST( {4})?RAN ( {4})?FORT"
    rb"|(\x04\0\0\0\x02\0\0\0\x04\0\0\0\x08\0\0\0|\0\0\0\x04\0\0\0\x02\0\0\0\x04\0\0\0\x08)[A-Z][A-Z0-9 ]{7}",
    re.DOTALL,
)


def recognises(path: Path, head: bytes) -> bool:
    return _is_op2(head) or "NASTRAN" in root_names(path, head)


def read(path: Path, options: ReadOptions) -> Model:
    from .source import nastran_result

    if _is_op2(head_of(path)):
        raise InputError(
            "it is a Nastran OUTPUT2 (.op2) file, and only Nastran's HDF5 results are read",
            "Add MDLPRM,HDF5,1 to the bulk data, run MSC Nastran again, and name the .h5 file that it writes.",
        )
    return Model(nastran_result(path, options), options)


def _is_op2(head: bytes) -> bool:
    return b"\0" in head[:4] and _OP2.match(head) is not None
