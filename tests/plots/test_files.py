import datetime
import os
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib
import pytest

from riada.core.errors import AnalysisError
from riada.plots import save_fit_plot
from riada.views.files import plot_of
from riada.views.shared.caption import Caption, Place
from riada.views.stored import Stored, stored_plot
from tests.support.rivers import RIVERS, ROOT, fitted

FIT = fitted("jucar")


def python(code):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(ROOT / "service"), str(ROOT)])}
    subprocess.run([sys.executable, "-c", code], env=environment, check=True)


@pytest.mark.parametrize(("name", "start"), [("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG")])
def test_the_suffix_chooses_the_format(tmp_path, name, start):
    save_fit_plot(FIT, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


def test_another_suffix_is_refused_and_nothing_is_written(tmp_path):
    with pytest.raises(AnalysisError, match=r"'a\.pdf' must end in \.svg or \.png"):
        save_fit_plot(FIT, tmp_path / "a.pdf")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_matplotlib_loads_only_to_draw_and_another_process_gives_the_same_bytes(tmp_path):
    python(
        "import sys, riada.cli; from riada.api.app import create_app; create_app()\n"
        "from riada.plots import save_fit_plot; from tests.support.rivers import fitted\n"
        "fit = fitted('jucar'); assert 'matplotlib' not in sys.modules\n"
        f"for kind in 'svg', 'png': save_fit_plot(fit, {str(tmp_path / 'a.')!r} + kind)\n"
        "assert 'matplotlib.pyplot' not in sys.modules"
    )
    with matplotlib.rc_context({"lines.linewidth": 9, "font.size": 30, "savefig.bbox": "tight"}):
        for kind in ("svg", "png"):
            assert plot_of(FIT, kind) == (tmp_path / f"a.{kind}").read_bytes()
        assert matplotlib.rcParams["font.size"] == 30


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["<script>&", r"$\frac{$", "$a^2$", "长江"])
def test_a_users_text_stays_text(text):
    fit = fitted(RIVERS["huites"] | {"units": text}, "gumbel").model_copy(
        update={"station_id": text}
    )
    written = list(ElementTree.fromstring(plot_of(fit, "svg")).itertext())
    assert {f"Flood frequency curve: {text}", f"Annual maximum ({text})"} <= set(written)
    assert plot_of(fit, "png").startswith(b"\x89PNG")


def test_control_characters_and_long_names_do_not_break_the_svg():
    fit = FIT.model_copy(update={"units": "a\x01\n\ufffeb", "station_id": "W" * 100})
    written = list(ElementTree.fromstring(plot_of(fit, "svg")).itertext())
    assert "Annual maximum (a b)" in written
    assert any(text.endswith("WWW…") for text in written)


def test_a_stored_fit_past_a_lowered_limit_is_still_drawn():
    document = FIT.model_dump_json().replace('"return_periods":[2.0', '"return_periods":[1e9')
    assert document != FIT.model_dump_json()
    assert b"<svg" in stored_plot(
        Stored("fit", document, Caption()), "svg", "curve", "auto", "auto"
    )


@pytest.mark.parametrize("field", ["format", "kind", "scale", "paper", "result"])
def test_a_bad_option_is_refused_by_name(field):
    with pytest.raises(AnalysisError) as refusal:
        plot_of(**{"result": FIT, "format": "svg", field: "pie"})
    assert (refusal.value.code, refusal.value.field) == ("invalid_value", field)


@pytest.mark.parametrize(
    ("own_name", "stored", "title"),
    [
        (None, {"name": "Bulken", "attributes": {"River": "Vosso"}}, "Vosso at Bulken"),
        (None, {"name": "VOSSO AT BULKEN", "attributes": {"river": "Vosso"}}, "VOSSO AT BULKEN"),
        ("The new dam", {"name": "Bulken"}, "The new dam"),
    ],
)
def test_a_plot_names_its_river_once_with_its_station_and_date(own_name, stored, title):
    fit = FIT.model_copy(update={"station_id": "62.5", "name": own_name})
    caption = Caption(datetime.date(2021, 3, 9), {"62.5": Place(id="62.5", **stored)})
    written = ElementTree.fromstring(plot_of(fit, "svg", kind="record", caption=caption)).itertext()
    assert {f"Flood record: {title}", "Station 62.5", "9 March 2021"} <= set(written)
