class CommandFailure(Exception):
    """Something other than the model stops a command. It is shown as a message, with exit status 1."""
