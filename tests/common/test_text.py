import pytest

from rdpa.common.text import decode, fold, read_text
from support.written_cases import refusal

TEXT = "name: Peñascal \u2013 “one”\nmw: 5\n"
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_any_encoding_and_line_end_give_the_same_text(encoding, line_end):
    assert decode(TEXT.replace("\n", line_end).encode(encoding), "f") == TEXT


def test_one_word_from_windows_leaves_the_rest_alone():
    assert decode(TEXT.encode() + "é\x1a".encode("cp1252"), "f") == TEXT + "é"


@pytest.mark.parametrize(
    "data", [b"PK\x03\x04\0\0 and the rest of a zip", b"\xff\xfea", b"a\x81", "name: Москва".encode("cp1251")]
)
def test_what_cannot_be_read_for_sure_is_refused(data):
    assert "UTF-8" in refusal(decode, data, "f").hint


def test_another_code_page_is_refused_even_where_parts_pass_for_utf_8():
    assert "UTF-8" in refusal(decode, "name: 吹城逢花".encode("gbk"), "f").hint


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    assert str(refusal(read_text, tmp_path / "x")).startswith(f"{tmp_path / 'x'}: There is no such file.")
    assert "cannot be read" in refusal(read_text, tmp_path).cause


def test_fold():
    assert fold(" DC  Tie-Import\t") == "dc_tie_import"
