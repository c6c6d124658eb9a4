"""This module reads XML as a stream, and within limits."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import IO, TYPE_CHECKING
from xml.parsers import expat

from .._base.errors import InputError
from . import limits

if TYPE_CHECKING:
    from pyexpat import XMLParserType

#: Takes an element's name and its attributes. A name in a namespace is "uri name".
Visitor = Callable[[str, dict[str, str]], None]

#: A damaged archive raises one of these while it is read.
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
CHUNK = 1 << 20
#: expat would take quadratic time over one endless tag.
LONGEST_TAG = 32 << 20
#: The encoding is declared within this many bytes.
_DECLARATION = 200
_LEGACY_ENCODING = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w.-]+)""", re.IGNORECASE)


def new_parser(visit: Visitor, *, namespaces: bool = True) -> XMLParserType:
    parser = expat.ParserCreate(namespace_separator=" " if namespaces else None)
    parser.StartElementHandler = visit
    parser.StartDoctypeDeclHandler = _refuse_doctype
    return parser


def parse(parser: XMLParserType, open_stream: Callable[[], IO[bytes]], name: str) -> None:
    """Parse a document.

    Whatever goes wrong, in the handlers too, becomes an InputError that names it.
    """
    try:
        with open_stream() as stream:
            while chunk := stream.read(CHUNK):
                parser.Parse(chunk, False)
                pending = stream.tell() - parser.CurrentByteIndex
                limits.require(pending, LONGEST_TAG, "bytes in one tag")
        parser.Parse(b"", True)
    except InputError:
        raise
    except expat.ExpatError as error:
        raise InputError(f"{name} is not well-formed XML: {error}") from None
    except KeyError as error:
        raise InputError(f"{name}, line {parser.CurrentLineNumber}: {error} is missing") from None
    except (*DAMAGE, ValueError, LookupError, OverflowError) as error:
        raise InputError(f"{name} is damaged: {error}") from None


def in_unicode(stream: IO[bytes]) -> IO[bytes]:
    """expat reads no code page with characters of several bytes, such as Shift JIS."""
    declared = _LEGACY_ENCODING.match(stream.read(_DECLARATION))
    stream.seek(0)
    if not declared:
        return stream
    with stream:
        text = stream.read().decode(declared[1].decode(), errors="replace")
    return io.BytesIO(text.replace(declared[1].decode(), "UTF-8", 1).encode())


def _refuse_doctype(*_: object) -> None:
    raise InputError("its XML has a DOCTYPE, which is not allowed; entities are never expanded")
