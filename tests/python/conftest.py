import json
import os
import subprocess
from pathlib import Path

import matplotlib
import pytest

import dsfs

matplotlib.use("Agg")
ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(dsfs.__file__).with_name("dsfs")


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def program():
    return PROGRAM


@pytest.fixture
def shared():
    folder = Path(os.environ.get("DSFS_SHARED", ROOT.parent / "shared"))
    if not folder.is_dir():
        pytest.skip("the shared data are not beside the project")
    return folder / "data"


@pytest.fixture
def command():
    def run(line, *more):
        return json.loads(subprocess.check_output([PROGRAM, *line.split(), *more, "--json"]))
    return run
