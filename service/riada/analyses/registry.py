"""Every analysis, by its name."""

from importlib import import_module
from typing import Any

from riada.analyses import NAMES
from riada.analyses.base import Analysis

ANALYSES: dict[str, Analysis[Any, Any]] = {
    name: getattr(import_module(f"riada.analyses.{name}.definition"), name.upper())
    for name in NAMES
}
