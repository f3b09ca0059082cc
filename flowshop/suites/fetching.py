"""Downloads a file suite into the user's cache. Nothing else in the library uses the network."""

import http.client
import os
import urllib.request
from collections.abc import Iterator

from flowshop.errors import FetchError, InputError, unknown
from flowshop.suites import files, references

GITHUB = "https://raw.githubusercontent.com"
_MOST_BYTES = 16 * 2**20


def names_in(suite: str) -> list[str]:
    if suite not in files.SUITES:
        raise unknown("suite of files", suite, files.SUITES)
    return list(references.rows(suite))


def fetch(suite: str, mirror: str = GITHUB) -> Iterator[str]:
    """Yield each instance's name once its file is in the cache and checked. A good file is not fetched again."""
    if not mirror.startswith(("http://", "https://")):
        raise InputError(f"the mirror must be an http or https address, not {mirror!r}")
    by_file: dict[files.File, list[str]] = {}
    for name in names_in(suite):
        by_file.setdefault(files.file_of(name), []).append(name)
    for file, names in by_file.items():
        target, url = files.fetched_folder() / file.local, f"{mirror.rstrip('/')}/{file.remote}"
        if not target.is_file() or _fault(target.read_bytes(), names):
            content = _download(url)
            if fault := _fault(content, names):
                raise FetchError(f"{url} was not kept: {fault}")
            target.parent.mkdir(parents=True, exist_ok=True)
            partial = target.with_name(f".{target.name}.{os.getpid()}.part")
            partial.write_bytes(content)
            partial.replace(target)
        yield from names


def _download(url: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            content: bytes = response.read(_MOST_BYTES)
            if response.length:
                raise FetchError(f"{url} was not kept: it is truncated or too long, at {len(content)} bytes")
    except (OSError, http.client.HTTPException) as error:
        raise FetchError(f"cannot download {url}: {error}") from None
    return content


def _fault(content: bytes, names: list[str]) -> str | None:
    try:
        for name in names:
            files.checked(name, content)
    except InputError as error:
        return str(error)
    return None
