"""Calls the compiled library: in this process, or in a fresh one where a fork may have broken it.

A forked child has none of its parent's threads, so a lock that one of them held stays locked for good. The library's
threads work on after a call has returned, so no fork after the first run is known to be safe.
"""

import os
import pickle
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO, Any, cast

from . import _core

_has_run = False
_is_broken = False
_helper: "subprocess.Popen[bytes] | None" = None
_helper_lock = threading.Lock()


def _after_fork() -> None:
    global _is_broken, _helper, _helper_lock
    _is_broken = _is_broken or _has_run
    _helper, _helper_lock = None, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def is_usable_here() -> bool:
    return not _is_broken


def serve() -> None:
    """The helper's loop, which ends with its input."""
    while True:
        try:
            folder, name, arguments = pickle.load(sys.stdin.buffer)
            os.chdir(folder)
            answer = "value", getattr(_core, name)(*arguments)
        except (EOFError, KeyboardInterrupt):
            return
        except Exception as error:
            answer = "bad input" if isinstance(error, _core.BadInput) else "fault", str(error)
        pickle.dump(answer, sys.stdout.buffer)
        sys.stdout.buffer.flush()


def _ask_helper(name: str, arguments: tuple[Any, ...]) -> Any:
    global _helper
    with _helper_lock:
        if _helper is None or _helper.poll() is not None:
            code = "import sys; sys.path.insert(0, sys.argv[1]); from dsfs._engine import serve; serve()"
            _helper = subprocess.Popen([sys.executable, "-c", code, Path(__file__).parent.parent],
                                       stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        questions, answers = cast(IO[bytes], _helper.stdin), cast(IO[bytes], _helper.stdout)
        try:
            pickle.dump((os.getcwd(), name, arguments), questions)
            questions.flush()
            kind, value = pickle.load(answers)
        except BaseException:
            _helper.kill()
            _helper.wait()
            raise
    if kind != "value":
        raise (_core.BadInput if kind == "bad input" else RuntimeError)(value)
    return value


def call(name: str, *arguments: Any) -> Any:
    """Calls a function of the compiled module."""
    global _has_run
    if _is_broken:
        return _ask_helper(name, arguments)
    _has_run = _has_run or name == "run"
    return getattr(_core, name)(*arguments)
