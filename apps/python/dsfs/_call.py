"""One call of a task, which can be made again to write its files."""
import json
import os
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from . import _core
from ._errors import ArgumentError, DsfsWarning, InputError, as_input_errors, with_keywords
from ._values import Layout, find_option, is_path, numbers_of, texts_of, venue_text

# Stands for the temporary folder that holds the arrays which a task reads as files.
ATTACHED = "<arrays>"


def _signature(path: bytes) -> tuple[int, ...]:
    try:
        status = os.stat(path)
    except (OSError, ValueError):
        return ()
    return status.st_ino, status.st_size, status.st_mtime_ns


@dataclass
class Call:
    task: str
    inputs: list[str] = field(default_factory=list)
    venues: list[str] = field(default_factory=list)
    options: dict[str, list[str]] = field(default_factory=dict)
    attachments: dict[str, bytes] = field(default_factory=dict)
    files: dict[bytes, tuple[int, ...]] = field(default_factory=dict)
    folder: str = field(default_factory=os.getcwd)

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
            call.venues = [cls.of(task, [one], {}).venue() if is_path(one) else venue_text(one, gains)
                           for one in layouts]
        return call

    def attach(self, name: str, content: bytes) -> str:
        self.attachments[name] = content
        return f"{ATTACHED}/{name}"

    def _encoded(self, folder: str = ATTACHED) -> dict[str, list[bytes]]:
        return {name: [os.fsencode(text.replace(ATTACHED, folder)) for text in texts]
                for name, texts in self.options.items()}

    def venue(self) -> str:
        """The first layout with the options, as a venue's JSON."""
        with as_input_errors():
            return _core.venue_of(os.fsencode((self.inputs + self.venues)[0]), not self.inputs, self._encoded())

    def paths(self) -> list[bytes]:
        """What the layouts and the options of a study name as files."""
        if self.task == "analyze":
            return [os.fsencode(one) for one in self.inputs]
        with as_input_errors():
            return [path for one in self.inputs + self.venues
                    for path in _core.files_of(os.fsencode(one), not self.inputs, self._encoded())]

    def run(self, outputs: str | None = "none", target: str | None = None) -> dict[str, Any]:
        """Writes only to a target."""
        with ExitStack() as stack, as_input_errors():
            folder = stack.enter_context(tempfile.TemporaryDirectory()) if self.attachments else ATTACHED
            for name, content in self.attachments.items():
                Path(folder, name).write_bytes(content)
            options = self._encoded(folder)
            if outputs is not None:
                options["--outputs"] = [outputs.encode()]
            if target is not None:
                options["--output"] = [os.fsencode(target)]
            inputs = [os.fsencode(one.replace(ATTACHED, folder)) for one in self.inputs]
            found = _core.run(self.task, inputs, self.venues, options, target is None)
        found["fields"] = json.loads(found["json"].replace(folder + "/", ""))
        return found

    def run_first(self, outputs: str | None = "none") -> dict[str, Any]:
        """Issues the warnings, and notes the inputs' state for run_again()."""
        found = self.run(outputs)
        self.files = {path: _signature(path) for path in self.paths() + [os.fsencode(one) for one in self.inputs]}
        for one in found["fields"]["warnings"]:
            warnings.warn(DsfsWarning(with_keywords(one["message"]), one["code"]), stacklevel=3)
        return found

    def run_again(self, outputs: str | None, target: str | None = None) -> dict[str, Any]:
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
