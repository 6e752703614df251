"""Saves that meet each other, or are killed."""

import hashlib
import json
import os
import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import greychain as gc
from greychain.basics import folders
from greychain.cli.app import run_command
from support import CHINA, contents


def save(result, folder):
    return result.save(folder, figures="none", reports=[])


@pytest.fixture(scope="module")
def results():
    return [gc.forecast(CHINA, model, start=2000) for model in ("gm11", "drift")]


@pytest.fixture(scope="module")
def kills(results, tmp_path_factory):
    """The folder as a kill would leave it before and after each step of a save, with the old and the new results."""
    home = tmp_path_factory.mktemp("kills")
    save(results[0], home / "结果")
    old = contents(home / "结果")
    left = watched(lambda: save(results[1], home / "结果"), home / "结果")
    return left, old, contents(home / "结果")


def watched(action, folder):
    copies = []

    def photographed(step):
        def taken(*arguments, **how):
            copy = folder.with_name(f"{folder.name}-{len(copies)}")
            copies.append(shutil.copytree(folder, copy, ignore=shutil.ignore_patterns(folders.LOCK)))
            return step(*arguments, **how)

        return taken

    with pytest.MonkeyPatch.context() as patch:
        for step in ("replace", "rename", "unlink"):
            patch.setattr(Path, step, photographed(getattr(Path, step)))
        action()
    return copies


def whole(folder):
    listed = json.loads((folder / "run.json").read_bytes())["files"]
    return all(hashlib.sha256((folder / name).read_bytes()).hexdigest() == digest for name, digest in listed.items())


def visible(folder):
    return {name: content for name, content in contents(folder).items() if not name.startswith(".")}


def halfway(kills, tmp_path):
    """Killed when the new forecast had arrived, and before the new record had."""
    left, _, new = kills
    first = next(folder for folder in left if visible(folder).get("forecast.csv") == new["forecast.csv"])
    return shutil.copytree(first, tmp_path / "out")


def test_after_a_kill_at_any_step_the_next_command_finds_whole_results(kills, tmp_path, capsys):
    left, old, new = kills
    assert sum(visible(folder) not in (old, new) for folder in left) > 10
    for folder in left:
        assert not (folder / "run.json").exists() or whole(folder)
        copy = shutil.copytree(folder, tmp_path / folder.name)
        assert run_command(["check", str(copy / "run.json")]) == 0
        assert visible(copy) in (old, new)


def test_the_restoring_may_be_killed_too(kills, tmp_path):
    folder = halfway(kills, tmp_path)
    for again in watched(lambda: folders.restore(folder), folder):
        folders.restore(again)
        assert visible(again) == kills[1]


def test_python_restores_a_record_and_a_save_clears_what_was_left(kills, results, tmp_path):
    assert set(gc.run(halfway(kills, tmp_path / "read") / "run.json").forecast["model"]) == {"gm11"}
    save(results[1], folder := halfway(kills, tmp_path / "saved"))
    assert contents(folder).keys() == kills[2].keys() and whole(folder)


def test_restoring_keeps_what_the_user_changed_since(kills, tmp_path):
    (halfway(kills, tmp_path) / "forecast.csv").write_bytes(b"mine")
    folders.restore(tmp_path / "out")
    assert contents(tmp_path / "out") == kills[1] | {"forecast.csv": b"mine"}


def test_a_journal_cannot_move_files_outside_its_folder(tmp_path):
    (tmp_path / "out").mkdir()
    (tmp_path / "mine.txt").write_bytes(b"mine")
    moves = [["taken.txt", name] for name in ("../mine.txt", os.fspath(tmp_path / "mine.txt"))]
    (tmp_path / "out" / folders.JOURNAL).write_text(json.dumps(moves), encoding="utf-8")
    folders.restore(tmp_path / "out")
    assert contents(tmp_path) == {"mine.txt": b"mine"}


def test_a_save_waits_for_one_that_is_moving_its_files(results, tmp_path, monkeypatch):
    moving, replace, movers = threading.Event(), Path.replace, []

    def slow(source, target):
        movers.append(threading.get_ident())
        if len(movers) == 5:
            moving.set()
            threading.Event().wait(1)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", slow)
    with ThreadPoolExecutor() as pool:
        first = pool.submit(save, results[0], tmp_path)
        assert moving.wait(60)
        files = save(results[1], tmp_path)
        first.result()
    assert movers == sorted(movers, key=lambda mover: mover == threading.get_ident())
    assert whole(tmp_path) and sorted(tmp_path.iterdir()) == sorted(files)
    assert b"drift" in (tmp_path / "forecast.csv").read_bytes()
