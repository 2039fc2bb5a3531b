"""Design floods from gauge records and historical evidence.

`riada.fit(flows)` needs no server. `riada.client` calls one.
"""

from typing import TYPE_CHECKING

from riada.version import __version__ as __version__

__all__ = [
    "Comparison",
    "Diagnostics",
    "Fit",
    "Gains",
    "Hindcast",
    "InputError",
    "RegionalFit",
    "compare",
    "diagnose",
    "fit",
    "fit_region",
    "gains",
    "hindcast",
    "run",
]

if TYPE_CHECKING:
    from riada.analyses.comparison import Comparison
    from riada.analyses.diagnostics.schemas import Diagnostics
    from riada.analyses.fitting.result import Fit
    from riada.analyses.gains import Gains
    from riada.analyses.hindcast.result import Hindcast
    from riada.analyses.regional.result import RegionalFit
    from riada.interface import compare, diagnose, fit, fit_region, gains, hindcast, run
    from riada.python_values import InputError
else:
    # NumPy and SciPy load at first use, so that `riada --help` does not wait for them.
    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'riada' has no attribute {name!r}")
        from riada import interface

        return getattr(interface, name)

    def __dir__():
        return sorted({*globals(), *__all__})
