"""A manuscript's report, in a real browser."""

import base64
import os
import re
import shutil

import pytest

from proofs import run_audit, write_report
from proofs.readers.manuscript import read_manuscript

PAPER = r"""\documentclass{article}
\title{A <b>cart</b>}
\newcommand{\uh}{\hat{u}}
\begin{document}
\section{The model of $x$}
% lemmata: a, b, x, x_star: real
% lemmata: definition
\begin{equation}\label{input} \uh = a x + b x^* \end{equation}
\section{Its energy}
% lemmata: claim
\begin{align}
  \uh^2 &= (a x + b x^*)^2 \nonumber \\
        &= a^2 x^2 - 2 a b x x^* + b^2 (x^*)^2
\end{align}
% lemmata: claim
\[ (a + x)^6 = a^6 + 6 a^5 x + 15 a^4 x^2 + 20 a^3 x^3 + 15 a^2 x^4 + 6 a x^5 + x^6 \]
\[ \text{<script>document.title = 1</script>} \href{javascript:x}{y} = \strange{1} \]
\end{document}
"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper")
    (folder / "cart.tex").write_text(PAPER)
    return write_report(
        run_audit(read_manuscript(folder / "cart.tex"), jobs=1), folder / "cart.html"
    )


@pytest.fixture(scope="module")
def browser(report):
    from selenium import webdriver

    program, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = program
    flags = ["--headless", "--disable-dev-shm-usage", "--host-resolver-rules=MAP * ~NOTFOUND"]
    for flag in flags + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


def opened(browser, report, width, media="screen"):
    size = {"width": width, "height": 700, "deviceScaleFactor": 1, "mobile": False}
    browser.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
    browser.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": media})
    browser.get(report.as_uri())
    return lambda selector: browser.find_elements("css selector", selector)


def test_no_internal_name_and_no_markup_of_the_author_gets_through(report):
    page = report.read_text("utf-8")
    assert [part for part in ("u_hat", "x_star", "<script", "<b>", 'href="j') if part in page] == []


def test_the_page_is_the_paper_with_its_outcomes(browser, report):
    find = opened(browser, report, 1100)
    titles = [" ".join(each.text.split()) for each in find("h2")]
    assert titles[0] == "What is wrong"
    assert titles[2] == "2 Its energy"
    assert [each.text for each in find(".tag") if each.text] == ["(1)", "(2)"]
    marks = [each.text for each in find(".equation > header .badge")]
    assert marks == ["given", "refuted", "proved", "not checked"]
    assert [each.get_attribute("textContent") for each in find(".changed")] == ["−", "+"]
    assert find("dd > code")[0].text == "(a x + b x^*)^2 = a^2 x^2 + 2 a b x x^* + b^2 (x^*)^2"


def test_links_lead_from_the_summary_to_the_step_and_on_to_its_premise(browser, report):
    find = opened(browser, report, 1100)
    find("ul a")[0].click()
    assert find(":target .badge")[0].text == "refuted"
    find(":target a")[0].click()
    assert find(":target .tag")[0].text == "(1)"


@pytest.mark.parametrize(("width", "media"), [(360, "screen"), (1100, "screen"), (700, "print")])
def test_everything_fits_the_width(browser, report, width, media):
    find = opened(browser, report, width, media)
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width
    boxes = [each.rect for each in find(".refuted math, .proved math, .tag")]
    assert boxes
    assert [box for box in boxes if box["x"] < 0 or box["x"] + box["width"] > width] == []
    assert media != "print" or base64.b64decode(browser.print_page()).startswith(b"%PDF")


def test_an_unmarked_step_is_corrected_in_its_own_words_and_place(tmp_path):
    (tmp_path / "a.tex").write_text(
        r"Let $$\hat\theta = \dfrac{a}{2} + b$$ so that $$4\hat\theta^2 = (a + 2b)^2"
        r" = a^2 + 4ab + \dfrac{6}{2}b^2$$"
    )
    run = run_audit(read_manuscript(tmp_path / "a.tex"), jobs=1)
    page = write_report(run, tmp_path / "a.html").read_text("utf-8")
    assert re.findall(r'class="equation (\w+)"', page) == ["given", "refuted"]
    assert re.search(r"<code>\(a \+ 2b\)\^2 = a\^2 \+ 4ab \+ \\dfrac\{8\}\{2\}b\^2</code>", page)
    assert "theta_hat" not in page
