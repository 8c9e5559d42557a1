import pytest

from fea_fatigue.io.tables.table import read_table


@pytest.fixture
def read(tmp_path):
    """Save text or bytes as a file, and read that as a table."""

    def saved_and_read(content):
        path = tmp_path / "loads.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_table(path)

    return saved_and_read
