import io
import math

import pytest
from matplotlib import rc_context
from matplotlib.figure import Figure

from equipot.files import pages


def test_users_text_stays_text_in_a_page():
    page = pages.render("files/templates/base.html", title="<b>R&D</b>")
    assert "<h1>&lt;b&gt;R&amp;D&lt;/b&gt;</h1>" in page


def test_users_text_stays_text_in_a_figure():
    figure, picture = Figure(), io.StringIO()
    axes = figure.subplots()
    axes.plot([0, 1], label=pages.plot_label("_$\\frac$\x00fence"))
    axes.legend()
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(picture, format="svg")
    assert "_$\\frac$ fence" in picture.getvalue()


@pytest.mark.parametrize(
    ("value", "text"),
    [(1.23456, "1.235"), (12345.6, "12350"), (2e7, "2e+07"), (math.inf, "infinite"), (None, "–")],
)
def test_numbers_get_four_figures(value, text):
    assert pages.number(value) == text


@pytest.mark.filterwarnings("error")
def test_a_letter_that_the_font_lacks_raises_no_warning():
    figure = Figure()
    figure.suptitle(pages.plot_label("柵 बाड़"))
    assert pages.data_uri(figure).startswith("data:image/png")
