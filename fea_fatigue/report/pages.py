"""Fill a template and write it. All values are escaped, since they hold users' names."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import InputError
from ..io.writers.atomic import atomic_file
from ..io.writers.destination import check_writable

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def check_page_destination(path: Path, inputs: Sequence[Path]) -> None:
    check_named(path, "a report", (".html", ".htm"), inputs)


def check_named(path: Path, what: str, suffixes: Sequence[str], inputs: Sequence[Path]) -> None:
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{what} cannot be a '{path.suffix}' file", f"End its name in {' or '.join(suffixes)}.", path)
    check_writable(path, inputs)


def write_page(path: Path, template: str, **values: Any) -> None:
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__), autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
    )
    with atomic_file(path) as draft:
        draft.write_text(environment.get_template(template).render(**values), "utf-8", "backslashreplace")


def as_png(figure: "Figure") -> bytes:
    figure.savefig(buffer := io.BytesIO(), format="png", metadata={"Software": None})
    return buffer.getvalue()


def as_data_url(figure: "Figure") -> str:
    return "data:image/png;base64," + base64.b64encode(as_png(figure)).decode()


def plain(text: str) -> str:
    """For matplotlib, to which dollars mean formulas, and which leaves labels with a leading underscore out."""
    return ((" " if text.startswith("_") else "") + "".join(filter(str.isprintable, text))).replace("$", r"\$")
