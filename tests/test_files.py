import pytest

from optimodels import InputError, files


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_text_reads_the_same_however_it_was_saved(encoding, end):
    assert files.decode(f"a é{end}b €{end}".encode(encoding), "f") == "a é\nb €\n"


def test_a_file_past_the_limit_is_refused(tmp_path):
    (tmp_path / "f").write_bytes(b"x" * 11)
    assert files.read_text(tmp_path / "f", limit=11) == "x" * 11
    with pytest.raises(InputError, match="larger than the limit"):
        files.read_text(tmp_path / "f", limit=10)


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "f.txt"
    files.write_text(path, "old")
    with pytest.raises(UnicodeError):
        files.write_text(path, "new \ud800")
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_a_utf_8_file_that_was_added_to_in_a_windows_code_page():
    mixed = "Zoë,Łódź\n".encode() + "Zoë,5 €\n".encode("cp1252")
    assert files.decode(mixed, "file") == "Zoë,Łódź\nZoë,5 €\n"
    assert files.decode("„Fuß“".encode("cp1252"), "file") == "„Fuß“"
