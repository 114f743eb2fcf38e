"""docs/kinds.md and docs/fields.md are generated, and have to be kept up to date."""

import pytest
from click.testing import CliRunner

from fieldapp.site.reference import pages


def test_the_generated_pages_are_up_to_date():
    stale = [path.name for path in pages.find_stale_pages()]
    assert not stale, f"Run `make docs`, and commit docs/{' and docs/'.join(stale)}"


@pytest.mark.parametrize("name", ["kinds.md", "fields.md"])
def test_the_check_fails_on_a_stale_page_until_it_is_written(tmp_path, monkeypatch, name):
    monkeypatch.setattr(pages, "DOCS", tmp_path)
    runner = CliRunner()
    assert runner.invoke(pages.main).exit_code == 0
    assert "generated from the code by `make docs`" in (tmp_path / name).read_text()
    (tmp_path / name).write_text("Out of date")

    checked = runner.invoke(pages.main, ["--check"])
    assert (checked.exit_code, (tmp_path / name).read_text()) == (1, "Out of date")
    assert f"Run `make docs` to update docs/{name}." in checked.output

    runner.invoke(pages.main)
    assert runner.invoke(pages.main, ["--check"]).exit_code == 0
