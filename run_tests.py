"""Runs the tests with no screen, and sets up what they need the first time. It takes the arguments of `pytest`."""

import os
import sys

from tools.environment import ROOT, run_in_environment

if __name__ == "__main__":
    os.chdir(ROOT)
    # The tests already fill every core, so threads within them only get in one another's way.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    sys.exit(run_in_environment(["-m", "pytest", *(sys.argv[1:] or ["-q", "--numprocesses=auto"])], extra="test"))
