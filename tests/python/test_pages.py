"""The code in the manual runs, and prints what is shown."""

import doctest
import re
import shlex

import pytest
from conftest import ROOT


@pytest.mark.parametrize(
    "page", ["README", "docs/python", "docs/frames", "docs/tensors", "docs/why"]
)
def test_a_page_shows_real_output(tmp_path, monkeypatch, program, page):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    text = (ROOT / f"{page}.md").read_text("utf-8")
    for command, shown in re.findall(r"^\$ trivium (tensor .*)\n([^$`]*)", text, re.MULTILINE):
        result = program(*shlex.split(command), *["--format=table"] * ("marginal" in command))
        assert result.stderr == ""
        assert sorted(result.stdout.splitlines()) == sorted(shown.splitlines())
    test = doctest.DocTestParser().get_doctest(text.replace("```", ""), {}, page, page, 0)
    failed, attempted = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(test)
    assert (failed, attempted > 0) == (0, True)


def test_the_page_on_cpp_shows_the_example():
    page = (ROOT / "docs/cpp.md").read_text("utf-8")
    for language, file in (("cpp", "friends.cpp"), ("cmake", "CMakeLists.txt")):
        (shown,) = re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)
        source = (ROOT / "examples/embedding" / file).read_text("utf-8")
        assert [line for line in shown.splitlines() if line.strip() not in source] == []
