"""Nastran's domains as steps, and the rows that each has in a result table."""

from collections.abc import Sequence
from dataclasses import dataclass

import h5py
import numpy as np

from fea_fatigue.arrays import AnyArray, FloatArray
from fea_fatigue.errors import InputError, listing
from fea_fatigue.notes import Notes

from ..files import damaged
from ..hdf5_files import check_written, datasets, read_records, required_dataset
from ..numbering import Numbering

_STATIC = 1
_TRANSIENT = 6
_NONLINEAR = (10, 11)
_MODES = "mode shapes, whose scale is arbitrary and whose times are eigenvalues"
_NOT_INSTANTS = {
    2: _MODES,
    7: "the static preload of a buckling analysis",
    8: "buckling modes, whose scale is arbitrary and whose times are load factors",
}
_COMPLEX = (5, 9)
_OTHER_MODELS = {"SE": "superelements", "MODULE": "modules", "DESIGN_CYCLE": "design cycles"}


@dataclass(frozen=True, eq=False)
class Table:
    name: str
    """Its path in the file."""
    rows: dict[int, slice]
    """By domain."""

    @classmethod
    def of(cls, file: h5py.File, dataset: h5py.Dataset) -> "Table":
        check_written(dataset)
        group, _, name = str(dataset.name).rpartition("/")
        if (index := datasets(file, f"INDEX{group}").get(name)) is not None:
            spans = read_records(index, "DOMAIN_ID", "POSITION", "LENGTH").tolist()
        else:
            domains = read_records(dataset, "DOMAIN_ID")["DOMAIN_ID"]
            spans = np.column_stack(np.unique(domains, return_index=True, return_counts=True)).tolist()
        rows = {domain: slice(first, first + length) for domain, first, length in spans if length > 0}
        if sum(span.stop - span.start for span in rows.values()) != dataset.size:
            raise damaged(f"the index of '{dataset.name}' does not fit its {dataset.size} rows")
        return cls(dataset.name, rows)

    def read(self, file: h5py.File, domain: int, *columns: str) -> AnyArray:
        span = self.rows[domain]
        records = read_records(required_dataset(file, self.name), "DOMAIN_ID", *columns, rows=span)
        if len(records) != span.stop - span.start or (records["DOMAIN_ID"] != domain).any():
            raise damaged(f"the rows of domain {domain} in '{self.name}' are not where they should be")
        return records


@dataclass(frozen=True, eq=False)
class Steps:
    domains: list[int]
    times: FloatArray
    not_instants: dict[int, str]
    is_nonlinear: bool


def complex_results() -> InputError:
    return InputError(
        "its stresses are complex or random-response results, which are no instants and no unit cases",
        "Ask for real stresses: static unit cases, normal modes or a transient response.",
    )


def read_steps(file: h5py.File, tables: Sequence[Table], notes: Notes) -> Steps:
    """The domains at which the stress tables have rows."""
    domains = sorted({domain for table in tables for domain in table.rows})
    dataset = required_dataset(file, "NASTRAN/RESULT/DOMAINS")
    optional = [name for name in (*_OTHER_MODELS, "RANDOM") if name in (dataset.dtype.names or ())]
    records = read_records(dataset, "ID", "SUBCASE", "ANALYSIS", "TIME_FREQ_EIGR", "MODE", *optional)
    records = records[Numbering(records["ID"], "domain").require(np.array(domains))]
    analysis = records["ANALYSIS"]
    if np.isin(analysis, _COMPLEX).any() or ("RANDOM" in optional and records["RANDOM"].any()):
        raise complex_results()
    for name, what in _OTHER_MODELS.items():
        if name in optional and len(np.unique(records[name])) > 1:
            raise InputError(f"its stresses belong to several {what}", "Ask for the stresses of one of them.")
    for table in tables:
        sizes = [
            table.rows[domain].stop - table.rows[domain].start if domain in table.rows else 0 for domain in domains
        ]
        if len(set(sizes)) > 1:
            raise changing_elements(table)

    subcases = list(dict.fromkeys(records["SUBCASE"].tolist()))
    if len(subcases) > 1 and (analysis == _TRANSIENT).any():
        notes.warn(f"The steps of subcases {listing(subcases)} follow each other as one history. See --steps.")
    elif len(subcases) > 1:
        notes.assume(f"The steps are those of subcases {listing(subcases)}, in this order.")
    not_instants = {
        step: _NOT_INSTANTS.get(kind, _MODES)
        for step, (kind, mode) in enumerate(records[["ANALYSIS", "MODE"]].tolist())
        if kind in _NOT_INSTANTS or (mode and kind not in (_STATIC, _TRANSIENT, *_NONLINEAR))
    }
    times = np.array(records["TIME_FREQ_EIGR"], np.float64)
    return Steps(domains, times, not_instants, bool(np.isin(analysis, _NONLINEAR).any()))


def changing_elements(table: Table) -> InputError:
    return InputError(
        f"'{table.name}' does not hold the same elements, in the same frames, at every step",
        "Give STRESS and STRAIN once, above the subcases, for one set of elements.",
    )
