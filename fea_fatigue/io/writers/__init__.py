"""Write a result onto its mesh, in the format that the file's suffix names."""

from .destination import check_destination, write_output
from .output import Output

__all__ = ["Output", "check_destination", "write_output"]
