from typing import Annotated

from fastapi import Response

from riada.api.dependencies import example, json_response
from riada.api.routing import Router
from riada.records.edits import CheckedRecord, EditedRecord, checked

router = Router(prefix="/v1/records", tags=["stations"])

_KEPT, _OUT = [{"year": 1946, "value": 464}], [{"year": 1947, "value": 447}]
_EXAMPLE = {
    "before": {"observations": [*_KEPT, *_OUT]},
    "record": {"observations": _KEPT, "left_out": _OUT},
}


@router.post("/checks", response_model=CheckedRecord)
def check_record(edited: Annotated[EditedRecord, example(_EXAMPLE, "A year left out")]) -> Response:
    """An edited record, with the cautions that its edits call for. Nothing is stored."""
    return json_response(checked(edited).model_dump_json())
