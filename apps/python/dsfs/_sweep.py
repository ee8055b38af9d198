"""Many maps, on any executor."""

import itertools
import json
import os
import queue
from collections.abc import Iterable, Iterator, Mapping, Sequence
from concurrent.futures import BrokenExecutor, Executor, Future
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _engine
from ._call import ATTACHED, Call
from ._errors import ArgumentError, InputError, as_input_errors
from ._worker_files import WorkerFile, content_of
from ._values import Layout, find_option, is_path, texts_of, value_text, varied_values

Row = dict[str, Any]

_PRESET_KEYS = ("count", "offset", "size", "axes", "p")
_SMALL_BYTES = 20_000  # Smaller files go with every job.


@dataclass
class _Job:
    venue: str  # As JSON.
    options: dict[str, list[str]]  # Those that no venue holds.
    worker_files: list[WorkerFile]
    warnings: list[dict[str, str]]  # About the options that went into the venue.


def _run_job(job: _Job, contents: Sequence[bytes | None]) -> Row | None:
    """None if this worker lacks a file whose content was not sent."""
    copies: dict[str, str] = {}
    for worker_file, content in zip(job.worker_files, contents):
        if (copy := worker_file.local_path(content)) is None:
            return None
        copies |= {worker_file.path: copy, "matrix:" + worker_file.path: "matrix:" + copy}
    venue = {key: copies.get(value, value) if isinstance(value, str) else value
             for key, value in json.loads(job.venue).items()}
    for loudspeaker in venue["loudspeakers"]:
        if loudspeaker.get("directivity") in copies:
            loudspeaker["directivity"] = copies[loudspeaker["directivity"]]
    try:
        fields: Row = Call("map", venues=[json.dumps(venue)], options=job.options).run()["fields"]
    except InputError as error:
        return {"error": str(error)}
    return fields | {"warnings": job.warnings + fields["warnings"]}


class _Files:
    """The content of every file that the jobs name, read once."""

    def __init__(self) -> None:
        self.contents: dict[WorkerFile, bytes] = {}
        self._by_path: dict[str, WorkerFile] = {}

    def job_of(self, call: Call) -> _Job:
        """A file that cannot be read is left for the run to report."""
        venue, warnings = call.venue()
        with as_input_errors():
            paths = [os.fsdecode(path) for path in _engine.call("files_of", venue.encode(), True, {})]
        worker_files = []
        for path in paths:
            if Path(path).parent.name == ATTACHED:
                worker_files.append(self._add(path, call.attachments[Path(path).name]))
            elif os.path.exists(path) and os.access(path, os.R_OK):
                worker_files.append(self._by_path.get(path) or self._add(path, content_of(path)))
        options = {name: call.options[name] for name in ("--threads", "--advice") if name in call.options}
        return _Job(venue, options, worker_files, warnings)

    def _add(self, path: str, content: bytes) -> WorkerFile:
        worker_file = self._by_path[path] = WorkerFile.of(path, content)
        self.contents[worker_file] = content
        return worker_file


def _on_executor(executor: Executor, jobs: Sequence[_Job], files: _Files) -> Iterator[tuple[int, Row]]:
    """Gives each job's place and its row, as they end.

    A large file is first only named, since most workers can read it themselves. A Dask cluster gets it once, as a
    task's result, and hands that to each worker.
    """
    sent: dict[WorkerFile, Any] = {file: content for file, content in files.contents.items()
                                   if len(content) < _SMALL_BYTES}
    if hasattr(client := getattr(executor, "_client", None), "submit"):
        sent = {file: getattr(client, "submit")(bytes, content) for file, content in files.contents.items()}
    futures: dict["Future[Row | None]", int] = {}
    ended: "queue.SimpleQueue[Future[Row | None]]" = queue.SimpleQueue()

    def submit(place: int, contents: Mapping[WorkerFile, Any]) -> None:
        try:
            future = executor.submit(_run_job, jobs[place], [contents.get(one) for one in jobs[place].worker_files])
        except BrokenExecutor as error:
            future = Future()
            future.set_exception(error)
        futures[future] = place
        future.add_done_callback(ended.put)

    try:
        for place in range(len(jobs)):
            submit(place, sent)
        while futures:
            future = ended.get()
            place = futures.pop(future)
            try:
                row = future.result()
            except Exception as error:
                row = {"error": f"its worker failed: {error or type(error).__name__}"}
            if row is None:
                submit(place, files.contents)
            else:
                yield place, row
    finally:
        for future in futures:
            future.cancel()


