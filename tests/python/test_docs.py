"""The Python examples of the docs."""

import doctest
import re
import shutil

import pytest


@pytest.mark.parametrize(
    "page", ["README.md", "docs/python.md", "docs/signals.md", "docs/plots.md"]
)
def test_the_examples_of_a_page_run(page, root, example, tmp_path, monkeypatch):
    shutil.copy(example, tmp_path)
    (tmp_path / "mat-runtime" / "examples").mkdir(parents=True)
    shutil.copy(example, tmp_path / "mat-runtime" / "examples")
    monkeypatch.chdir(tmp_path)
    blocks = re.findall(r"```(python|pycon)\n(.*?)```", (root / page).read_text("utf-8"), re.DOTALL)
    assert blocks
    names = {}
    for language, code in blocks:
        if language == "python":
            exec(code, names)
        else:
            session = doctest.DocTestParser().get_doctest(code, names, page, page, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
            assert runner.run(session, clear_globs=False).failed == 0
            names.update(session.globs)
