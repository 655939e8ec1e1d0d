"""Text is read however it was saved, and a file is written whole or not at all."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

from flexreflector import files


@pytest.mark.parametrize(("write", "left"), [(files.write_whole, [b"old"]), (files.write_new, [])])
def test_an_interrupted_write_leaves_things_as_they_were(tmp_path, monkeypatch, write, left):
    def interrupted(descriptor):
        raise KeyboardInterrupt

    if left:
        (tmp_path / "plan").write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write(tmp_path / "plan", "new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == left


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX limits and signals")
@pytest.mark.parametrize("write", ["write_whole", "write_new"])
@pytest.mark.parametrize("mishap", ["kill", "full disk"])
def test_a_kill_or_a_full_disk_leaves_the_file_as_it_was(tmp_path, write, mishap):
    path, old = tmp_path / "plan", b"old" if write == "write_whole" else None
    if old:
        path.write_bytes(old)
    setup = {
        "kill": "os.fsync = lambda descriptor: os.kill(os.getpid(), 9)",
        "full disk": "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))",
    }
    script = f"import os, resource, sys; from flexreflector import files; {setup[mishap]}\n"
    script += f"files.{write}(sys.argv[1], 'new' * 999)"
    run = subprocess.run([sys.executable, "-c", script, path], capture_output=True, text=True)
    assert (path.read_bytes() if path.exists() else None) == old
    if mishap == "kill":
        assert run.returncode == -9
    else:
        assert f"File too large: '{path}'" in run.stderr
        assert not list(tmp_path.glob("*.part"))
    getattr(files, write)(path, "next")
    assert path.read_bytes() == b"next"


@pytest.mark.filterwarnings("ignore::UnicodeWarning")
@given(
    st.text("aZ °′éßŠ€表Ж🙂", max_size=12),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]),
)
def test_a_short_table_is_read_as_it_was_saved(tmp_path_factory, name, encoding):
    data = f"name,x,turn\n{name},1.5,12°\n".encode(encoding, "replace")
    (path := tmp_path_factory.getbasetemp() / "short.csv").write_bytes(data)
    assert files.read_text(path) == data.decode(encoding)


def test_all_of_the_draft_is_on_disk_before_the_old_file_goes(tmp_path, monkeypatch):
    (path := tmp_path / "plan").write_bytes(b"old")
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((os.fstat(fd).st_size, path.read_bytes()))
    )
    files.write_whole(path, "newer")
    assert (seen, path.read_bytes()) == ([(5, b"old")], b"newer")


def test_threads_that_write_into_one_folder_keep_their_files_apart(tmp_path):
    names = [str(number) for number in range(40)]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda name: files.write_whole(tmp_path / name, name * 9999), names))
    assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == {
        name: name.encode() * 9999 for name in names
    }


def test_an_error_names_the_file_and_not_its_draft(tmp_path):
    with pytest.raises(FileNotFoundError) as caught:
        files.write_whole(path := tmp_path / "missing" / "plan.html", "text")
    assert caught.value.filename == str(path)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX modes and links")
def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path):
    (path := tmp_path / "plan").write_bytes(b"old")
    path.chmod(0o640)
    (link := tmp_path / "link").symlink_to(path)
    files.write_whole(link, "new")
    assert (link.is_symlink(), path.read_bytes(), path.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o640,
    )


@pytest.mark.parametrize("name", ["plan.html", "plan.HTM", "plan", "plan.v2", "/dev/stdout"])
def test_a_name_that_promises_no_other_format_is_accepted(name):
    assert files.require_ending(name, "HTML") is None
