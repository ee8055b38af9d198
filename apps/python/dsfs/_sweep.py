"""Many maps, on any executor."""
import atexit
import functools
import hashlib
import itertools
import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from multiprocessing.util import Finalize
from pathlib import Path
from typing import Any

from . import _core
from ._call import ATTACHED, Call
from ._errors import ArgumentError, InputError
from ._values import Layout, find_option, is_path, varied_values

Row = dict[str, Any]
Job = tuple[str, dict[str, list[str]]]  # A venue's JSON, and the options that no venue holds.
_BYTES_FOR_EACH_JOB = 250_000  # Larger files go with several jobs at a time.
_MOST_JOBS_AT_A_TIME = 16


@functools.cache
def _worker_folder(process: int) -> str:
    folder = tempfile.mkdtemp(prefix=f"dsfs-{process}-")
    # A pool's processes end without atexit.
    atexit.register(shutil.rmtree, folder, True)
    Finalize(None, shutil.rmtree, (folder, True), exitpriority=0)
    return folder


def _local_copy(path: str, content: bytes) -> str:
    """Equal content keeps its path, so that a head is loaded once."""
    if os.path.isfile(path) and os.path.getsize(path) == len(content) and Path(path).read_bytes() == content:
        return path
    copy = Path(_worker_folder(os.getpid()), hashlib.sha1(content).hexdigest(), Path(path).name)
    if not copy.exists():
        copy.parent.mkdir(exist_ok=True)
        with tempfile.NamedTemporaryFile(dir=copy.parent, delete=False) as file:
            file.write(content)
        os.replace(file.name, copy)
    return str(copy)


def _run_jobs(jobs: Sequence[Job], files: Mapping[str, bytes]) -> list[Row]:
    copies = {path: _local_copy(path, content) for path, content in files.items()}
    copies |= {"matrix:" + path: "matrix:" + copy for path, copy in copies.items()}
    rows: list[Row] = []
    for text, options in jobs:
        venue = {key: copies.get(value, value) if isinstance(value, str) else value
                 for key, value in json.loads(text).items()}
        try:
            rows.append(Call("map", venues=[json.dumps(venue)], options=options).run()["fields"])
        except InputError as error:
            rows.append({"error": str(error)})
    return rows


def _prepare(call: Call, contents: dict[str, bytes]) -> tuple[Job, dict[str, bytes]]:
    """A job needs no file but those beside it. One that cannot be read is left for the run to report."""
    venue = call.venue()
    files = {}
    for path in map(os.fsdecode, _core.files_of(venue.encode(), True, {})):
        if Path(path).parent.name == ATTACHED:
            files[path] = call.attachments[Path(path).name]
            unique = f"{path}.{hashlib.sha1(files[path]).hexdigest()}"
            venue, files[unique] = venue.replace(json.dumps(path)[1:], json.dumps(unique)[1:]), files.pop(path)
        elif os.path.isfile(path) and os.access(path, os.R_OK):
            files[path] = contents[path] = contents.get(path) or Path(path).read_bytes()
    return (venue, {name: call.options[name] for name in ("--threads", "--advice") if name in call.options}), files


def _batches(prepared: Iterable[tuple[Job, dict[str, bytes]]]) -> Iterator[tuple[list[Job], dict[str, bytes]]]:
    jobs: list[Job] = []
    files: dict[str, bytes] = {}
    for job, own in prepared:
        jobs, files = [*jobs, job], files | own
        if len(jobs) >= min(_MOST_JOBS_AT_A_TIME, sum(map(len, files.values())) // _BYTES_FOR_EACH_JOB):
            yield jobs, files
            jobs, files = [], {}
    if jobs:
        yield jobs, files


def _with_progress(rows: Iterable[Row], total: int) -> Iterable[Row]:
    try:
        from tqdm.auto import tqdm
    except ImportError:
        raise ImportError("progress=True needs the package tqdm") from None
    bar: Iterable[Row] = tqdm(rows, total=total, unit="map")
    return bar


def sweep(layouts: Layout | Sequence[Layout], vary: Mapping[str, Sequence[Any]] | None = None, *,
          executor: Executor | None = None, progress: bool = False, **options: Any) -> list[Row]:
    """Maps every layout with every combination of the values in `vary`.

    Returns a dict for each, in order: `layout`, the varied keywords, and the fields of `map`, or `error` where
    that run's input was bad. `executor` is any of `concurrent.futures`, or that of a Dask client. Files travel
    with the jobs, and each job uses one thread. `progress` shows a bar.

    >>> rows = dsfs.sweep(["ring:8", "ring:12"], vary={"beta": [0.5, 1]}, grid=21)
    """
    varied = varied_values({} if vary is None else vary)
    for key in [*options, *varied]:
        find_option("map", key)
    if executor is not None and not hasattr(executor, "submit"):
        raise ArgumentError(f"executor needs a method submit, which {type(executor).__name__} lacks")
    all_layouts: list[Any] = list(layouts) if isinstance(layouts, (list, tuple)) else [layouts]
    rows = [{"layout": os.fsdecode(layout) if is_path(layout) else layout, **dict(zip(varied, values))}
            for layout in all_layouts for values in itertools.product(*varied.values())]
    shared = {**({} if executor is None else {"threads": 1}), **options}
    contents: dict[str, bytes] = {}
    waiting: list[Row] = []

    def prepared() -> Iterator[tuple[Job, dict[str, bytes]]]:
        for row in rows:
            try:
                job = _prepare(Call.of("map", [row["layout"]], shared | {key: row[key] for key in varied}), contents)
            except InputError as error:
                row["error"] = str(error)
            else:
                waiting.append(row)
                yield job

    batches = _batches(prepared())
    futures = [executor.submit(_run_jobs, *batch) for batch in batches] if executor else []
    try:
        results = (future.result() for future in futures) if executor else itertools.starmap(_run_jobs, list(batches))
        found: Iterable[Row] = itertools.chain.from_iterable(results)
        for fields, row in zip(_with_progress(found, len(waiting)) if progress else found, waiting):
            row.update(fields | row)
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    return rows
