"""Self-contained HTML pages, and users' text in figures.

A template lives beside the module that uses it and is named by its path in the package, as in
`render("grounding/report.html", title=...)`. It extends `files/templates/base.html`, fills the
block `content`, and may import `files/templates/parts.html` for tables, verdicts and figures.
"""

import base64
import math
import re
from functools import cache
from importlib import metadata, resources
from typing import TYPE_CHECKING, Any

from equipot.files.output import picture_of

if TYPE_CHECKING:
    from jinja2 import Environment
    from matplotlib.figure import Figure

_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def render(template: str, /, *, title: str, **values: Any) -> str:
    """Fill a template. Every value is escaped, and one that is not given is an error."""
    return _environment().get_template(template).render(title=title, **values)


def data_uri(figure: "Figure") -> str:
    """A figure as a PNG inside an address, so that its page needs no other file."""
    return f"data:image/png;base64,{base64.b64encode(picture_of(figure, 'png')).decode()}"


def plot_label(text: object, longest: int = 60) -> str:
    """Users' text as a matplotlib label that shows as typed, on one line of bounded length."""
    label = _UNPRINTABLE.sub(" ", str(text))
    if len(label) > longest:
        label = f"{label[: longest - 1]}…"
    # Dollars would start mathtext, and legends drop a label that begins with an underscore.
    label = label.replace("$", r"\$")
    return f" {label}" if label.startswith("_") else label


def number(value: float | None, digits: int = 4) -> str:
    """A number to `digits` significant figures, with no exponent from 0.0001 up to a million."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "infinite"
    text = f"{value:.{digits}g}"
    return f"{float(text):.0f}" if "e+" in text and abs(value) < 1e6 else text


@cache
def _environment() -> "Environment":
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_template_source),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"data_uri": data_uri, "number": number}
    environment.globals["version"] = metadata.version("equipot")
    return environment


def _template_source(name: str) -> str:
    # An editable install has no real package folder for jinja2's own loaders to search.
    file = resources.files("equipot")
    for part in name.split("/"):
        file = file / part
    return file.read_text(encoding="utf-8")
