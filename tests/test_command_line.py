import csv
import io
import math
import subprocess
import sys
from pathlib import Path

import pytest

import relidraw
from relidraw.cli import main
from relidraw.gui import system_libraries
from tests.builders import blocks_project, exponential


@pytest.fixture
def file(tmp_path):
    project = blocks_project("in =1+1 out", **{"=1+1": {"life": exponential("lambda")}})
    project.parameters, project.time_unit, project.horizon = {"lambda": 0.001}, "h", 100
    relidraw.save(project, tmp_path / "unit.relidraw")
    return str(tmp_path / "unit.relidraw")


def test_eval_prints_readable_tables(file, capsys):
    assert main(["eval", file, "--set", "lambda=1/4000", "--at", "4e-20", "--cut-sets"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert {"MTTF (h) 4,000", "Reliability 1 − 1e-23", "1 minimal cut set"} <= set(lines)


def test_a_csv_report_keeps_digits_and_keeps_text_as_text(file, tmp_path):
    assert main(["report", file, "-o", str(tmp_path / "out.csv")]) == 0
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    last = next(row for row in rows if row[:1] == ["100.0"])
    assert float(last[1]) == pytest.approx(math.exp(-0.1), rel=1e-14)
    assert "'=1+1" in [row[0] for row in rows if row]
    assert not [cell for row in rows for cell in row if cell.startswith("=")]


@pytest.mark.parametrize(
    "wrong", [["--at", "-1"], ["--at", "nan"], ["--set", "lambda"], ["--percentile-life", "100"], ["--impo"]]
)
def test_wrong_usage_exits_with_2(file, wrong):
    with pytest.raises(SystemExit) as stop:
        main(["eval", file, *wrong])
    assert stop.value.code == 2


def test_what_cannot_be_used_exits_with_1(file, tmp_path, capsys):
    for arguments, words in (
        (["eval", str(tmp_path / "none.relidraw")], "Cannot read"),
        (["eval", file, "--diagram", "Sistem"], 'Did you mean "System"'),
        (["report", file, "-o", str(tmp_path / "none" / "out.csv")], "Cannot write"),
    ):
        assert main(arguments) == 1
        assert words in capsys.readouterr().err


def test_evaluating_imports_no_qt(file):
    script = f"import relidraw, sys; relidraw.evaluate(relidraw.load({file!r})); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "numpy" in modules
    assert not {"PySide6", "scipy.stats", "numba"} & set(modules)


def test_a_missing_library_is_named_with_its_package(monkeypatch, capsys):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system_libraries, "_loads", lambda library: "icccm" not in library)
    assert main([]) == 1
    assert capsys.readouterr().err.endswith("apt-get install libxcb-icccm4\n")


def test_only_a_drawn_report_needs_the_libraries_of_qt(file, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    monkeypatch.setattr(system_libraries, "_loads", lambda library: False)
    assert [main(["report", file, "-o", str(tmp_path / name)]) for name in ("out.csv", "out.png")] == [0, 1]


def test_redirected_output_is_utf8_whatever_the_code_page(file, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(written := io.BytesIO(), "cp1252"))
    assert main(["eval", file, "--at", "1e-20"]) == 0
    assert "1 − 1e-23" in written.getvalue().decode("utf-8")


def test_a_command_runs_without_a_console(file, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    assert main(["report", file, "-o", str(tmp_path / "out.csv")]) == 0


def test_output_that_cannot_be_written_is_explained(file):
    with Path(file).open("rb") as read_only:
        command = [sys.executable, "-m", "relidraw", "eval", file]
        ended = subprocess.run(command, stdout=read_only, stderr=subprocess.PIPE, encoding="utf-8")
    assert ended.returncode == 1
    assert [line.split(":")[1] for line in ended.stderr.splitlines()] == [" The command could not finish"]
