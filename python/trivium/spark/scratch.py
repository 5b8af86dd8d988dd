"""Files that the driver and all executors see, on any file system of Hadoop's."""

from __future__ import annotations

import itertools
import os
import re
import uuid
from collections.abc import Iterator
from typing import Any

from pyspark.sql import SparkSession


def is_url(path: str) -> bool:
    return bool(re.match(r"[A-Za-z][A-Za-z0-9+.-]+://", path))


def qualified(path: str) -> str:
    """A plain path is a local one, whatever the cluster's default file system is."""
    return path if is_url(path) else "file://" + os.path.abspath(path)


def unglobbed(url: str) -> str:
    return re.sub(r"([*?\[\]{}\\])", r"\\\1", url)


class Location:
    def __init__(self, session: SparkSession, url: str) -> None:
        self.url = url
        self._session = session
        jvm: Any = session._jvm
        self._hadoop = jvm.org.apache.hadoop.fs
        self._path = self._hadoop.Path(url)
        self._files = self._path.getFileSystem(session._jsc.hadoopConfiguration())

    def __truediv__(self, name: str) -> Location:
        return Location(self._session, f"{self.url.rstrip('/')}/{name}")

    def exists(self) -> bool:
        return bool(self._files.exists(self._path))

    def is_file(self) -> bool:
        return bool(self._files.getFileStatus(self._path).isFile())

    def is_unused(self) -> bool:
        return not self.exists() or not self._files.listStatus(self._path)

    def delete(self) -> None:
        self._files.delete(self._path, True)

    def move_to(self, other: Location) -> None:
        other.delete()
        if not self._files.rename(self._path, other._path):
            raise OSError(f"`{other.url}` cannot be written")

    def upload(self, local: str) -> None:
        self._files.copyFromLocalFile(self._hadoop.Path(qualified(local)), self._path)

    def download(self, local: str) -> None:
        self._files.copyToLocalFile(False, self._path, self._hadoop.Path(qualified(local)), True)


class Scratch:
    """A folder of our own below `parent`."""

    def __init__(self, parent: Location) -> None:
        self.root = parent / f"trivium-{uuid.uuid4().hex}"
        self._numbers: Iterator[int] = itertools.count()

    def fresh(self, ending: str = "") -> Location:
        return self.root / f"{next(self._numbers)}{ending}"
