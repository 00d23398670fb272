import codecs

import pytest

from fcp_orpar.parser import PrologSyntaxError, decode, decoding

TEXT = "% déjà vu\nname('Zoë').\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "utf-8"),
        (codecs.BOM_UTF8, "utf-8"),
        (b"", "utf-16-le"),
        (b"", "utf-16-be"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF32_LE, "utf-32-le"),
        (b"", "latin-1"),
    ],
)
def test_every_way_of_saving_gives_the_same_text(mark, encoding, newline):
    assert decode(mark + TEXT.replace("\n", newline).encode(encoding)) == TEXT


def test_windows_1252_falls_back_to_latin_1_for_its_gaps():
    assert decode(b"\x80\x9c\x81") == "€œ\x81"


def test_an_empty_file_is_empty_text():
    assert decode(b"") == decode(codecs.BOM_UTF16_LE) == ""


def test_broken_utf_16_is_a_syntax_error():
    with pytest.raises(PrologSyntaxError, match=r"a\.pl.*UTF-16"):
        decode(TEXT.encode("utf-16")[:-1], "a.pl")


def test_a_file_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(decoding, "MAX_SOURCE_BYTES", 10)
    with pytest.raises(PrologSyntaxError, match="limit of 10 bytes"):
        decode(b"a" * 11)
