from typing import Annotated

from fastapi import APIRouter, Path

from riada.api.dependencies import Riada
from riada.api.paging import Page, Window
from riada.api.problems import problems
from riada.application.publishing import publish_result
from riada.store.publications import Publication, PublicationSummary

router = APIRouter(prefix="/v1/publications", tags=["publishing"])

SourceId = Annotated[str, Path(description="The `id` of a batch job, or of a regional fit.")]


@router.get("")
def list_publications(window: Window, riada: Riada) -> Page[PublicationSummary]:
    """Newest first, with those that were withdrawn."""
    return window.page(*riada.store.publications.page(window.limit, window.offset))


@router.get("/{id}", responses=problems(404))
def get_publication(id: SourceId, riada: Riada) -> Publication:
    """How many stations it put on the map, and which sites it left out."""
    return riada.store.publications.get(id)


@router.put("/{id}", responses=problems(404, 409))
def publish(id: SourceId, riada: Riada) -> Publication:
    """Store and adopt a fit for each stored station of a result: for all of them, or none."""
    return publish_result(riada.store, id)


@router.delete("/{id}", responses=problems(404))
def withdraw_publication(id: SourceId, riada: Riada) -> Publication:
    """Its stations show what they would without it. Its fits stay, and it can be put back."""
    return riada.store.publications.withdraw(id)
