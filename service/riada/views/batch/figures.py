from riada.views.shared import lmoments

FIGURES = {"lmoments": lmoments.draw_batch}
