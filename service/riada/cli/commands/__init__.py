"""One module a command, each with `register(subparsers)`.

A command imports what it needs when it runs, so that the others start quickly.
"""

from riada.cli.flags import Subparsers as Subparsers
