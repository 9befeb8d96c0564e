"""The manual's examples run, each page in a folder of its own, and its links lead somewhere.

`python` and `sh` blocks are run. `py` and `console` blocks need a display, outside files or long.
"""

import re
import shlex
from pathlib import Path

import pytest

import swarmgrn

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").rglob("*.md"))
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def page_id(page):
    return page.relative_to(ROOT).with_suffix("").as_posix()


def examples(page):
    return [
        (kind, text)
        for kind, text in BLOCK.findall(page.read_text("utf-8"))
        if kind in ("python", "sh") or re.match(r"# \S+\.toml\n", text)
    ]


@pytest.mark.parametrize("page", [p for p in PAGES if examples(p)], ids=page_id)
def test_the_examples_run(page, cli):
    names = {"__name__": "manual"}
    for kind, text in examples(page):
        if kind == "toml":
            Path(text.split()[1]).write_text(text)
        elif kind == "python":
            exec(compile(text, page.name, "exec"), names)  # noqa: S102 - our own manual
        else:
            for line in text.replace("\\\n", "").splitlines():
                program, *arguments = shlex.split(line, comments=True)
                outcome = cli(*arguments)
                assert (program, outcome.status) == ("swarmgrn", 0), (line, outcome.err)


@pytest.mark.parametrize("page", [ROOT / "README.md", *PAGES], ids=page_id)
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
