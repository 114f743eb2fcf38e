"""What Windows does differently, as far as Linux can show it. play.py runs the real build."""

import ast
import re
from datetime import UTC, datetime
from pathlib import Path, PureWindowsPath

import pytest

from fieldapp.core.config import FILES, PACKAGE
from fieldapp.core.db.engines import read_only_uri
from fieldapp.ops.backups import retention

pytestmark = pytest.mark.sqlite

# What Python lacks on Windows, or has only in part, and the files that use it behind a check.
NOT_ON_WINDOWS = {
    r"\bos\.(pread|pwrite|fork|killpg|get[eu]*id|f?chown|fchmod|statvfs|sendfile|uname)\b": set(),
    r"\b(pass_fds|preexec_fn|NamedTemporaryFile)\b|\.(utc)?fromtimestamp\(": set(),
    r"\bos\.nice\b": {"export_worker.py"},
    r"\bsignal\.(SIG(HUP|ALRM|KILL|USR.)|alarm|setitimer)\b|import resource\b": {"engines.py"},
    r"%-[a-zA-Z]\b": set(),
}


@pytest.mark.parametrize("pattern", NOT_ON_WINDOWS)
def test_the_source_uses_nothing_that_windows_lacks(pattern):
    sources = [*PACKAGE.rglob("*.py"), *(FILES / "templates").rglob("*.html")]
    found = {path.name for path in sources if re.search(pattern, path.read_text(encoding="utf-8"))}
    assert found == NOT_ON_WINDOWS[pattern]


def test_text_files_are_never_left_to_the_systems_encoding():
    def uses_the_default(call):
        name = getattr(call.func, "attr", getattr(call.func, "id", ""))
        modes = [each.value for each in call.args if isinstance(each, ast.Constant)]
        opens_text = name == "open" and len(call.args) == len(modes) and "b" not in str(modes)
        is_text = opens_text or name in {"read_text", "write_text", "TextIOWrapper"}
        return is_text and "encoding" not in {each.arg for each in call.keywords}

    assert [
        (path.name, node.lineno)
        for path in PACKAGE.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and uses_the_default(node)
    ] == []


def test_output_in_a_legacy_code_page_loses_only_what_it_cannot_show(server):
    server.variables["PYTHONIOENCODING"] = "cp1252"
    server.data = server.folder / "Łukasz"
    printed = server.start().log.read_text(encoding="cp1252")
    assert printed.startswith(f"fieldapp is at {server.url}")
    assert r"\u0141ukasz" in printed
    assert "/setup/" in printed


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"E:\my stick\a.sqlite3", "file:///E:/my%20stick/a.sqlite3?mode=ro"),
        (r"\\nas\camp\a.sqlite3", "file:////nas/camp/a.sqlite3?mode=ro"),
    ],
)
def test_a_backups_uri_has_no_host(path, uri):
    assert read_only_uri(PureWindowsPath(path)) == uri


def test_a_backup_that_is_open_elsewhere_does_not_stop_the_pruning(tmp_path, monkeypatch):
    at = f"{datetime.now(UTC):%Y%m%dT%H%M%S}"
    paths = [tmp_path / f"fieldapp-a-{n:06}-{at}Z.sqlite3" for n in range(retention.LATEST + 4)]
    for path in paths:
        path.touch()
    unlink = Path.unlink

    def unlink_unless_open(path, **options):
        if path == paths[1]:
            raise PermissionError(13, "The file is being used by another process")
        unlink(path, **options)

    monkeypatch.setattr(Path, "unlink", unlink_unless_open)
    retention.prune_backups(tmp_path, "a")
    assert sorted(tmp_path.iterdir()) == [paths[1], *paths[4:]]
