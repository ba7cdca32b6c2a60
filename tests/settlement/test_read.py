import pytest
from support import ROOT

import optimodels
from optimodels import InputError, settlement
from optimodels.settlement import Site

SITE = Site.from_text([".#x", "x.."])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        ".#x\nx..",
        ".#X\r\nX..\r\n\r\n",
        "\n. # x \rx . .\r",
        ".,#,x,,\n,,,,\nx, ., .,,\n",
        '".";"#";"x"\n"x";".";"."\n',
        "sep=;\n.;#;x\nx;.;.\n",
        ".\t#\tx\nx\xa0.\xa0.\n",
    ],
)
def test_the_way_that_a_file_was_saved_does_not_count(tmp_path, text, encoding):
    (tmp_path / "site").write_bytes(text.encode(encoding))
    assert settlement.read(tmp_path / "site") == SITE


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("...\n\n. o .", "line 3, column 3 has 'o'"),
        ("...\n..", "line 2, column 3: the row has 2 lots, but line 1 has 3"),
        ("\n.,.\n.,.,#", "line 3, column 5: the row has 3 lots, but line 2 has 2"),
        (".,,#\n.,,#", "line 1, column 3 has an empty cell"),
        (".\t\t#\n#\t\t.", "line 1, column 3 has an empty cell"),
        (" \n", "at least one lot"),
    ],
)
def test_errors_have_a_line_and_a_column(tmp_path, text, phrase):
    (tmp_path / "site").write_text(text)
    with pytest.raises(InputError, match=f"site: .*{phrase}"):
        settlement.read(tmp_path / "site")


def test_a_site_prints_as_it_is_read():
    assert Site.from_text(str(SITE)) == eval(repr(SITE)) == SITE
    assert SITE.standing.sum() == SITE.unbuildable.sum() - 1 == 1


def test_each_instance_has_a_stored_solution():
    paths = sorted((ROOT / "instances" / "sites").iterdir())
    assert paths
    for path in paths:
        (result,) = optimodels.load(ROOT / "solutions" / "sites" / f"{path.stem}.json")
        assert result.instance.site == settlement.read(path)


def test_three_dots_that_became_an_ellipsis():
    assert Site.from_text("\u2026#\nx\u2026").rows == ("...#", "x...")
