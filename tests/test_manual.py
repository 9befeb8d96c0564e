"""The manual's examples run, each page in a folder of its own, and its links lead somewhere.

`python` and `sh` blocks are run, and a block that begins with a file's name is saved as that file.
Other blocks need a display, outside files or long runs. The guide's numbered pages share a folder.
"""

import re
import shlex
from functools import partial
from pathlib import Path

import pytest

import swarmgrn
from sim.missions.score.catalog import GAUGES
from swarmgrn.control.senses.catalog import SENSES

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDE = [page for page in PAGES if page.name[0].isdigit()]
BOOKS = [GUIDE, *([page] for page in PAGES if page not in GUIDE)]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def page_id(page):
    return page.relative_to(ROOT).with_suffix("").as_posix()


def examples(pages):
    return [
        (kind, text)
        for page in pages
        for kind, text in BLOCK.findall(page.read_text("utf-8"))
        if kind in ("python", "sh") or re.match(r"# \S+\.(toml|txt|py)\n", text)
    ]


def shortened(command, *arguments):
    """The guide shows full budgets and whole films, which would take minutes."""
    if command in ("evolve", "tune"):
        return command, *arguments, "--evaluations", "200"
    if command == "explain":
        return command, *arguments, "--episodes", "2", "--no-sweep"
    if command == "record" and "--at" not in arguments:
        return command, *arguments, "--until", "2"
    return command, *arguments


@pytest.fixture
def restored_catalogues():
    gauges, senses = dict(GAUGES), list(SENSES)
    yield
    GAUGES.clear()
    GAUGES.update(gauges)
    SENSES[:] = senses


@pytest.mark.usefixtures("restored_catalogues")
@pytest.mark.parametrize("pages", [b for b in BOOKS if examples(b)], ids=lambda b: page_id(b[0]))
def test_the_examples_run(pages, cli, monkeypatch, tmp_path):
    names, is_long = {"__name__": "manual"}, pages[0] in (GUIDE[0], PAGES[0])
    if is_long:
        monkeypatch.setattr(swarmgrn, "evolve", partial(swarmgrn.evolve, evaluations=200))
    for kind, text in examples(pages):
        if kind == "python":
            exec(compile(text, pages[0].name, "exec"), names)  # noqa: S102 - our own manual
        elif kind == "sh":
            for line in text.replace("\\\n", "").splitlines():
                program, *arguments = shlex.split(line, comments=True)
                outcome = cli(*(shortened(*arguments) if is_long else arguments))
                assert (program, outcome.status) == ("swarmgrn", 0), (line, outcome.err)
        else:
            Path(text.split()[1]).write_text(text)
            monkeypatch.syspath_prepend(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=page_id)
def test_the_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text("utf-8"))
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]


def test_every_public_name_is_listed():
    (page,) = (ROOT / "docs").rglob("api.md")
    listed = re.findall(r"`(\w+)`", page.read_text("utf-8"))
    assert set(swarmgrn.__all__) <= set(listed)
