import codecs

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs.readers.files.text import MAX_FILE_BYTES, EncodingGuess, printable, read_text
from symbolic import InputError

TEXT = 'title = "Świerniak: α ≤ 1"\nx = 1\n'


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("text") / "file.toml"

    def write_and_read(data):
        path.write_bytes(data)
        return read_text(path)

    return write_and_read


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF8 * 2, "utf-8"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (codecs.BOM_UTF32_BE, "utf-32-be"),
    ],
)
def test_every_unicode_form_gives_the_same_text(read, mark, encoding, line_end):
    assert read(mark + TEXT.replace("\n", line_end).encode(encoding)) == TEXT


def test_a_windows_code_page_is_read_with_a_warning(read):
    text = "# fine\n“x² × 2” by Müller\n"
    with pytest.warns(EncodingGuess, match=r"file.toml:2: .*Windows-1252"):
        assert read(text.encode("cp1252")) == text


@pytest.mark.parametrize(
    ("declaration", "encoding"),
    [
        (r"\usepackage[latin2]{inputenc}", "latin2"),
        ("% !TeX encoding = windows-1250", "cp1250"),
        ("# coding: cp1250", "cp1250"),
    ],
)
def test_a_declared_code_page_is_honoured(read, declaration, encoding):
    text = f"{declaration}\nŚwierniak\n"
    assert read(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("α\n".encode() + "é\n".encode("cp1252"), ":2: the text is not valid UTF-8"),
        (b"a\nb\nPK\x03\x04", ":3: this is not plain text"),
        (codecs.BOM_UTF16_LE + b"a\x00b", "not valid UTF-16LE"),
        (b"#" * (MAX_FILE_BYTES + 1), "larger than the limit of 5 MB"),
    ],
    ids=["mixed", "binary", "cut short", "huge"],
)
def test_what_cannot_be_read_is_named(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.toml: no such file"):
        read_text(tmp_path / "absent.toml")
    with pytest.raises(InputError, match="is a folder"):
        read_text(tmp_path)


@pytest.mark.filterwarnings("ignore::proofs.readers.files.text.EncodingGuess")
@settings(max_examples=settings().max_examples * 20)
@given(
    st.sampled_from([b"", codecs.BOM_UTF8, codecs.BOM_UTF16_LE, b"# coding: hex\n"]), st.binary()
)
def test_any_bytes_give_text_or_an_input_error(read, start, data):
    try:
        assert "\r" not in read(start + data)
    except InputError as error:
        assert "file.toml" in str(error)


def test_control_characters_are_spelt_out():
    assert printable("a\x1b[2Jb\n") == "a<U+001B>[2Jb\n"
