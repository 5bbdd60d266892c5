"""The members of a ZIP archive, even one that is cut off or fails its checksum.

The zipfile module refuses both, but a .gt3x log has checksums of its own, and most of it may be sound.
"""

import mmap
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from actiscreen_bridge.errors import InputError
from actiscreen_bridge.files.content import ZIP_MAGIC
from actiscreen_bridge.files.limits import check_expansion

try:
    # Nearly three times as fast as zlib, which took a third of a .gt3x's time. Some processors lack it.
    from isal import isal_zlib as zlib
except ImportError:
    import zlib  # type: ignore[no-redef]

_LOCAL_HEADER = struct.Struct("<4s2xHH8xI4xHH")
_ENCRYPTED, _SIZES_FOLLOW = 1, 8
_UNKNOWN_SIZE = 0xFFFFFFFF
_MOST_MEMBERS = 100
_BLOCK_BYTES = 2**20


@dataclass(frozen=True)
class _Member:
    header_at: int
    packed_bytes: int
    crc: int | None


class Archive:
    """`cut_off` is set if the archive's end is lost; `damaged` names members found faulty while read."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.cut_off = False
        self.damaged: set[str] = set()
        try:
            with zipfile.ZipFile(path) as archive:
                self.members = {
                    member.filename.lower(): _Member(member.header_offset, member.compress_size, member.CRC)
                    for member in archive.infolist()
                }
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            self.cut_off = True
            self.members = dict(self._walk())

    def blocks(self, name: str) -> Iterator[bytes]:
        crc = 0
        for block in self._expanded(name):
            crc = zlib.crc32(block, crc)
            yield block
        if self.members[name].crc not in (None, crc):
            self.damaged.add(name)

    def opening(self, name: str) -> bytes:
        """The first megabyte or so of a member; nothing if there is no such member."""
        content = b""
        for block in self.blocks(name) if name in self.members else ():
            content += block
            if len(content) >= _BLOCK_BYTES:
                break
        return content

    def _expanded(self, name: str) -> Iterator[bytes]:
        member = self.members[name]
        with self.path.open("rb") as file:
            file.seek(min(max(member.header_at, 0), self.path.stat().st_size))
            header = file.read(_LOCAL_HEADER.size).ljust(_LOCAL_HEADER.size)
            magic, flags, method, _, name_bytes, extra_bytes = _LOCAL_HEADER.unpack(header)
            if (
                magic != ZIP_MAGIC
                or flags & _ENCRYPTED
                or method not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
            ):
                raise InputError(f"{name} inside it is damaged, encrypted or packed in an unusual way")
            file.seek(name_bytes + extra_bytes, 1)
            inflater = zlib.decompressobj(-zlib.MAX_WBITS)
            left, expanded_bytes = member.packed_bytes, 0
            while not inflater.eof:
                packed = inflater.unconsumed_tail
                if not packed:
                    packed = file.read(min(left, _BLOCK_BYTES))
                    left -= len(packed)
                try:
                    block = inflater.decompress(packed, _BLOCK_BYTES) if method else packed
                except zlib.error:  # type: ignore[misc]
                    self.damaged.add(name)
                    return
                if not packed and not block:
                    return
                expanded_bytes += len(block)
                check_expansion(expanded_bytes, member.packed_bytes - left)
                yield block

    def _walk(self) -> Iterator[tuple[str, _Member]]:
        with self.path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            at = 0
            for _ in range(_MOST_MEMBERS):
                header = content[at : at + _LOCAL_HEADER.size]
                if len(header) < _LOCAL_HEADER.size or not header.startswith(ZIP_MAGIC):
                    return
                _, flags, _, packed_bytes, name_bytes, extra_bytes = _LOCAL_HEADER.unpack(header)
                name_at = at + _LOCAL_HEADER.size
                first = name_at + name_bytes + extra_bytes
                if flags & _SIZES_FOLLOW or packed_bytes == _UNKNOWN_SIZE:
                    following = content.find(ZIP_MAGIC, first)
                    packed_bytes = max((len(content) if following < 0 else following) - first, 0)
                yield (
                    content[name_at : name_at + name_bytes].decode("latin-1").lower(),
                    _Member(at, packed_bytes, None),
                )
                at = first + packed_bytes
