"""The examples in the README and the docs run as printed, and their links lead somewhere."""

import doctest
import glob
import importlib.util
import io
import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from contextlib import redirect_stderr, redirect_stdout
from urllib.parse import unquote

import pytest
from commands import COMMAND, EXAMPLES, ROOT

import fuzzylin
from fuzzylin.cli.app import run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), EXAMPLES / "README.md"]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())

FENCE = re.compile(r"^( *)```(\w*)[^\n]*\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
NEEDS_COBRA = re.compile(r"\b(?:import|from) (?:cobra|examples\.flux_analysis)\b")
LINK = re.compile(r"""\]\(<?([^)\s>]+)|^\[[^\]]+\]: *(\S+)|\b(?:src|href)="([^"]+)""", re.MULTILINE)


def run_page(text, name):
    """Run a page's blocks in order, in the current folder. They share their variables."""
    scope = {"__name__": "__main__"}
    for block in FENCE.finditer(text):
        language, body, line = block[2], textwrap.dedent(block[3]), text.count("\n", 0, block.start(3))
        if (
            language in ("python", "pycon")
            and NEEDS_COBRA.search(body)
            and not importlib.util.find_spec("cobra")
        ):
            pytest.skip(f"from line {line} on, the page needs cobra")
        if language == "python":
            exec(compile("\n" * line + body, name, "exec"), scope)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(body, scope, name, name, line)
            report = []
            runner = doctest.DocTestRunner(verbose=False)
            assert not runner.run(test, out=report.append, clear_globs=False).failed, "".join(report)
            scope.update(test.globs)
        elif language == "console":
            for entry in re.split(r"^\$ ", body.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                command, _, expected = entry.partition("\n")
                if command.split()[0] == "fuzzylin":
                    check_command(command, expected, name)


def is_excerpt(expected, printed):
    """Whether the lines agree. A line of dots stands for any number of lines; no line may be cut short."""
    wanted, got = ([line.rstrip() for line in text.strip("\n").splitlines()] for text in (expected, printed))
    pattern = "".join(r"(?:.*\n)*?" if line.strip() == "..." else re.escape(f"{line}\n") for line in wanted)
    return re.fullmatch(pattern, "".join(f"{line}\n" for line in got)) is not None


def check_command(command, expected, name):
    code, printed = terminal_output(command)
    assert is_excerpt(expected, printed), f"{name}: $ {command}\nExpected:\n{expected}\nGot:\n{printed}"
    assert code == 0 or re.search("Error|failed", expected), f"{name}: $ {command} failed:\n{printed}"


def terminal_output(command):
    """The exit code, and both streams as a terminal shows them."""
    if re.search(r"[|<>&;]", re.sub(r"\"[^\"]*\"|'[^']*'", "", command)):
        line = command.replace("fuzzylin", shlex.join(COMMAND), 1)
        done = subprocess.run(line, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        return done.returncode, done.stdout
    words = shlex.split(command, comments=True)[1:]
    arguments = [path for word in words for path in ("*" in word and sorted(glob.glob(word))) or [word]]
    with redirect_stdout(io.StringIO()) as screen, redirect_stderr(screen):
        return run(arguments), screen.getvalue()


def anchors(page):
    headings = re.findall(r"^#+ +(.+)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.strip().lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")))
    for link in ("".join(groups) for groups in LINK.findall(prose)):
        if not re.match(r"[a-z]+:", link):
            path, _, anchor = unquote(link).partition("#")
            target = page.parent / path if path else page
            if not target.exists() or (anchor and target.suffix == ".md" and anchor not in anchors(target)):
                yield link


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@each_page
def test_the_examples_run_as_printed(page, scratch):
    run_page(page.read_text("utf-8"), page.name)


@each_page
def test_relative_links_resolve(page):
    assert list(broken_links(page)) == []


@pytest.mark.parametrize(
    "block",
    [
        "```python\nassert 1 == 2\n```",
        "```pycon\n>>> 1 + 1\n3\n```",
        "```pycon\n>>> 1 / 3\n0.3...\n```",
        "```console\n$ fuzzylin solve examples/example5.fls\n...\nBest point: x = 3, y = 2\n...\n```",
        "```console\n$ fuzzylin solve examples/example5.fls\nThe equations agree...\n...\n```",
        "```console\n$ fuzzylin solve missing.fls\n...\n```",
    ],
)
def test_an_example_that_is_wrong_or_cuts_a_line_short_is_caught(block, scratch):
    with pytest.raises(AssertionError):
        run_page(block, "page.md")


def test_a_broken_link_is_caught(tmp_path):
    (page := tmp_path / "page.md").write_text(
        "# A `b`\n[1](#a-b) [2](page.md#c) ![3](gone.png) [4](https://a.b)"
    )
    assert list(broken_links(page)) == ["page.md#c", "gone.png"]


def test_the_readme_and_the_site_list_every_page_in_one_order():
    table = (ROOT / "README.md").read_text("utf-8").partition("## Manual")[2]
    listed = re.findall(r"\((\w+/[\w-]+\.md)\)", table)
    assert listed == re.findall(r": (\w+/[\w-]+\.md)", (ROOT / "mkdocs.yml").read_text("utf-8"))
    assert {ROOT / name for name in listed} == set(PAGES[1:])


def test_the_site_describes_every_public_name():
    pages = "".join(page.read_text("utf-8") for page in ROOT.glob("docs/reference/*.md"))
    assert sorted(re.findall(r"^::: fuzzylin\.(\w+)", pages, re.MULTILINE)) == sorted(fuzzylin.__all__)
