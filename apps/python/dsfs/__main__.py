"""The command line, which the package carries as a program."""

import os
import subprocess
import sys
from pathlib import Path


def main() -> None:
    program = Path(__file__).with_name("dsfs")
    if os.name == "nt":  # There, exec returns at once and splits the arguments again.
        sys.exit(subprocess.call([program.with_suffix(".exe"), *sys.argv[1:]]))
    os.execv(program, ["dsfs", *sys.argv[1:]])


if __name__ == "__main__":
    main()
