"""A results folder, on a disk or in an object store."""

import contextlib
import os
import uuid
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

import pyarrow as pa
from pyarrow import fs

from flowshop.errors import InputError, StoreError


class Folder:
    """Names below it use forward slashes. A write is atomic: a reader sees all of a file, or none."""

    def __init__(self, location: str) -> None:
        if not location:
            raise InputError("the results folder needs a name")
        self.location = location
        if "://" not in location:
            self.files, self.root = fs.LocalFileSystem(), str(Path(location).expanduser().absolute())
        else:
            if urlsplit(location).password:
                raise InputError("keep credentials out of the URL; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
            # Otherwise the AWS library asks a cloud's metadata address for credentials and a region.
            os.environ.setdefault("AWS_EC2_METADATA_DISABLED", "true")
            try:
                self.files, self.root = fs.FileSystem.from_uri(location)
            except (pa.ArrowException, OSError) as error:
                raise InputError(f"cannot open {location}: {error}") from None
        self.local = Path(self.root) if isinstance(self.files, fs.LocalFileSystem) else None
        if self.local and self.local.exists() and not self.local.is_dir():
            raise InputError(f"{location} is a file, not a folder")

    def __str__(self) -> str:
        return self.location

    def shown(self, name: str) -> str:
        return f"{self.location.partition('?')[0].rstrip('/') if not self.local else self.location.rstrip('/')}/{name}"

    def entries(self, subfolder: str) -> dict[str, fs.FileInfo]:
        """The files directly in a subfolder, by their names below the folder."""
        with self._explained("list", subfolder):
            found = self.files.get_file_info(fs.FileSelector(self._path(subfolder), allow_not_found=True))
        return {f"{subfolder}/{info.base_name}": info for info in sorted(found, key=lambda i: i.path) if info.is_file}

    def names(self, subfolder: str, suffix: str) -> list[str]:
        return [name for name in self.entries(subfolder) if name.endswith(suffix) and "/." not in name]

    def read(self, name: str) -> bytes | None:
        """None if there is no such file."""
        with (
            self._explained("read", name),
            contextlib.suppress(FileNotFoundError),
            self.files.open_input_stream(self._path(name), compression=None) as file,
        ):
            return bytes(file.read())
        return None

    def write(self, name: str, content: bytes | str) -> None:
        content = content.encode() if isinstance(content, str) else content
        with self._explained("write", name):
            if self.local is None:  # An object appears only once its upload is complete.
                with self.files.open_output_stream(self._path(name), compression=None) as stream:
                    stream.write(content)
            else:
                _write_durably(self.local / name, content)

    def delete(self, name: str) -> None:
        with self._explained("delete", name), contextlib.suppress(FileNotFoundError):
            self.files.delete_file(self._path(name))

    def _path(self, name: str) -> str:
        return f"{self.root.rstrip('/')}/{name}"

    @contextlib.contextmanager
    def _explained(self, verb: str, name: str) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno and self.local else error
            raise StoreError(f"cannot {verb} {self.shown(name)}: {cause}") from None


def _write_durably(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with partial.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    descriptor = os.open(path.parent, os.O_RDONLY)
    with contextlib.suppress(OSError):  # Some network file systems cannot sync a folder.
        os.fsync(descriptor)
    os.close(descriptor)
