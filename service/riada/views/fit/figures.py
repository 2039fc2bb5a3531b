from riada.views.fit import covariate, frequency
from riada.views.shared import lmoments, timeline

FIGURES = {
    "curve": frequency.draw,
    "record": timeline.draw,
    "covariate": covariate.draw,
    "lmoments": lmoments.draw_station,
}
