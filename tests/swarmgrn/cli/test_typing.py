"""What people type, and the consoles that they read."""

import io
import sys
from pathlib import Path, PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from arenas.inputs.errors import InputError
from arenas.inputs.files import check_writable
from swarmgrn.cli import output
from swarmgrn.cli.typed import decimal, whole


@given(st.integers(-(2**63), 2**63), st.sampled_from(["", ",", "_", " ", "'", "\u202f"]))
def test_a_whole_number_may_be_grouped(number, mark):
    assert whole(f"{number:,}".replace(",", mark)) == number


@given(st.floats(allow_nan=False))
def test_a_number_that_python_prints_is_read_as_it_is(number):
    assert decimal(repr(number)) == number


@pytest.mark.parametrize(
    ("read", "text", "value"),
    [
        (whole, "1e4", 10_000),
        (whole, "2,5E3", 2500),
        (whole, " 400.0 ", 400),
        (whole, "1.000.000", 10**6),
        (decimal, "0,5", 0.5),
        (decimal, "0,050", 0.05),
        (decimal, "1.500", 1.5),
        (decimal, "1,234.5", 1234.5),
        (decimal, "1.234,5", 1234.5),
        (decimal, "\u22122", -2),
    ],
)
def test_other_spellings_are_read(read, text, value):
    assert read(text) == value


@pytest.mark.parametrize(
    ("read", "text", "cause"),
    [
        (whole, "20.000", "If not, write 20000"),
        (whole, "1e999999999", "too large"),
        *((whole, text, "whole number") for text in ("2.5", "1,2,3", "1 2", "nan", "inf", "")),
        (decimal, "1,500", "write 1500 or 1.5"),
        (decimal, "5cm", "no unit"),
    ],
)
def test_what_is_unclear_is_refused_with_the_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_every_command_reads_so_even_within_a_group(cli):
    plain = cli("arena", "generate", "doors", "--tightness", "1.5", "--seed", "20000")
    assert cli("arena", "generate", "doors ", "--tightness", "1,5", "--seed", "2e4") == plain
    assert plain.status == 0
    outcome = cli("reproduce", "lshade44", "--dimension", "1e1", "--dimension", "2.5")
    assert outcome.err == "error: --dimension: must be a whole number, not '2.5'\n"


def test_a_console_that_lacks_a_character_gets_a_stand_in(monkeypatch):
    console = io.TextIOWrapper(io.BytesIO(), encoding="gbk", newline="\n")
    monkeypatch.setattr(sys, "stdout", console)
    output.print_on_any_console()
    print("0.9 \N{DAGGER} \u8d70\u5eca caf\udce9", flush=True)
    assert console.buffer.getvalue().decode("gbk") == "0.9 * \u8d70\u5eca caf\\udce9\n"


@pytest.mark.parametrize(
    ("platform", "word", "quoted"),
    [
        ("win32", r"runs\demo\best.json", r"runs\demo\best.json"),
        ("win32", r"my runs\best.json", r'"my runs\best.json"'),
        ("linux", "my runs/best.json", "'my runs/best.json'"),
    ],
)
def test_a_hint_is_quoted_for_its_shell(monkeypatch, platform, word, quoted):
    monkeypatch.setattr(sys, "platform", platform)
    assert output.shell_word(word) == quoted


def test_a_missing_drive_is_named(monkeypatch):
    class OnNoDrive(PureWindowsPath):
        def exists(self):
            return False

    monkeypatch.setattr(Path, "absolute", lambda path: OnNoDrive(str(path)))
    with pytest.raises(InputError, match="there is no drive Q:"):
        check_writable(r"Q:\runs\front.csv")
