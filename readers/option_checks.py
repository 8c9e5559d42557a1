"""An option that a format cannot honour is an error, never ignored."""

from collections.abc import Sequence

from fea_fatigue.errors import InputError, listing
from fea_fatigue.model.options import NO_STRAIN, ReadOptions


def refuse_options(options: ReadOptions, format_name: str, *names: str) -> None:
    """`names` are fields of `ReadOptions`. For 'strain', the value `none` is always allowed."""
    for name in names:
        value = getattr(options, name)
        if value is not None and (name, value) != ("strain", NO_STRAIN):
            flag = f"--{name.replace('_', '-')} ({name}=)"
            raise InputError(f"{flag} does not apply to {format_name} files, which settle that", "Leave it out.")


def require_one(names: Sequence[str], option: str) -> None:
    """Refuse to choose among several fields that could be the stress, or the strain."""
    if len(names) > 1:
        quoted = listing(f"'{name}'" for name in names)
        raise InputError(f"several fields could be the {option}: {quoted}", f"Choose one with --{option} ({option}=).")
