"""One module a command, each with `register(subparsers)`.

A command imports what it needs when it runs, so that the others start quickly.
"""

import argparse
from typing import TypeAlias

Subparsers: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
