"""Write output files so that they appear whole or not at all."""

import io
import math
import os
import shutil
import uuid
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from equipot.errors import InputError
from equipot.files.text import PathLike

if TYPE_CHECKING:
    from matplotlib.figure import Figure

SCHEMA = 1
PLOT_FORMATS = ("png", "svg", "pdf", "jpg", "jpeg")


def check_destination(path: PathLike | None, *, inputs: Iterable[PathLike] = ()) -> None:
    """Refuse, before the work is done, a file that cannot be written or is one of the inputs."""
    if path is None:
        return
    target = Path(path)
    try:
        if target.is_dir():
            raise InputError(f"{path}: is a folder. Name a file to write.")
        if not target.parent.is_dir():
            raise InputError(f"{path}: the folder {target.parent} does not exist. Create it first.")
        if target.exists() and any(Path(i).exists() and target.samefile(i) for i in inputs):
            raise InputError(f"{path}: is also an input and would be lost. Name another file.")
    except OSError as error:
        raise _unwritable(path, error) from None


def check_plot_destination(path: PathLike | None, *, inputs: Iterable[PathLike] = ()) -> None:
    """As `check_destination`, for a picture, whose format comes from its suffix."""
    check_destination(path, inputs=inputs)
    if path is not None and _format(path) not in PLOT_FORMATS:
        endings = ", ".join(f".{ending}" for ending in PLOT_FORMATS)
        raise InputError(f"{path}: not a picture format. End the name with one of {endings}.")


def write_file(path: PathLike, content: str | bytes) -> None:
    """Write beside the destination, then rename."""
    data = content.encode("utf-8", "backslashreplace") if isinstance(content, str) else content
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe must be written to, never replaced.
            Path(path).write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".equipot-{uuid.uuid4().hex}.part")
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _unwritable(path, error) from None


def write_figure(path: PathLike, figure: "Figure") -> None:
    check_plot_destination(path)
    write_file(path, picture_of(figure, _format(path)))


def picture_of(figure: "Figure", kind: str) -> bytes:
    """A figure in one of PLOT_FORMATS. A letter that the font lacks shows as a box."""
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure.savefig(picture, format=kind, dpi=130)
    return picture.getvalue()


def json_object(fields: Mapping[str, Any]) -> dict[str, Any]:
    """A JSON object with the schema number: arrays become lists, inf and NaN become null."""
    return {"schema": SCHEMA, **_plain(fields)}


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def _format(path: PathLike) -> str:
    return Path(path).suffix.lower().removeprefix(".")


def _unwritable(path: PathLike, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written: {error.strerror}. Choose another place.")
