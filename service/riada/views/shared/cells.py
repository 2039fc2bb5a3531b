"""Cells that the rows of several results have. Each row has the codes of its warnings."""

from riada.views.base import Json, Rows

FLOOD = "return_period aep value median standard_error lower upper"
INTERVAL = "interval_method interval_level"
ENDING = "warnings error_code error"


def warning_cells(*owners: Json) -> Json:
    codes = (notice["code"] for owner in owners for notice in owner.get("warnings", ()))
    return {"warnings": " ".join(dict.fromkeys(codes))}


def interval_cells(used: Json | None) -> Json:
    return {"interval_method": used["method"], "interval_level": used["level"]} if used else {}


def error_cells(fault: Json | None) -> Json:
    return {"error_code": fault["code"], "error": fault["message"]} if fault else {}


def left_out_rows(result: Json) -> Rows:
    return ({"id": site["id"]} | error_cells(site) for site in result["excluded_sites"])


def limit_cells(name: str, estimate: Json) -> Json:
    limits = {f"{name}_{end}": estimate.get(end) for end in ("lower", "upper")}
    return {name: estimate.get("value")} | limits
