"""Opens and saves projects."""

import os
from pathlib import Path

from relidraw.io.files import read_text, write_whole
from relidraw.io.project_reader import project_from_text
from relidraw.io.project_writer import project_text
from relidraw.model.project import Project

SUFFIX = ".relidraw"


def load(path: str | os.PathLike[str]) -> Project:
    """Opens a project file. Raises `ModelError` if it cannot be read or is not a project."""
    return project_from_text(read_text(Path(path)))


def save(project: Project, path: str | os.PathLike[str]) -> None:
    """Saves a project, finished or not. Raises `OSError` if it cannot, and leaves any old file whole."""
    write_whole(Path(path), project_text(project).encode("utf-8"))
