"""One call of a task, whose files can be written later."""
import json
import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _core, _engine
from ._errors import ArgumentError, DsfsWarning, InputError, as_input_errors
from ._values import Layout, find_option, is_path, numbers_of, texts_of, venue_text

# Stands for the temporary folder that holds the arrays which a task reads as files.
ATTACHED = "<arrays>"


def _signature(path: bytes) -> tuple[int, ...]:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns


def _output_options(outputs: str | None, target: str | None) -> dict[str, list[bytes]]:
    given = {"--outputs": outputs, "--output": target}
    return {name: [os.fsencode(text)] for name, text in given.items() if text is not None}


@dataclass
class Call:
    task: str
    inputs: list[str] = field(default_factory=list)
    venues: list[str] = field(default_factory=list)
    options: dict[str, list[str]] = field(default_factory=dict)
    attachments: dict[str, bytes] = field(default_factory=dict)
    files: dict[bytes, tuple[int, ...]] = field(default_factory=dict)
    folder: str = field(default_factory=os.getcwd)
    work: _core.Work | None = None  # What the first run computed. It stays in this process.
    arrays_folder: str = ATTACHED

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "work": None, "arrays_folder": ATTACHED}

    @classmethod
    def of(cls, task: str, layouts: Sequence[Layout], keywords: Mapping[str, Any]) -> "Call":
        call = cls(task)
        options = {key: (find_option(task, key), value) for key, value in keywords.items()}
        gains = None
        if not isinstance(keywords.get("gains") if "gains" in keywords else "", (str, type(None))):
            gains = options.pop("gains")[1]
            if any(is_path(layout) for layout in layouts):
                raise ArgumentError("gains is the name of a rule, or an array beside an array of positions")
        for key, (option, value) in options.items():
            if key == "playback" and value is not None and not is_path(value):
                rows = numbers_of(value, key, "loudspeakers x noises").tolist()
                value = "matrix:" + call.attach("matrix.csv", "".join(
                    ";".join(map(repr, row)) + "\n" for row in rows).encode())
            if value is not None and (texts := texts_of(option, value)):
                call.options[option["name"]] = texts
        if all(is_path(layout) for layout in layouts):
            call.inputs = [os.fsdecode(layout) for layout in layouts]  # type: ignore[arg-type]
        else:
            call.venues = [cls.of(task, [one], {}).venue()[0] if is_path(one) else venue_text(one, gains)
                           for one in layouts]
        return call

    def attach(self, name: str, content: bytes) -> str:
        self.attachments[name] = content
        return f"{ATTACHED}/{name}"

    def _encoded(self, folder: str = ATTACHED) -> dict[str, list[bytes]]:
        return {name: [os.fsencode(text.replace(ATTACHED, folder)) for text in texts]
                for name, texts in self.options.items()}

    def venue(self) -> tuple[str, list[dict[str, str]]]:
        """The first layout with the options as a venue's JSON, and the warnings that a map of that would lack."""
        with as_input_errors():
            first = os.fsencode((self.inputs + self.venues)[0])
            text, lost = _engine.call("venue_of", first, not self.inputs, self._encoded())
        return text, [{"code": code, "message": message} for message, code in lost]

    def paths(self) -> list[bytes]:
        """What the layouts and the options of a study name as files."""
        if self.task == "analyze":
            return [os.fsencode(one) for one in self.inputs]
        with as_input_errors():
            return [path for one in self.inputs + self.venues
                    for path in _engine.call("files_of", os.fsencode(one), not self.inputs, self._encoded())]

    def _write_arrays(self) -> str:
        """Their folder lasts as long as this call, since a report's advice reads them again."""
        if self.attachments and self.arrays_folder == ATTACHED:
            self.arrays_folder = tempfile.mkdtemp()
            weakref.finalize(self, shutil.rmtree, self.arrays_folder, True)
            for name, content in self.attachments.items():
                Path(self.arrays_folder, name).write_bytes(content)
        return self.arrays_folder

    def run(self, outputs: str | None = "none", target: str | None = None, keeps_work: bool = False) -> dict[str, Any]:
        """Writes only to a target."""
        folder = self._write_arrays()
        options = self._encoded(folder) | _output_options(outputs, target)
        inputs = [os.fsencode(one.replace(ATTACHED, folder)) for one in self.inputs]
        with as_input_errors():
            found: dict[str, Any] = _engine.call("run", self.task, inputs, self.venues, options, target is None,
                                                 keeps_work)
        found["fields"] = json.loads(found["json"].replace(json.dumps(folder + "/")[1:-1], ""))
        return found

    def run_first(self, outputs: str | None = "none") -> dict[str, Any]:
        """Issues the warnings, and keeps what write() needs."""
        found = self.run(outputs, keeps_work=_engine.is_usable_here())
        self.work = found.pop("work", None)
        self.files = {path: _signature(path) for path in self.paths() + [os.fsencode(one) for one in self.inputs]}
        for message, code in found["warnings"]:
            warnings.warn(DsfsWarning(message.replace(self.arrays_folder + "/", ""), code), stacklevel=3)
        return found

    def write(self, outputs: str | None, target: str | None = None) -> dict[str, bytes]:
        """Without a target, returns the files by their names. Only a result from another process runs again."""
        if self.work is None or not _engine.is_usable_here():
            return dict(self._run_again(outputs, target)["files"])
        with as_input_errors():
            return self.work.write(_output_options(outputs, target), target is None)

    def _run_again(self, outputs: str | None, target: str | None) -> dict[str, Any]:
        def anchored(text: str) -> str:
            prefix = "matrix:" if text.startswith("matrix:") else ""
            is_file = self.files.get(os.fsencode(text[len(prefix):]))
            return prefix + os.path.join(self.folder, text[len(prefix):]) if is_file else text

        for path, signature in self.files.items():
            if signature and _signature(os.path.join(os.fsencode(self.folder), path)) != signature:
                raise InputError(f"{os.fsdecode(path)} has changed since this result was made; compute it again")
        if os.getcwd() == self.folder:
            return self.run(outputs, target)
        options = {name: [anchored(text) for text in texts] for name, texts in self.options.items()}
        moved = Call(self.task, [anchored(one) for one in self.inputs], self.venues, options, self.attachments)
        return moved.run(outputs, target)
