from riada.views.shared import words
from riada.views.shared.batches import BatchDigest
from riada.views.shared.lmoments import TITLE, Point, draw_points, tell_of_added_years
from riada.views.shared.sheet import Sheet
from riada.views.shared.tables import added_years


def draw(sheet: Sheet, batch: BatchDigest) -> None:
    sheet.title = words.titled(TITLE, words.sites_named(batch.sites, sheet.caption))
    draw_points(sheet, [Point(site.id, site.ratios) for site in batch.sites], "site")
    tell_of_added_years(sheet, sum(map(added_years, batch.sites)), counted=False)


FIGURES = {"lmoments": draw}