def _with_progress(rows: Iterable[tuple[int, Row]], total: int) -> Iterable[tuple[int, Row]]:
    try:
        from tqdm.auto import tqdm
    except ImportError:
        raise ImportError("progress=True needs the package tqdm") from None
    bar: Iterable[tuple[int, Row]] = tqdm(rows, total=total, unit="map")
    return bar


def _call_of(layout: Any, options: Mapping[str, Any]) -> Call:
    """A preset takes its own keys, and `count` is the number after its colon."""
    for key in filter(options.__contains__, _PRESET_KEYS):
        if not isinstance(layout, str) or ":" not in layout or os.path.exists(layout):
            raise InputError(f"{key} is a key of a preset, such as 'ring:12'")
        first, *rest = (part for part in layout.split(",") if not part.startswith(key + "="))
        text = value_text(key, options[key]).replace(",", "x")
        layout = ",".join([f"{first.split(':')[0]}:{text}", *rest] if key == "count"
                          else [first, *rest, f"{key}={text}"])
    return Call.of("map", [layout], {key: value for key, value in options.items() if key not in _PRESET_KEYS})


def _joined(fixed: Mapping[str, Any], varied: Mapping[str, Any]) -> dict[str, Any]:
    """As with --vary, a varied value replaces a fixed one, but the values of a repeated option add up."""
    options = {**fixed, **varied}
    for key in fixed.keys() & varied.keys() - set(_PRESET_KEYS):
        option = find_option("map", key)
        if option["repeated"]:
            options[key] = [text for value in (fixed[key], varied[key]) if value is not None
                            for text in texts_of(option, value)] or None
    return options


def sweep(layouts: Layout | Sequence[Layout], vary: Mapping[str, Sequence[Any]] | None = None, *,
          executor: Executor | None = None, progress: bool = False, **options: Any) -> list[Row]:
    """Maps every layout with every combination of the values in `vary`, which are keywords or keys of a preset.

    Returns a dict for each, in order: `layout`, the varied keywords, and the fields of `map`, or `error` where
    that run's input was bad or its worker failed. `executor` is any of `concurrent.futures`, or that of a Dask
    client. Workers get the files that they lack, and each job uses one thread. `progress` shows a bar.

    >>> rows = dsfs.sweep(["ring:8"], vary={"count": [8, 12], "beta": [0.5, 1]}, grid=21)
    """
    varied = varied_values({} if vary is None else vary)
    for key in [*options, *(key for key in varied if key not in _PRESET_KEYS)]:
        find_option("map", key)
    if executor is not None and not hasattr(executor, "submit"):
        raise ArgumentError(f"executor needs a method submit, which {type(executor).__name__} lacks")
    all_layouts: list[Any] = list(layouts) if isinstance(layouts, (list, tuple)) else [layouts]
    rows = [{"layout": os.fsdecode(layout) if is_path(layout) else layout, **dict(zip(varied, values))}
            for layout in all_layouts for values in itertools.product(*varied.values())]

    shared = {**({} if executor is None else {"threads": 1}), **options}
    files = _Files()
    jobs: list[_Job] = []
    waiting: list[Row] = []
    for row in rows:
        try:
            jobs.append(files.job_of(_call_of(row["layout"], _joined(shared, {key: row[key] for key in varied}))))
            waiting.append(row)
        except InputError as error:
            row["error"] = str(error)

    found = _on_executor(executor, jobs, files) if executor else (
        (place, _run_job(job, [files.contents[one] for one in job.worker_files]) or {})
        for place, job in enumerate(jobs))
    try:
        for place, fields in _with_progress(found, len(jobs)) if progress else found:
            waiting[place].update(fields | waiting[place])
    finally:
        getattr(found, "close")()
    return rows
