"""The Open-PSA Model Exchange Format."""

from relidraw.io.formats import Format
from relidraw.io.open_psa.reader import read
from relidraw.io.open_psa.writer import write

FORMAT = Format("Open-PSA model", (".xml",), read, write)
