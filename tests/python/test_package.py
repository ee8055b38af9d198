import json
import os
import shutil
import subprocess
import sys
from pathlib import Path


def test_the_wheel_runs_outside_the_checkout(root, program, command):
    shutil.copytree(root / "apps/python", "source/apps/python")
    for name in ("pyproject.toml", "setup.py", "README.md", "CMakeLists.txt"):
        shutil.copy(root / name, "source")
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    environment["DSFS_BUILD_DIR"] = str(program.parents[2])

    def run(*words):
        return subprocess.check_output(words, env=environment)

    run(sys.executable, "-m", "venv", "--system-site-packages", "--without-pip", "env")
    pip = ("env/bin/python", "-m", "pip")
    run(*pip, "wheel", "--no-build-isolation", "--no-index", "--no-deps", "./source")
    run(*pip, "install", "--no-index", next(Path().glob("dsfs-*.whl")))
    shutil.rmtree("source")
    line = "map ring:8 --grid 11 --outputs none"
    expected = command(line)
    assert json.loads(run("env/bin/dsfs", *line.split(), "--json")) == expected
    assert json.loads(run("env/bin/python", "-m", "dsfs", *line.split(), "--json")) == expected
    code = "import dsfs; print(dsfs.map('ring:8', grid=11).sweet_area_m2)"
    assert float(run("env/bin/python", "-c", code)) == expected["sweet_area_m2"]
    brief = "room='8x6x3,0.4', audience='rect:3x2', count=[6], grid=15, target=0.1"
    code = f"import dsfs; print(dsfs.plan({brief}).recommended)"
    assert int(run("env/bin/python", "-c", code)) == 6
