"""How a sweep's files reach its workers."""

import atexit
import functools
import hashlib
import io
import os
import shutil
import tempfile
import zipfile
from dataclasses import dataclass
from multiprocessing.util import Finalize
from pathlib import Path


@dataclass(frozen=True)
class WorkerFile:
    """A file by its path at the sender, and the digest of its content. A folder's content is an archive."""

    path: str
    digest: str
    is_folder: bool

    @classmethod
    def of(cls, path: str, content: bytes) -> "WorkerFile":
        return cls(path, hashlib.sha256(content).hexdigest(), os.path.isdir(path))

    def local_path(self, content: bytes | None) -> str | None:
        """Where this worker has it: at the same path, or as a copy. None if it needs the content for that."""
        if os.path.isfile(self.path) and os.access(self.path, os.R_OK):
            status = os.stat(self.path)
            if _digest_at(self.path, status.st_size, status.st_mtime_ns, status.st_ctime_ns) == self.digest:
                return self.path
        # Equal content keeps its path, so that a head is loaded once.
        copy = Path(_worker_folder(os.getpid()), self.digest, Path(self.path).name)
        if self.is_folder and not copy.exists() and content is not None:
            staged = tempfile.mkdtemp(dir=copy.parent.parent)
            zipfile.ZipFile(io.BytesIO(content)).extractall(Path(staged, copy.name))
            try:
                os.rename(staged, copy.parent)
            except OSError:  # Another thread was first.
                shutil.rmtree(staged)
        if not copy.exists() and content is not None:
            copy.parent.mkdir(exist_ok=True)
            with tempfile.NamedTemporaryFile(dir=copy.parent, delete=False) as file:
                file.write(content)
            os.replace(file.name, copy)
        return str(copy) if copy.exists() else None


def content_of(path: str) -> bytes:
    """A file's bytes, or an archive of the text files in a folder, which is the same whenever they are."""
    if not os.path.isdir(path):
        return Path(path).read_bytes()
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for file in sorted(Path(path).iterdir()):
            if file.is_file() and file.suffix.lower() in (".txt", ".dat", ".frd", ".csv"):
                archive.writestr(zipfile.ZipInfo(file.name), file.read_bytes())
    return packed.getvalue()


@functools.lru_cache(maxsize=64)
def _digest_at(path: str, *_stamp: int) -> str:
    return WorkerFile.of(path, Path(path).read_bytes()).digest


@functools.cache
def _worker_folder(process: int) -> str:
    folder = tempfile.mkdtemp(prefix=f"dsfs-{process}-")
    # A pool's processes end without atexit.
    atexit.register(shutil.rmtree, folder, True)
    Finalize(None, shutil.rmtree, (folder, True), exitpriority=0)
    return folder
