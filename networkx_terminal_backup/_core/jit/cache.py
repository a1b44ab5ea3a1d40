"""Machine code on disk. A fault here costs a compilation, and never raises.

numba's own cache cannot be asked without importing numba, overlooks changes outside a
kernel's file, trusts damaged files and removes nothing. This one has no index: each file
is named ``kernel-digest-variant.kernel``, appears atomically and starts with a checksum.
"""

from __future__ import annotations

import hashlib
import os
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ..control import logger
from .fingerprint import digest

# A file that no process has loaded for this long is taken to be from a renamed kernel or an
# old numba. Shorter saves disk; longer spares a rarely used kernel another compilation.
UNUSED_SECONDS = 30 * 24 * 3600

_PACKAGE = Path(__file__).parents[2]
_CHECKSUM_BYTES = hashlib.sha256().digest_size


class Entry(NamedTuple):
    """The files of one version of a kernel, one for each variant of argument types and machine."""

    name: str
    digest: str

    def exists(self) -> bool:
        prefix = f"{self.name}-{self.digest}-"
        return any(path.name.startswith(prefix) for at in _folders() for path in _files(at))

    def read(self, variant: str) -> bytes | None:
        for folder in _folders():
            path = self._path(folder, variant)
            with suppress(OSError):
                stored = path.read_bytes()
                content = stored[_CHECKSUM_BYTES:]
                if stored[:_CHECKSUM_BYTES] == hashlib.sha256(content).digest():
                    with suppress(OSError):  # A read-only cache is still good.
                        os.utime(path)
                    return content
        return None

    def write(self, variant: str, content: bytes) -> None:
        """Store in the first folder that allows it."""
        for folder in _folders():
            self._remove_outdated(folder)
            try:
                _replace(self._path(folder, variant), hashlib.sha256(content).digest() + content)
            except OSError as error:
                logger.info("cannot cache %s in %s: %s", self.name, folder, error)
            else:
                return

    def _path(self, folder: Path, variant: str) -> Path:
        return folder / f"{self.name}-{self.digest}-{variant}.kernel"

    def _remove_outdated(self, folder: Path) -> None:
        for path in _files(folder):
            name, _, rest = path.name.partition("-")
            superseded = name == self.name and not rest.startswith(self.digest)
            with suppress(OSError):
                if superseded or time.time() - path.stat().st_mtime > UNUSED_SECONDS:
                    path.unlink()
        # Version 1.0 left the files of numba's own cache beside the source.
        with suppress(OSError):
            for path in _PACKAGE.glob("**/__pycache__/*.nb[ic]"):
                path.unlink()


def _folders() -> list[Path]:
    """Each belongs to one installation and one Python, so none removes another's files."""
    tag = sys.implementation.cache_tag
    private = Path(_PACKAGE.name, f"{tag}-{digest(str(_PACKAGE))}")
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [chosen / private]
    folders = [_PACKAGE / "__pycache__" / f"kernels-{tag}"]
    with suppress(RuntimeError):  # The user has no home.
        shared = os.environ.get("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME")
        folders.append((shared or Path.home() / ".cache") / private)
    return folders


def _files(folder: Path) -> list[Path]:
    try:
        return list(folder.iterdir())
    except OSError:
        return []


def _replace(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_suffix(f".{os.urandom(4).hex()}")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
