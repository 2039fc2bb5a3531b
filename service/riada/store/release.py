"""The mark of the code that plans a job's parts."""

import hashlib
from functools import cache
from pathlib import Path


@cache
def this_release() -> str:
    """A hash of the source itself, so nobody has to remember to raise it."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:32]
