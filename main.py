"""Starts Relidraw from a clone, and sets it up the first time. It takes the arguments of `relidraw`."""

import os
import sys

from tools.environment import run_in_environment

if __name__ == "__main__":
    sys.exit(run_in_environment(["-m", "relidraw", *sys.argv[1:]], on_screen="DISPLAY" in os.environ))
