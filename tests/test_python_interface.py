import math
import pickle
import re
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

import riada
from tests.support.rivers import RIVERS, ROOT, values
from tests.support.server import environment

FLOWS = [464, 447, 880, 181, 860, 315, 93, 375, 250, 610, 447, 1020]
BY_YEAR = dict(enumerate(FLOWS, start=1950))


@pytest.mark.parametrize(
    "record",
    [
        FLOWS,
        tuple(FLOWS),
        iter(FLOWS),
        np.array(FLOWS),
        np.array(FLOWS, dtype=np.float32),
        np.array(FLOWS, dtype=np.longdouble),
        np.ma.array(FLOWS),
        [np.uint16(flow) for flow in FLOWS],
        [Decimal(flow) for flow in FLOWS],
        BY_YEAR,
        BY_YEAR.values(),
        {np.int64(year): np.float32(flow) for year, flow in BY_YEAR.items()},
        {float(year): flow for year, flow in BY_YEAR.items()},
        {str(year): flow for year, flow in BY_YEAR.items()},
        {"units": "m3/s", "observations": np.array(FLOWS)},
        {"observations": BY_YEAR},
        {
            "observations": [
                {"year": np.int32(year), "value": flow} for year, flow in BY_YEAR.items()
            ]
        },
    ],
    ids=lambda record: type(record).__name__,
)
def test_every_way_to_give_flows_gives_the_fit_of_scipy(record):
    fit = riada.fit(record, distribution="gumbel", return_periods=np.array([100]))
    assert isinstance(fit, riada.Fit)
    assert values(fit) == pytest.approx([stats.gumbel_r(*stats.gumbel_r.fit(FLOWS)).isf(0.01)])


def test_the_parts_of_a_result_go_back_in():
    fit = riada.fit(RIVERS["jucar"], "tcev", interval={"level": np.float32(0.75)})
    assert riada.fit(fit.record, **dict(fit.request)) == fit


@pytest.mark.parametrize(
    ("record", "field", "words"),
    [
        ([*FLOWS, math.nan], "record.observations.12", "NaN"),
        (np.array([np.inf, *FLOWS]), "record.observations.0", "infinity"),
        ([*FLOWS, None], "record.observations.12", "missing value"),
        (np.ma.masked_equal(FLOWS, 880), "record.observations.2", "missing value"),
        (list(np.ma.masked_equal(FLOWS, 880)), "record.observations.2", "missing value"),
        (BY_YEAR | {1951: np.nan}, "record.observations.1.value", "Year 1951: NaN"),
        (BY_YEAR | {"1951": 5}, "record.observations.12.year", "twice"),
        (BY_YEAR | {1951.5: 5}, "record.observations.12.year", "integer"),
        ([*FLOWS, -9999], "record.observations.12", "negative"),
        ([*FLOWS, True], "record.observations.12", "number"),
        ([*FLOWS, "12"], "record.observations.12", "number"),
        (np.arange(12).astype("datetime64[ns]"), "record.observations.0", "number"),
        (np.array(list(BY_YEAR.items())), "record.observations", "one-dimensional"),
        (BY_YEAR.items(), "record.observations", "mapping"),
        (set(FLOWS), "record.observations", "list"),
        ("jucar.csv", "record", "no file"),
        (None, "record.observations", "list"),
        ({"flows": FLOWS}, "record.observations", "'flows' is neither"),
        ({"observations": FLOWS, "period": []}, "record.period", "unknown"),
        ([], "record.observations", "empty"),
    ],
)
def test_bad_data_is_refused_by_its_field_and_never_dropped(record, field, words):
    with pytest.raises(riada.InputError, match=f"^{field}: .*{words}") as raised:
        riada.fit(record, "gumbel")
    assert raised.value.field == field


@pytest.mark.parametrize(
    ("call", "field"),
    [
        (lambda: riada.fit(FLOWS, "gumble"), "distribution"),
        (lambda: riada.fit(FLOWS, "gev", return_period=100), "return_period"),
        (lambda: riada.fit(FLOWS, "gev", return_periods=[1]), "return_periods.0"),
        (lambda: riada.fit([1, 2], "gev"), "record.observations"),
        (lambda: riada.compare(FLOWS, rank_by="luck"), "rank_by"),
        (lambda: riada.diagnose([math.nan]), "record.observations.0"),
        (lambda: riada.gains("gev"), "fit"),
        (lambda: riada.fit_region({"a": FLOWS, "b": [math.nan]}), "sites.1.record.observations.0"),
        (lambda: riada.fit_region("jucar"), "sites"),
    ],
)
def test_every_refusal_is_one_type_that_survives_a_process_pool(call, field):
    with pytest.raises(riada.InputError) as raised:
        call()
    assert pickle.loads(pickle.dumps(raised.value)).field == field


def test_each_function_answers_as_its_route_does(client):
    jucar, turia = RIVERS["jucar"], RIVERS["turia"]
    fit = riada.fit(jucar, "tcev")
    scenario = {"systematic_years": 40, "historical_years": 200, "threshold_return_period": 50}
    sites = [{"id": "a", "record": jucar}, {"id": "b", "record": turia}]
    for result, route, request, part in (
        (riada.compare(jucar, ("gev", "gumbel")), "comparisons", {"record": jucar, "models": ["gev", "gumbel"]}, "models"),
        (riada.diagnose(jucar), "diagnostics", {"record": jucar}, "tests"),
        (riada.gains(fit, **scenario), "gains", scenario | {"distribution": "tcev", "parameters": fit.parameters}, "gains"),
        (riada.fit_region({"a": jucar, "b": turia}), "regional-fits", {"sites": sites}, "sites"),
    ):  # fmt: skip
        assert (
            result.model_dump(mode="json")[part]
            == client.post(f"/v1/{route}", json=request).json()[part]
        )


def test_importing_the_package_loads_no_library():
    script = "import sys, riada; print(*{'numpy', 'scipy', 'pydantic', 'httpx'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], env=environment()).strip() == b""


def test_the_public_names_exist_and_no_others():
    assert all(callable(getattr(riada, name)) and name in dir(riada) for name in riada.__all__)
    assert not hasattr(riada, "plain")


@pytest.mark.slow
def test_the_examples_in_the_manual_run(client, tmp_path, monkeypatch):
    manual = (ROOT / "docs/reference/python.md").read_text("utf-8")
    code = "\n".join(re.findall(r"```python\n(.*?)```", manual, re.DOTALL))
    code = code.replace("http://127.0.0.1:8000", str(client.base_url))
    monkeypatch.chdir(tmp_path)
    exec(code.replace("examples/", f"{ROOT.as_posix()}/examples/"), {})
    assert "<html" in (tmp_path / "report.html").read_text("utf-8")
