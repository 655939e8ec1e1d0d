import errno
import json
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import flexreflector
from flexreflector import planning
from flexreflector.planning.cli import main

COMMAND = [sys.executable, "-m", "flexreflector"]


@pytest.fixture(autouse=True)
def site_file(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    edit("", "")


def edit(old, new):
    Path("site.toml").write_text(planning.example_site().replace(old, new), encoding="utf-8")


@pytest.mark.slow
def test_what_init_writes_is_planned_to_be_built_and_checked_alike(capsys):
    assert main(["init", "new.toml"]) == 0
    arguments = ["plan", "new.toml", "--json", "--csv", "plates.csv"]
    done = subprocess.run(COMMAND + arguments, capture_output=True, text=True, check=True)
    data = json.loads(done.stdout, parse_constant=pytest.fail)
    assert (done.stderr, data["warnings"]) == ("", [])
    assert data["verdict"].startswith("Build it.")
    assert data["link"]["rate_mbps"] >= planning.read_site("new.toml").radio.required_mbps
    capsys.readouterr()
    assert main(["check", "new.toml", "plates.csv", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == data | {"method": "check"}


def test_init_never_overwrites(capsys):
    Path("site.toml").write_text("mine", encoding="utf-8")
    assert main(["init"]) == 2
    assert "already exists" in capsys.readouterr().err
    assert Path("site.toml").read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize(
    ("change", "arguments", "status", "message"),
    [
        (("count = 6", "count = 201"), [], 2, "plates.count"),
        (("[250, 0]", "[-99, 0]"), [], 1, "no longer than one plate"),
        (('"2.4 GHz"', "2.4"), [], 2, "radio.frequency"),
        (("", ""), ["--csv", "site.toml"], 2, "overwrite"),
        (("", ""), ["--csv", "a", "--report", "a"], 2, "overwrite"),
        (("", ""), ["--report", "missing/plan.html"], 2, "folder that exists"),
        (("", ""), ["--csv", "missing/"], 2, "folder that exists"),
        (("", ""), ["--report", "plan.PDF"], 2, "name it plan.html, and print it to PDF"),
        (("", ""), ["--report", "plan.csv"], 2, "will hold HTML"),
        (("", ""), ["--csv", "plates.xlsx"], 2, "name it plates.csv"),
        (("", ""), ["--kml", "plan.kml"], 2, "need a site on the globe"),
        (("", ""), ["--seed", "-1"], 2, "seed"),
    ],
)
def test_one_message_and_the_right_status(capsys, change, arguments, status, message):
    edit(*change)
    capsys.readouterr()
    assert main(["plan", "site.toml", "--json", *arguments]) == status
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), os.listdir()) == ("", 1, ["site.toml"])
    assert message in err


@pytest.mark.parametrize(
    "arguments", [["plan", "none.toml"], ["plan", "."], ["check", "site.toml", "none"]]
)
def test_unreadable_files(capsys, arguments):
    assert main(arguments) == 2
    assert arguments[-1] in capsys.readouterr().err


@pytest.mark.slow
def test_a_name_that_the_terminal_cannot_show():
    edit("Loading yard", r"\u5ead\u001b[2J")
    arguments, ascii_only = (
        ["plan", "site.toml", "--method", "paper"],
        {"PYTHONIOENCODING": "ascii"},
    )
    done = subprocess.run(COMMAND + arguments, capture_output=True, env=os.environ | ascii_only)
    assert done.stdout.startswith(rb"\u5ead [2J")


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
def test_a_terminal_sees_progress_and_ctrl_c_leaves_nothing():
    ours, theirs = os.openpty()
    arguments = ["plan", "site.toml", "--combine", "coherent", "--report", "plan.html"]
    with subprocess.Popen(
        COMMAND + arguments,
        stderr=theirs,
        stdout=subprocess.DEVNULL,
        # A shell's background job ignores Ctrl-C, and would pass that on.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        seen = b""
        while not re.search(rb"\d%", seen):
            seen += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        while b"interrupted" not in seen:
            seen += os.read(ours, 1000)
        assert process.wait(30) == 130
    os.close(ours)
    assert b"Traceback" not in seen
    assert os.listdir() == ["site.toml"]


@pytest.mark.parametrize(
    ("code", "heavy"),
    [
        ("import flexreflector.planning.cli", {"numpy", "scipy", "matplotlib", "ipywidgets"}),
        ("from flexreflector import optimize, planning, movable", {"matplotlib", "ipywidgets"}),
    ],
)
def test_what_an_import_leaves_unloaded(code, heavy):
    script = f"{code}; import sys; print(*sys.modules)"
    assert not heavy & set(
        subprocess.check_output([sys.executable, "-c", script], text=True).split()
    )


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"flexreflector {flexreflector.__version__}\n"


@pytest.mark.parametrize("name", ["my site.toml", "it's.toml", "a&b (1).toml", "-x.toml", "a.toml"])
def test_the_next_command_can_be_typed_as_printed(capsys, name):
    assert main(["init", "--", name]) == 0
    typed = capsys.readouterr().out.split("run: flexreflector plan ")[1]
    (word,) = shlex.split(typed, posix=os.name != "nt")
    assert Path(word.strip('"')).samefile(name)
    assert not word.startswith("-")


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    (home := tmp_path / "home").mkdir()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(home))
    assert main(["plan", "site.toml", "--method=paper", "--csv=~/plates.csv"]) == 0
    assert main(["init", "~/new.toml"]) == 0
    assert sorted(os.listdir(home)) == ["new.toml", "plates.csv"]
    assert main(["check", "site.toml", "~/plates.csv", "--csv", str(home / "plates.csv")]) == 2
    assert planning.read_site("~/new.toml") == planning.read_site(home / "new.toml")


def test_a_full_disk_loses_neither_the_plan_nor_the_old_file(capsys, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("plates.csv").write_text("old", encoding="utf-8")
    monkeypatch.setattr(os, "fsync", full)
    assert main(["plan", "site.toml", "--method", "paper", "--json", "--csv", "plates.csv"]) == 2
    out, err = capsys.readouterr()
    assert len(json.loads(out)["plates"]) == 6
    assert "--csv plates.csv was not written: No space left" in err
    assert Path("plates.csv").read_text(encoding="utf-8") == "old"
    assert sorted(os.listdir()) == ["plates.csv", "site.toml"]


PAPER = ["plan", "site.toml", "--method", "paper", "--csv", "plates.csv"]
posix = pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell and signals")


@posix
@pytest.mark.slow
@pytest.mark.parametrize("closing", [">&-", "2>&-", ">&- 2>&-"])
def test_with_a_stream_closed_the_files_are_still_written(closing):
    done = subprocess.run(
        ["sh", "-c", f'"$@" {closing}', "sh", *COMMAND, *PAPER], capture_output=True
    )
    assert (done.returncode, done.stderr) == (0, b"")
    assert Path("plates.csv").read_text(encoding="utf-8").count("\n") == 7


@pytest.mark.slow
@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_reader_that_has_gone_does_not_hide_a_file_that_failed():
    unread, pipe = os.pipe()
    os.close(unread)
    done = subprocess.run([*COMMAND, *PAPER[:-1], "/dev/full"], stdout=pipe, stderr=subprocess.PIPE)
    os.close(pipe)
    assert done.returncode == 2
    assert b"was not written" in done.stderr


@posix
def test_sigterm_while_writing_leaves_no_draft():
    code = "import signal, sys, os; from flexreflector.planning.cli import main\n"
    code += "os.fsync = lambda _: signal.raise_signal(signal.SIGTERM); sys.exit(main())"
    assert subprocess.run([sys.executable, "-c", code, "init", "new.toml"]).returncode == 143
    assert os.listdir() == ["site.toml"]


def test_details_stand_behind_their_flag(capsys):
    Path("plates.csv").write_text("along_wall_m,turn_deg\n100,15", encoding="utf-8")
    for flags, is_shown in [([], False), (["--details"], True)]:
        assert main(["check", "site.toml", "plates.csv", "--report", "plan.html", *flags]) == 0
        assert ("x east" in capsys.readouterr().out) == is_shown
        assert ("x east" in Path("plan.html").read_text(encoding="utf-8")) == is_shown


def test_a_name_cannot_reverse_the_text():
    edit("Loading yard", r"Yard\u202e 1\u2066\u2028B")
    assert planning.read_site("site.toml").name == "Yard 1 B"
