"""Zip archives from strangers, unpacked in memory and within bounds."""

from __future__ import annotations

import io
import posixpath
import struct
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path

from reportgen import limits
from reportgen.errors import InputError

_FAULTS = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)


class Archive:
    """A member is unpacked only when it is asked for. Links are left out."""

    def __init__(self, source: Path | bytes) -> None:
        try:
            self.zip = zipfile.ZipFile(io.BytesIO(source) if isinstance(source, bytes) else source)
        except _FAULTS:
            raise InputError("this is not a zip archive that can be read", "pack it again") from None
        members = [info for info in self.zip.infolist() if not info.is_dir() and info.external_attr >> 28 != 0o12]
        if len(members) > limits.ARCHIVE_MEMBERS:
            raise InputError(
                f"the archive holds more than {limits.ARCHIVE_MEMBERS:,} files", "pack only what is needed"
            )
        self.members = {_name(info): info for info in members}

    def size(self, name: str) -> int:
        return self.members[name].file_size

    def read(self, name: str) -> bytes:
        """The caller checks `size` first."""
        info = self.members[name]
        try:
            # Only deflate can be unpacked in bounded steps, and a member never gets more than its declared size.
            if info.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                with self.zip.open(info) as member:
                    return member.read(info.file_size + 1)
        except _FAULTS:
            pass
        raise InputError(
            f"'{name}' in the archive is damaged, locked or packed in an unusual way", "pack it as a plain zip"
        )


def _name(info: zipfile.ZipInfo) -> str:
    name = info.filename
    if not info.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        try:
            name = name.encode("cp437").decode("utf-8")
        except UnicodeError:
            name = info.filename
    return posixpath.normpath(name.replace("\\", "/"))


def packed(files: Mapping[str, bytes], comment: bytes) -> bytes:
    """The same files always give the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.comment = comment
        for name, content in sorted(files.items()):
            info = zipfile.ZipInfo(name)
            info.create_system, info.external_attr = 3, 0o100644 << 16
            archive.writestr(info, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
