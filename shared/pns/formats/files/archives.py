"""The members of zip and tar archives. They are read in memory: no path in an archive reaches the disk."""

import io
from collections.abc import Callable, Iterator
from functools import partial
from typing import IO, Self, cast

from pns.errors import InvalidProblemError
from pns.formats.common import limits
from pns.formats.common.streams import Stream, damaged

Member = tuple[str, Callable[[], Stream]]

# Office files are zip archives too, and start with one of these members.
OFFICE_PARTS = (b"[Content_Types].xml", b"_rels/", b"docProps/", b"xl/", b"customXml/", b"mimetype")
ZIP64_END = 98  # bytes from that record to the end of an archive that has no comment


def is_zip(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def is_archive(head: bytes) -> bool:
    if is_zip(head):
        return not head.startswith(OFFICE_PARTS, 30)
    return head.startswith((b"ustar\x00", b"ustar  \x00"), 257)


def members(stream: Stream) -> Iterator[Member]:
    """Each regular file's path and a function that opens it, which works until the next is asked for."""
    try:
        for count, member in enumerate((_zip_members if is_zip(stream.head) else _tar_members)(stream), 1):
            limits.require_within(count, limits.ARCHIVE_MEMBERS, "files in the archive")
            yield member
    except (InvalidProblemError, MemoryError):
        raise
    except Exception as error:  # zipfile and tarfile pass on whatever their parts raise
        raise damaged(error) from None


def _zip_members(stream: Stream) -> Iterator[Member]:
    import zipfile

    def opened(member: zipfile.ZipInfo) -> Stream:
        if member.flag_bits & 1:
            raise InvalidProblemError("encrypted; pack it without a password")
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            # zipfile puts no bound on what one block of these unpacks to.
            raise InvalidProblemError(
                "packed by a method other than deflate; pack it as a plain zip or a tar"
            )
        try:
            file = archive.open(member)
        except Exception as error:
            raise damaged(error) from None
        return Stream(file, stream.allowance)

    source = stream.file if stream.size else io.BytesIO(stream.everything())
    limits.require_within(_announced_members(source), limits.ARCHIVE_MEMBERS, "files in the archive")
    with zipfile.ZipFile(source) as archive:
        for member in archive.infolist():
            if not member.is_dir():
                yield member.filename.replace("\\", "/"), partial(opened, member)


def _announced_members(file: IO[bytes]) -> int:
    """The count in the ZIP64 end record, which an archive of over 65,535 has. zipfile would load all."""
    file.seek(max(0, file.seek(0, io.SEEK_END) - ZIP64_END))
    end = file.read()
    return int.from_bytes(end[32:40], "little") if end.startswith(b"PK\x06\x06") else 0


def _tar_members(stream: Stream) -> Iterator[Member]:
    import tarfile

    class Header(tarfile.TarInfo):
        """tarfile takes a broken or missing header for the end, and would lose the other files silently."""

        @classmethod
        def fromtarfile(cls, archive: tarfile.TarFile) -> Self:
            try:
                return super().fromtarfile(archive)
            except tarfile.HeaderError as error:
                if type(error).__name__ == "EOFHeaderError":
                    raise
                raise damaged(error) from None

    with tarfile.open(fileobj=cast(IO[bytes], stream), mode="r|", tarinfo=Header) as archive:
        while member := archive.next():
            archive.members.clear()  # type: ignore[attr-defined]  # tarfile would keep them all
            if member.isfile():
                file = cast(IO[bytes], archive.extractfile(member))
                yield member.name, partial(Stream, file, stream.allowance)
    while stream.read():  # to the checksum of the compression
        pass
