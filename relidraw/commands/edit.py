"""Open the editor."""

import argparse
import os
import sys

from relidraw.commands.failure import CommandFailure
from relidraw.gui.garbage import collection_held
from relidraw.gui.system_libraries import installation_advice, missing_packages, uses_x11


def run(options: argparse.Namespace) -> int:
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise CommandFailure('The editor needs a screen, and DISPLAY is not set. "eval" and "report" need none.')
    if missing := missing_packages(on_screen=uses_x11()):
        raise CommandFailure(installation_advice(missing))
    # Imports make next to no garbage, and are quicker if none is looked for.
    with collection_held():
        from relidraw.gui.app import run_editor

        return run_editor(options.file)
