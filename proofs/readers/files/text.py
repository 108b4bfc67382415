"""The one place where a file's bytes become text."""

import codecs
import os
import re
import stat
import warnings

from symbolic.errors import InputError

MAX_FILE_BYTES = 5_000_000

# UTF-32's little-endian mark begins with UTF-16's, so it goes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32LE"),
    (codecs.BOM_UTF32_BE, "UTF-32BE"),
    (codecs.BOM_UTF16_LE, "UTF-16LE"),
    (codecs.BOM_UTF16_BE, "UTF-16BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_DECLARATION = re.compile(
    rb"^(?:[ \t]*[#%][^\r\n]{0,40}?coding[ \t]*[:=][ \t]*([\w-]+)"
    rb"|[ \t]*\\usepackage\[(\w+)\]\{inputenc\})",
    re.MULTILINE,
)
_TEX_NAMES = {"ansinew": "cp1252", "applemac": "mac-roman", "utf8x": "utf-8"}
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_BINARY = re.compile(r"[\x00-\x08\x0e-\x1f]")


class EncodingGuess(UserWarning):
    """A file did not say which code page it is in, and was read as Windows-1252."""


def read_text(
    path: str | os.PathLike[str], *, lenient: bool = False, limit: int = MAX_FILE_BYTES
) -> str:
    """A file's text with `\\n` line ends and no byte-order mark, or an `InputError` that names it.

    UTF-8, UTF-16 and UTF-32 are recognised. Anything else is read in the code page that the file
    declares, or else as Windows-1252 with an `EncodingGuess` warning. When `lenient`, for a
    reader that refuses a strange character where it matters, a byte that has no meaning becomes
    U+FFFD with a warning, and control characters stay.
    """
    name = os.fspath(path)
    return decoded(_read_bytes(name, limit), name, lenient=lenient, limit=limit)


def decoded(data: bytes, name: str, *, lenient: bool, limit: int = MAX_FILE_BYTES) -> str:
    """The text of a file that has been read, or taken from an archive."""
    if len(data) > limit:
        raise InputError(f"{name}: the file is larger than the limit of {limit / 1e6:g} MB")
    try:
        text = _decode(data, name)
    except InputError as error:
        if not lenient or b"\0" in data:
            raise
        text = data.decode("utf-8", "replace")
        warnings.warn(f"{error} Such characters were not read.", EncodingGuess, stacklevel=2)
    text = re.sub(r"\r\r?\n|\r", "\n", text)
    # Joined files carry marks in the middle, and DOS editors end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    if found := re.search("\0", text) if lenient else _BINARY.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(
            f"{name}:{line}: this is not plain text: it holds the control character "
            f"U+{ord(found[0]):04X}"
        )
    return text


def printable(text: str) -> str:
    """`text` with its control characters spelt out, so they cannot steer a terminal or page."""
    return _UNPRINTABLE.sub(lambda found: f"<U+{ord(found[0]):04X}>", text)


def _read_bytes(name: str, limit: int) -> bytes:
    try:
        if stat.S_ISDIR(os.stat(name).st_mode):
            raise InputError(f"{name}: this is a folder, not a file")
        with open(name, "rb") as file:
            return file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{name}: no such file") from None
    except InputError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read: {cause}") from None


def _decode(data: bytes, name: str) -> str:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding := marked or _unmarked_utf16(data):
        return _decode_as(encoding, data, name)
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = _line_at(data, error.start)
    if encoding := _declared_encoding(data):
        return _decode_as(encoding, data, name)
    if not data.decode("utf-8", "ignore").isascii():
        # Partly UTF-8: no code page would read all of it rightly.
        return _decode_as("UTF-8", data, name)
    text = _decode_as("Windows-1252", data, name)
    warnings.warn(
        f"{name}:{line}: the file is not UTF-8, and was read as Windows-1252. "
        "If its letters come out wrong, save it as UTF-8.",
        EncodingGuess,
        stacklevel=3,
    )
    return text


def _unmarked_utf16(data: bytes) -> str | None:
    """Mostly Latin text in UTF-16 has a zero in every other byte."""
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) <= len(data) // 4:
        return None
    return "UTF-16BE" if even > odd else "UTF-16LE"


def _declared_encoding(data: bytes) -> str | None:
    if not (found := _DECLARATION.search(data)):
        return None
    declared = (found[1] or found[2]).decode("ascii").lower()
    declared = _TEX_NAMES.get(declared, declared)
    try:
        # The declaration itself was read as ASCII, so only a code page that extends ASCII fits.
        fits = b"\\a+-".decode(declared) == "\\a+-"
    except (LookupError, ValueError):
        return None
    return declared if fits else None


def _decode_as(encoding: str, data: bytes, name: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeError as error:
        line = _line_at(data, getattr(error, "start", 0))
        raise InputError(
            f"{name}:{line}: the text is not valid {encoding} here. Save the file as UTF-8."
        ) from None


def _line_at(data: bytes, offset: int) -> int:
    return (data.count(b"\n", 0, offset) or data.count(b"\r", 0, offset)) + 1
