"""Runs the tests with no screen, and sets up what they need the first time. It takes the arguments of `pytest`."""

import os
import sys

from tools.environment import ROOT, run_in_environment

if __name__ == "__main__":
    os.chdir(ROOT)
    sys.exit(run_in_environment(["-m", "pytest", *(sys.argv[1:] or ["-q", "--numprocesses=auto"])], extra="test"))
