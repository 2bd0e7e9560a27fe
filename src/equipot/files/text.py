"""Read a user's text or TOML file, however it was saved."""

import codecs
import logging
import os
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from equipot.errors import InputError, about

PathLike = str | os.PathLike[str]

MAX_BYTES = 64 * 2**20
# UTF-32 first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODE_PAGES = ("cp1252", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950")
_STRAY_BYTE = r"[\udc80-\udcff]"


def read_bytes(path: PathLike) -> bytes:
    """The content of a file or pipe of at most MAX_BYTES."""
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{path!r:.80} is not a path. Give the name of a file.")
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check the path.") from None
    if len(data) > MAX_BYTES:
        raise InputError(f"{path}: is over {MAX_BYTES >> 20} MiB. Check that it is the right file.")
    return data


def read_text(path: PathLike) -> str:
    """The text of a file, with plain newlines and without a byte-order mark or DOS end mark."""
    return decode(path, read_bytes(path))


def decode(path: PathLike, data: bytes, encoding: str | None = None) -> str:
    """As `read_text`, for a file already read; `encoding` is for one that declares its own."""
    encoding = encoding or marked_encoding(data)
    try:
        text = data.decode(encoding) if encoding else _decode_unmarked(data)
    except UnicodeDecodeError as error:
        raise InputError(
            f"{path}: byte {error.start} is not valid {encoding}. Save the file as UTF-8 text."
        ) from None
    text = re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x00")
    body, end_mark, padding = text.partition("\x1a")
    if "\x00" in text.rstrip("\x1a\x00 \n") or "\x00" in body:
        raise InputError(f"{path}: is not a text file. Save it as plain text.")
    if end_mark and padding.strip("\x1a\x00 \n"):
        line = body.count("\n") + 1
        raise InputError(
            f"{path}: line {line}: text follows a Ctrl-Z end mark. Remove one of them."
        )
    return body


def read_toml(path: PathLike) -> dict[str, Any]:
    """The tables of a TOML file."""
    data = read_bytes(path)
    text = decode(path, data)
    if marked_encoding(data) is None and re.search(r"^[^#\n]*[^\x00-\x7f]", text, re.MULTILINE):
        logging.getLogger("equipot").warning(
            "warning: %s: is not UTF-8, so its code page was guessed. If a name looks wrong, "
            "save the file as UTF-8.",
            path,
        )
    with about(path):
        return parse_toml(text)


def parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"is not valid TOML: {error}.{_toml_hint(text, error)}") from None


def tidy(text: str) -> str:
    """A name with single plain spaces and composed accents, so that what looks equal is equal."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def _toml_hint(text: str, error: Exception) -> str:
    place = re.search(r"line (\d+)", str(error))
    if not place:
        return ""
    line = text.split("\n")[int(place[1]) - 1].strip()
    comma = re.search(r"=\s*-?\d+,\d", line)
    remedy = "Write a decimal point, not a decimal comma" if comma else "Write `key = value`"
    if re.search(r"[=,\[]\s*[-+]?(?:\.\d|\d+\.(?!\d)|[\d.]+[dD][-+]?\d)", line):
        remedy = "Write numbers as 0.5, 5.0 or 1e-3, with a digit on each side of a point"
    elif word := re.fullmatch(r"\w+\s*=\s*\.?([A-Za-z][\w.-]*?)\.?\s*(?:#.*)?", line):
        flag = word[1].lower() in ("true", "false")
        remedy = f"Write {word[1].lower()}" if flag else f'Put text in quotes: "{word[1][:80]}"'
    if "overwrite" in str(error):
        remedy = "Give each key once"
    if "\u00a0" in line:
        remedy = "Replace its no-break spaces with plain ones"
    return f" The line is {line[:80]!r}. {remedy}."


def marked_encoding(data: bytes) -> str | None:
    """The Unicode encoding that the bytes themselves show; None if it takes a guess."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 of mostly Latin text has a zero in every other byte.
    even, odd = data[0:400:2], data[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return None
    # The Greek code page's bytes for Ω·m happen to be valid UTF-8.
    return None if b"\xd9\xb7m" in data else "utf-8"


def _decode_unmarked(data: bytes) -> str:
    """Guess a code page. Digits and separators are the same in all; only words are at stake."""
    for page in _CODE_PAGES:
        # An omega in a unit tells more than statistics can, on a file of so few letters.
        if re.search(r"[(\[][km]?Ω(?:\W?c?m)?[)\]]|Ω\W?m\b", data.decode(page, "replace")):
            return data.decode(page, "replace")
    text = data.decode("utf-8", "surrogateescape")
    if not re.search(_STRAY_BYTE * 2, text):
        # Lone bytes are Western accents, perhaps typed into a file that was UTF-8.
        return re.sub(_STRAY_BYTE, lambda byte: _western(bytes([ord(byte[0]) & 0xFF])), text)
    # Detectors take a few Western accents for other scripts, so they get only whole words.
    if re.search(rb"[\x80-\xff]{4}|(?:[\x80-\xff].){3}[\x80-\xff]", data):
        from charset_normalizer import from_bytes

        if guess := from_bytes(data, cp_isolation=list(_CODE_PAGES)).best():
            return str(guess)
    return _western(data)


def _western(data: bytes) -> str:
    try:
        return data.decode("cp1252")
    except UnicodeDecodeError:
        return data.decode("latin-1")
