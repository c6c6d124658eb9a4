"""This module reads a ZIP archive within limits, and copies it with some members changed."""

from __future__ import annotations

import io
import struct
import zipfile
import zlib
from collections.abc import Iterable, Mapping
from typing import IO
from urllib.parse import unquote

from .._base.errors import InputError
from . import limits, markup
from .markup import DAMAGE

_UTF8_NAMES = 0x800
#: These are the limits without the ZIP64 extension, which not every slicer reads.
_MOST_MEMBERS, _MOST_BYTES = 0xFFFF, 0xFFFFFFFE
#: This level takes a third of the default's time, for a tenth more bytes.
_COMPRESSION = 3


class Archive:
    def __init__(self, data: bytes, kind: str = "a ZIP archive, as a 3MF file is") -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(data))
        except (*DAMAGE, ValueError, OverflowError):
            raise InputError(f"it is not {kind}, or it is cut short") from None
        self._data = data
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

    @property
    def names(self) -> list[str]:
        """These are the members' names, in the form in which they are looked up."""
        return list(self._members)

    @property
    def spellings(self) -> list[str]:
        """These are the files' names as they are written, with any that differ only in case."""
        return [member.filename for member in self._zip.infolist() if not member.is_dir()]

    def read(self, name: str, most: int = -1) -> bytes:
        """Return a member's content, or only so many bytes of it."""
        try:
            with self.open(name) as stream:
                return stream.read(most)
        except InputError:
            raise
        except (*DAMAGE, ValueError, OverflowError, zipfile.LargeZipFile):
            raise InputError(f"its member {name} is damaged, or needs a password") from None

    def open(self, name: str) -> IO[bytes]:
        if name not in self:
            raise InputError(f"the archive lacks {name}")
        member = self._zip.NameToInfo.get(name) or self._members[self.key(name)]
        # zipfile never reads past the declared size, but only deflate is unpacked piece by piece.
        self._expanded += member.file_size
        limits.require(self._expanded, self._allowance, "bytes once unpacked")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name} is compressed by a method that wayup does not allow")
        return self._zip.open(member)

    def parse(self, name: str, visit: markup.Visitor) -> None:
        """Tags are as they are written, since slicers use prefixes that they never declare."""
        markup.parse(markup.new_parser(visit, namespaces=False), lambda: self.open(name), name)

    def read_text(self, name: str) -> str:
        """Return a member's text, or nothing if it is absent or damaged."""
        try:
            with self.open(name) as stream:
                return stream.read().decode(errors="replace")
        except (*DAMAGE, ValueError):
            return ""

    def replacing(self, contents: Mapping[str, Iterable[bytes] | None]) -> bytes:
        """Return the archive with new content for some members. None leaves a member out.

        The others are copied as they are packed. zipfile could only unpack and pack them again,
        which for a project with G-code in it takes far longer than reading the model.
        """
        changed = {id(self._members[self.key(name)]): chunks for name, chunks in contents.items()}
        members = [x for x in self._zip.infolist() if changed.get(id(x), ()) is not None]
        limits.require(len(members), _MOST_MEMBERS, "members")
        body, directory = io.BytesIO(), []
        for member in members:
            method, checksum, size = member.compress_type, member.CRC, member.file_size
            if (chunks := changed.get(id(member))) is not None:
                method, (packed, checksum, size) = zipfile.ZIP_DEFLATED, _deflate(chunks)
            else:
                packed = self._packed(member)
            limits.require(max(size, body.tell() + len(packed)), _MOST_BYTES, "bytes")
            year, month, day, hour, minute, second = member.date_time
            stamp = hour << 11 | minute << 5 | second // 2, (year - 1980) << 9 | month << 5 | day
            title = member.filename.encode()
            flags = member.flag_bits & 1 | (0 if title.isascii() else _UTF8_NAMES)
            shared = struct.pack(
                "<5H3L2H", 20, flags, method, *stamp, checksum, len(packed), size, len(title), 0
            )
            place = struct.pack("<3H2L", 0, 0, 0, 0, body.tell())
            directory.append(b"PK\1\2\x14\0" + shared + place + title)
            body.writelines([b"PK\3\4", shared, title, packed])
        start, count = body.tell(), len(members)
        body.writelines(directory)
        body.write(
            b"PK\5\6" + struct.pack("<4H2LH", 0, 0, count, count, body.tell() - start, start, 0)
        )
        return body.getvalue()

    def _packed(self, member: zipfile.ZipInfo) -> bytes:
        header = self._data[member.header_offset : member.header_offset + 30]
        if len(header) == 30 and header.startswith(b"PK\3\4"):
            start = member.header_offset + 30 + sum(struct.unpack("<2H", header[26:]))
            if start + member.compress_size <= len(self._data):
                return self._data[start : start + member.compress_size]
        raise InputError(f"the project's {member.filename} is damaged")


def zipped(members: Mapping[str, bytes]) -> bytes:
    """Return an archive of these files. They have no dates, so equal files give equal bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, _COMPRESSION)
    return stream.getvalue()


def _deflate(chunks: Iterable[bytes]) -> tuple[bytes, int, int]:
    """Return the packed bytes, and the checksum and size of the content."""
    packer = zlib.compressobj(_COMPRESSION, wbits=-zlib.MAX_WBITS)
    packed, checksum, size = [], 0, 0
    for chunk in chunks:
        packed.append(packer.compress(chunk))
        checksum, size = zlib.crc32(chunk, checksum), size + len(chunk)
    return b"".join([*packed, packer.flush()]), checksum, size
