"""Printing where the encoding is an old code page, as it is in a redirected Windows console."""

import codecs
import io
import os
import sys
import unicodedata

from linkwright.errors import LinkwrightError

_PLAINER = {
    "−": "-",
    "±": "+/-",
    "°": " deg",
    "×": "x",
    "·": "*",
    "→": "->",
    "≠": "!=",
    "Ø": "dia ",
}
_HANDLER = "linkwright-plainer"


def spell_out_missing_signs() -> None:
    """A lost minus would change a figure's meaning, so it must not become a question mark."""
    codecs.register_error(_HANDLER, _replacement)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def _replacement(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_plainer, error.object[error.start : error.end])), error.end


def _plainer(sign: str) -> str:
    name = unicodedata.name(sign, "")
    if name.startswith("GREEK"):
        return name.split()[-1].lower().replace("lamda", "lambda")
    decomposed = unicodedata.normalize("NFKD", sign).encode("ascii", "ignore").decode()
    return _PLAINER.get(sign) or decomposed or "?"


def show(text: str) -> None:
    try:
        if sys.stderr.isatty():
            # A line of progress may stand where the text begins.
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)
        print(text, flush=True)
    except OSError as error:
        # Python would otherwise fail again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise
        raise LinkwrightError(f"cannot write the output: {error.strerror}") from error
