"""Node names stay text in every format, as judged by a real reader of each."""

import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pygraphviz
import pytest
from hypothesis import example, given, settings, strategies
from markdown_it import MarkdownIt

from routeproof.report.folder import write_report
from routeproof.report.text import verdicts
from routeproof.report.text.escaping import markdown_text, printable, tex_text
from tests.support import report_subjects as subjects

WORSE_NAMES = ("</script>", "&amp;\\N", "$x^2$~#{", "\x1b[2J\n", "東京", "`|`--", "Łódź")
SVG_TEXT = "{http://www.w3.org/2000/svg}text"
MARKDOWN = MarkdownIt("commonmark").enable(["table", "strikethrough"])


@pytest.fixture(scope="module", params=[subjects.AWKWARD_NAMES, WORSE_NAMES], ids=["awkward", "worse"])
def written(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("names")
    write_report(folder, [subjects.awkward(request.param, "names")], "routeproof check")
    return folder, {printable(name) for name in request.param}


class Texts(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.texts = set()
        self.feed(html)

    def handle_data(self, data):
        self.texts.add(data)


def test_html(written):
    folder, names = written
    page = (folder / "index.html").read_text(encoding="utf-8")
    assert names <= Texts(page).texts
    assert page.count("</script>") == page.count("<script") == 2


def test_svg(written):
    folder, names = written
    drawing = ElementTree.parse(folder / "names.svg")
    assert names <= {text.text for text in drawing.iter(SVG_TEXT)}


def test_dot(written):
    folder, names = written
    drawn = ElementTree.fromstring(pygraphviz.AGraph(str(folder / "names.dot")).draw(format="svg", prog="dot"))
    assert names <= {text.text for text in drawn.iter(SVG_TEXT)}


def test_markdown(written):
    folder, names = written
    assert names <= Texts(MARKDOWN.render((folder / "report.md").read_text(encoding="utf-8"))).texts


@settings(derandomize=True, deadline=None, database=None)
@given(strategies.text("\\`*_[]<>&|~#-+=.)(1a!: ", min_size=1))
@example("1. a")
@example("---")
def test_no_text_becomes_markdown(text):
    html = MARKDOWN.render(f"- {markdown_text(text).strip()}")
    assert html.count("<") == 4
    assert Texts(html).texts - {"\n"} == {text.strip()} - {""}


def test_terminal():
    text = verdicts.verdicts([subjects.awkward(subjects.AWKWARD_NAMES), subjects.awkward(WORSE_NAMES)])
    assert all(printable(name) in text for name in (*subjects.AWKWARD_NAMES, *WORSE_NAMES))
    assert "\x1b" not in text


def compiled(source):
    """The words that pdflatex sets, from its own log of the page."""
    shown = rf"\showboxbreadth=99999 \showboxdepth=99 \tracingoutput=1 \input{{{source.name}}}"
    command = [subjects.needed("pdflatex"), "-interaction=batchmode", "-halt-on-error", "-no-shell-escape", shown]
    run = subprocess.run(command, cwd=source.parent, capture_output=True, timeout=120)
    log = source.with_suffix(".log").read_text(encoding="latin-1")
    assert run.returncode == 0, log[-2000:]
    assert "Missing character" not in log
    return "".join(line.rpartition(" ")[2] for line in log.splitlines() if "\\OT1/cm" in line and line[0] == ".")


def test_tikz(written):
    folder, names = written
    page = compiled(folder / "names.tex")
    wanted = (
        ("<b>", "a_b&c%", 'not"', "not\\", "[red]", "urich") if "<b>" in names else ("</script>", "[U+6771]", "$x^2$~#")
    )
    assert [words for words in wanted if words not in page] == []


@pytest.mark.parametrize("make", [subjects.third_rounds, subjects.growth, subjects.monotone, subjects.reductions])
def test_each_kind_of_figure_compiles(tmp_path, make):
    result = make()
    write_report(tmp_path, [result], "routeproof check")
    page = compiled(tmp_path / f"{result.claim.id}.tex")
    assert all(node[:2] in page for node in result.witness.case.network.nodes)


def test_tex_is_ascii_with_accents_spelt_out():
    assert tex_text("Zürich í ß") == r"Z\"{u}rich \'{\i} {\ss}"
    assert all(tex_text(chr(code)).isascii() for code in range(0x3000))
