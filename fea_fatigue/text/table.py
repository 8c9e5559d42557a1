"""See `io.tables.table`."""

from ..io.tables.table import Table, read_table

__all__ = ["Table", "read_table"]
