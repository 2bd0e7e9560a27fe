"""The errors that reach users as a message and exit status 2, never as a traceback."""

import difflib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Bad input. The message names the file, the place, the value and the remedy."""


class MissingPartError(InputError):
    """What was asked for needs a part that is not installed, such as the legacy build."""


def unknown(what: str, given: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, suggesting the nearest one."""
    listed = list(dict.fromkeys(known))
    names = {name.lower(): name for name in listed}
    nearest = difflib.get_close_matches(str(given).lower(), names, n=1)
    hint = f" Did you mean {names[nearest[0]]!r}?" if nearest else ""
    return InputError(f"unknown {what} {given!r}.{hint} Known: {', '.join(listed)}.")


@contextmanager
def about(place: object) -> Iterator[None]:
    """Put a file name or another place before the message of any InputError raised inside."""
    try:
        yield
    except MissingPartError:
        raise
    except InputError as error:
        if str(error).startswith(f"{place}:"):
            raise
        raise InputError(f"{place}: {error}") from None
