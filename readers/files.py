"""What every reader says of a file that is damaged, or that changes while it is read."""

from dataclasses import dataclass
from pathlib import Path

from fea_fatigue.errors import InputError

COPY_AGAIN = "Check that the program which wrote it finished, and copy it again (in binary mode) or write it again."


def damaged(detail: str, path: Path | None = None) -> InputError:
    return InputError(f"the file is cut short or damaged: {detail}", COPY_AGAIN, path)


def changed(path: Path) -> InputError:
    return InputError("the file has changed since it was opened", "Read it again once it is written.", path)


@dataclass(frozen=True)
class IndexedFile:
    """A file as it was when the places of its arrays were noted."""

    path: Path
    size: int
    modified: int

    @classmethod
    def at(cls, path: Path) -> "IndexedFile":
        status = path.stat()
        return cls(path.absolute(), status.st_size, status.st_mtime_ns)

    def check_unchanged(self) -> None:
        if IndexedFile.at(self.path) != self:
            raise changed(self.path)

    def read(self, start: int, stop: int) -> bytes:
        self.check_unchanged()
        if not 0 <= start <= stop <= self.size:
            raise damaged(f"an array is said to lie at bytes {start} to {stop} of {self.size}", self.path)
        with self.path.open("rb") as file:
            file.seek(start)
            return file.read(stop - start)
