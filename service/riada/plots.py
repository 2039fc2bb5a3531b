"""Results as figures. Matplotlib is imported only when one is drawn."""

from riada.views.files import save_fit_plot

__all__ = ["save_fit_plot"]
