"""XML documents inside a ZIP archive, read within limits."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Callable
from urllib.parse import unquote
from xml.parsers import expat

from .._base.errors import InputError
from . import limits

_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
#: expat would take quadratic time over one endless tag.
_LONGEST_TAG = 32 << 20


class Archive:
    def __init__(self, data: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (*_DAMAGE, ValueError, OverflowError):
            raise InputError(
                "it is not a ZIP archive, as a 3MF file is, or it is cut short"
            ) from None
        self._members = {self.key(info.filename): info for info in self._zip.infolist()}
        expanded = max(limits.EXPANDED_BYTES, limits.EXPANSION_RATIO * len(data))
        self._allowance = min(limits.FILE_BYTES, expanded)
        self._expanded = 0

    @staticmethod
    def key(name: str) -> str:
        """Part names are URIs, and their case does not matter."""
        return unquote(name).replace("\\", "/").lstrip("/").lower()

    def __contains__(self, name: str) -> bool:
        return self.key(name) in self._members

    def parse(self, name: str, visit: Callable[[str, dict[str, str]], None]) -> None:
        """Call visit(tag, attributes) for each element. A name in a namespace is "uri name"."""
        if name not in self:
            raise InputError(f"the archive lacks {name}")
        member = self._members[self.key(name)]
        # zipfile never reads past the declared size, but only deflate is unpacked piece by piece.
        self._expanded += member.file_size
        limits.require(self._expanded, self._allowance, "bytes once unpacked")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name} is compressed by a method that 3MF does not allow")
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler = visit
        parser.StartDoctypeDeclHandler = _refuse_doctype
        try:
            with self._zip.open(member) as stream:
                while chunk := stream.read(1 << 20):
                    parser.Parse(chunk, False)
                    limits.require(
                        stream.tell() - parser.CurrentByteIndex, _LONGEST_TAG, "bytes in one tag"
                    )
            parser.Parse(b"", True)
        except InputError:
            raise
        except expat.ExpatError as error:
            raise InputError(f"{name} is not well-formed XML: {error}") from None
        except KeyError as error:
            raise InputError(
                f"{name}, line {parser.CurrentLineNumber}: {error} is missing"
            ) from None
        except (*_DAMAGE, ValueError, LookupError, OverflowError) as error:
            raise InputError(f"{name} is damaged: {error}") from None


def _refuse_doctype(*_: object) -> None:
    raise InputError("its XML has a DOCTYPE, which 3MF forbids; entities are never expanded")
