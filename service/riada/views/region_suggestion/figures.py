from riada.analyses.region_suggestion.result import Suggestions
from riada.views.shared.lmoments import TITLE, Point, draw_points, regional_ratios
from riada.views.shared.sheet import Sheet


def draw(sheet: Sheet, suggestions: Suggestions) -> None:
    points = [
        Point(f"{number}", regional_ratios(own.homogeneity))
        for number, own in enumerate(suggestions.regions, start=1)
    ]
    sheet.title = f"{TITLE}: suggested regions"
    draw_points(sheet, points, "region")


FIGURES = {"lmoments": draw}
