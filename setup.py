"""Builds the Python module and the program with CMake. DSFS_BUILD_DIR names a build folder to reuse.

Without it, the checkout's build/ is reused if scripts/run has made it, so that only the module is left to compile.
"""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        is_built = (ROOT / "build" / "build.ninja").exists()
        build = Path(os.environ.get("DSFS_BUILD_DIR", ROOT / "build" if is_built else self.build_temp)).resolve()
        if "DSFS_BUILD_DIR" not in os.environ:
            subprocess.run(["cmake", "-S", ROOT, "-B", build, "-G", "Ninja", "-DDSFS_BUILD_PYTHON=ON",
                            f"-DPython3_EXECUTABLE={sys.executable}", *["-DBUILD_TESTING=OFF"] * (not is_built)],
                           check=True)
        subprocess.run(["cmake", "--build", build, "--target", "dsfs_python_package",
                        "--parallel", str(os.cpu_count())], check=True)
        module = Path(self.get_ext_fullpath(extension.name))
        module.parent.mkdir(parents=True, exist_ok=True)
        for name in (module.name, "dsfs.exe" if os.name == "nt" else "dsfs"):
            shutil.copy2(build / "python" / "dsfs" / name, module.parent)


setup(version=re.findall(r"project\(dsfs VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("dsfs._core", [])], cmdclass={"build_ext": BuildWithCMake})
