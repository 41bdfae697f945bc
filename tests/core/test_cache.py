"""The compile cache, when several processes or threads fill it at once."""

import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numba

from shallows.kernels import compiler


def half(number):
    return number / 2


def test_two_first_compiles_at_once_do_not_get_each_others_code(tmp_path, monkeypatch):
    monkeypatch.setattr(compiler, "_cache_folder", lambda package: str(tmp_path))
    first, second, later = (compiler.entry()(half) for _ in range(3))
    files = first._cache._cache_file
    save_index = files._save_index

    def overtaken(index):
        """The other reads the index before this one writes it, and writes its own after."""
        assert second(3) == 1.5
        theirs = files._load_index()
        save_index(index)
        save_index(theirs)

    files._save_index = overtaken
    assert first(5.0) == 2.5
    assert later(7) == 3.5 and later.stats.cache_hits
    assert [str(signature[0]) for signature in later.signatures] == ["int64"]


def test_entries_that_threads_make_at_once_all_use_our_folder(tmp_path, monkeypatch):
    njit, before = numba.njit, numba.config.CACHE_DIR
    monkeypatch.setattr(numba.config, "CACHE_DIR", before)
    monkeypatch.setattr(compiler, "_cache_folder", lambda package: str(tmp_path))
    monkeypatch.setattr(numba, "njit", lambda *given, **more: time.sleep(0.02) or njit(*given, **more))
    with ThreadPoolExecutor(4) as pool:
        made = list(pool.map(compiler.entry(), [half] * 8))
    assert {Path(each.stats.cache_path).parent for each in made} == {tmp_path}
    assert before == numba.config.CACHE_DIR
