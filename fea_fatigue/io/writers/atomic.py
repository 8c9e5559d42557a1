"""Write files so that a failure leaves the older ones as they were, and nothing else."""

import os
import secrets
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def atomic_file(path: Path) -> Iterator[Path]:
    """Give a temporary path to write and close. It becomes `path` if the block ends without an exception."""
    with atomic_files([path]) as (draft,):
        yield draft


@contextmanager
def atomic_files(paths: Sequence[Path]) -> Iterator[list[Path]]:
    """`atomic_file` for a main file and then its side files: all are replaced, or none."""
    drafts = [temporary_name(path) for path in paths]
    try:
        yield drafts
        for draft in drafts:
            # Network drives and quotas may report a full disk only now.
            with draft.open("r+b") as stream:
                os.fsync(stream.fileno())
        _put_in_place(drafts, paths)
    except OSError as error:
        if error.errno and (error.filename is None or str(error.filename) in map(str, drafts)):
            meant = dict(zip(map(str, drafts), paths, strict=True)).get(str(error.filename), paths[0])
            raise OSError(error.errno, error.strerror, str(meant)) from error
        raise
    finally:
        _remove(drafts)


def temporary_name(path: Path) -> Path:
    """An unused name beside `path`. It keeps the suffix, by which some libraries choose a format."""
    return path.with_name(f".{secrets.token_hex(8)}.part{path.suffix}")


def _put_in_place(drafts: Sequence[Path], paths: Sequence[Path]) -> None:
    sides = [(draft, path, temporary_name(path)) for draft, path in zip(drafts[1:], paths[1:], strict=True)]
    try:
        for draft, path, backup in sides:
            if path.is_file() or path.is_symlink():
                path.replace(backup)
            draft.replace(path)
        drafts[0].replace(paths[0])
    finally:
        # Ask the disk how far it got: Ctrl-C can fall between a rename and any note of it.
        if drafts[0].exists():
            for draft, path, backup in sides:
                if os.path.lexists(backup):
                    backup.replace(path)
                elif not draft.exists():
                    path.unlink()
        _remove([backup for _, _, backup in sides])


def _remove(paths: Sequence[Path]) -> None:
    for path in paths:
        with suppress(OSError):
            path.unlink()
