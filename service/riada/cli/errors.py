class CommandError(Exception):
    """Ends a command with status 1. Each argument is a line for the user."""
