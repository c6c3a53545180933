"""One module for each command of `relidraw`, with `add_arguments` and `run`."""
