"""The command line, which the package carries as a program."""
import os
import sys
from pathlib import Path


def main() -> None:
    os.execv(Path(__file__).with_name("dsfs"), ["dsfs", *sys.argv[1:]])


if __name__ == "__main__":
    main()
