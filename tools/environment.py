"""Sets up `.venv` in a clone, with the standard library alone."""

import hashlib
import os
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_VENV = ROOT / ".venv"
_PYTHON = _VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_OLDEST_PYTHON = (3, 11)


def run_in_environment(arguments: "list[str]", extra: str = "", on_screen: bool = False) -> int:
    """Runs the environment's Python with these arguments, after installing whatever is missing."""
    if sys.version_info < _OLDEST_PYTHON:
        sys.exit("Relidraw needs Python {}.{} or newer.".format(*_OLDEST_PYTHON))
    _install_system_packages(on_screen)
    _install_project(extra)
    command = [str(_PYTHON), *arguments]
    if os.name != "nt":
        os.execv(_PYTHON, command)
    return subprocess.call(command)


def _install_system_packages(on_screen: bool) -> None:
    """Only for root on Debian or Ubuntu, as in a fresh container. Anyone else is told what to install."""
    libraries = runpy.run_path(str(ROOT / "relidraw" / "gui" / "system_libraries.py"))
    missing = libraries["missing_packages"](on_screen and libraries["uses_x11"]())
    if not missing:
        return
    if os.geteuid() == 0 and shutil.which("apt-get"):
        _say(f"Installing what Qt needs: {' '.join(missing)}")
        quiet = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.call(["apt-get", "update", "-qq"], stdout=sys.stderr)
        if subprocess.call(["apt-get", "install", "-y", "-qq", *missing], env=quiet, stdout=sys.stderr) == 0:
            return
    _say(libraries["installation_advice"](missing))


def _install_project(extra: str) -> None:
    stamp = _VENV / f"installed-{extra or 'base'}"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)).hexdigest()
    if _PYTHON.exists() and stamp.exists() and stamp.read_text() == wanted:
        return
    _say(f"Setting up {_VENV}. This happens once, and takes a minute or two.")
    has_pip = _PYTHON.exists() and not subprocess.run([_PYTHON, "-m", "pip", "-V"], capture_output=True).returncode
    if not has_pip and subprocess.call([sys.executable, "-m", "venv", "--clear", _VENV], stdout=sys.stderr):
        sys.exit("Python could not make an environment. On Debian or Ubuntu: sudo apt-get install python3-venv")
    target = f".[{extra}]" if extra else "."
    install = [str(_PYTHON), "-m", "pip", "install", "-q", "--disable-pip-version-check", "-e", target]
    if subprocess.call(install, cwd=ROOT, stdout=sys.stderr):
        sys.exit("pip could not install the dependencies; its message is above. Run this again once that is mended.")
    stamp.write_text(wanted)


def _say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
