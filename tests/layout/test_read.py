import json
import math

import pytest
from layout.examples import FOLDER, box, can, example, problem

from optimodels import InputError, layout

HEAD = """racks = [3, 4]
target = [0, 0, 2]
{objects}
[container]
shape = "cylinder"
radius = 9
"""
TANK = '[[objects]]\nname = "tank"\nshape = "cylinder"\nradius = 1\nheight = 2\nmass = 5\n'
PARTS = [
    can("Ölkühler-1", 1.5, 2, 1200.5),
    can("Ölkühler-2", 1.5, 2, 1200.5),
    box("box, small", 1, 2, 0.25, 3, racks=[1, 2]),
]
PLAIN = """name,shape,quantity,mass,radius,height,length,width,racks
Ölkühler,cylinder,2,1200.5,1.5,2,,,
"box, small",cuboid,1,3,,0.25,1,2,1 2
"""
GERMAN = """Stückliste;;;

 Name ;SHAPE;Qty;Mass (kg);Radius [m];Height [m];Length [m];Width [m];Racks;Notes
Ölkühler;Cylinder;2;1.200,5;1,5;2,0;-;-;;spare
;;;;;;;;;
box, small;CUBOID;;3;;0,25;1;2;1-2;
spare;sphere;0;1;1;;;;;
"""


@pytest.fixture
def read(tmp_path):
    def call(text, name="layout.toml"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return layout.read(tmp_path / name)

    return call


@pytest.fixture
def parts(tmp_path, read):
    def call(text, encoding="utf-8"):
        (tmp_path / "parts.csv").write_bytes(text.encode(encoding))
        return list(read(HEAD.format(objects='objects = "parts.csv"')).objects)

    return call


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_json_has_the_same_shape(path, read):
    instance = layout.read(path)
    assert read(json.dumps(instance.to_json()), "layout.json") == instance


def test_every_container_has_an_example():
    shapes = {example(path.stem).container.shape for path in FOLDER.glob("*.toml")}
    assert shapes == {"cuboid", "cylinder", "paraboloid", "cone"}


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("mass = 5", "masss = 5", "object 'tank': unknown key 'masss'; did you mean 'mass'"),
        ("mass = 5", "", "object 'tank': the key 'mass' is missing"),
        ("height = 2", "height = -2", "object 'tank': height must be positive"),
        ("mass = 5", "mass = nan", "object 'tank': mass must be a number"),
        ("mass = 5", "mass = inf", "object 'tank': mass must be finite"),
        ("mass = 5", "mass = true", "object 'tank': mass must be a number"),
        ("mass = 5", "mass = 5\nracks = [3]", "object 'tank': racks has 3"),
        ("mass = 5", "mass = 5\nquantity = 1001", "object 'tank': quantity"),
        ("mass = 5", "mass = 5\nclearance = 1", "put it at the top"),
        ("mass = 5", "mass = 5\n" + TANK, "object 'tank': the name is repeated"),
        ("height = 2", "height = 2e-9", "same units"),
        ('"cylinder"\nradius = 1', '"torus"', "object 'tank': unknown shape 'torus'"),
        ("radius = 9", "radius = 0", "container: radius must be positive"),
        ("[0, 0, 2]", "[0, 2]", "target must be a list of 3"),
        ("[3, 4]", "[]", "racks must be a list"),
        ("target", "tagret", "did you mean 'target'"),
        ("[container]", "[container", "line 4"),
    ],
)
def test_errors_name_the_object_and_the_key(read, old, new, message):
    with pytest.raises(InputError, match=message):
        read((HEAD.format(objects="") + TANK).replace(old, new))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        ("[]", "must be a table"),
        ('{"a": 1, "a": 2}', "repeated"),
        ("{", "line 1"),
    ],
)
def test_bad_json(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text, "layout.json")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [PLAIN, GERMAN, "sep=;\r\n" + GERMAN.replace("\n", "\r\n"), GERMAN.replace(";", "\t")],
    ids=["plain", "german", "excel", "tabs"],
)
def test_parts_lists_as_spreadsheets_save_them(parts, text, encoding):
    assert parts(text, encoding) == PARTS


def test_other_code_pages(parts, tmp_path):
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        parts(PLAIN.replace("Ölkühler", "Щит"), "cp1251")
    assert layout.read(tmp_path / "layout.toml", encoding="cp1251").objects[0].name == "Щит-1"
    with pytest.raises(InputError, match="encoding 'nonesuch'"):
        layout.read(tmp_path / "layout.toml", encoding="nonesuch")


def test_other_columns_are_skipped(parts):
    with pytest.warns(UserWarning, match="'Colour' is skipped"):
        assert parts(GERMAN.replace("Notes", "Colour")) == PARTS


@pytest.mark.parametrize("row", ["Total,,3,2404", ",SUM:,,2404", "Total mass,,,2404,,,,,"])
def test_a_row_of_totals_is_no_object(parts, row):
    assert parts(PLAIN + row) == PARTS
    assert parts(PLAIN.replace('"box, small"', "Total"))[-1].name == "Total"


@pytest.mark.parametrize(
    ("cell", "racks"), [("1 - 2", (1, 2)), ("1\N{EN DASH}2", (1, 2)), ("2.0", (2,)), ("All", None)]
)
def test_racks_in_a_parts_list(parts, cell, racks):
    assert parts(PLAIN.replace("1 2\n", cell))[-1].racks == racks


def test_vertices_in_a_parts_list(parts):
    [wedge] = parts("name;shape;mass;height;vertices\nwedge;prism;1;1;(0 0) (1,5 0) (0 2)")
    assert wedge.vertices == ((0, 0), (1.5, 0), (0, 2))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("1200.5", "", "line 2: object 'Ölkühler': the key 'mass' is missing"),
        ("1200.5", "NaN", "line 2: object 'Ölkühler': mass must be a number"),
        ("1200.5", '"1,200"', "decimals or thousands"),
        ("0.25", "-1", "line 3: object 'box, small': height must be positive"),
        ("cylinder,2", "cylinder,2.5", "quantity must be a whole number"),
        ("radius", "raduis", "did you mean 'radius'"),
        ("radius,height", "radius (mm),height (m)", "different units"),
        ('"box, small"', "Ölkühler-2", "line 3: object 'Ölkühler-2': the name is repeated"),
        ("1 2\n", "1 2,9\n", "no title"),
        (PLAIN, "a,b\n1,2", "no header"),
    ],
)
def test_bad_parts_lists(parts, old, new, message):
    with pytest.raises(InputError, match=message):
        parts(PLAIN.replace(old, new))


STAR = [(math.cos(k * 0.8 * math.pi), math.sin(k * 0.8 * math.pi)) for k in range(5)]


@pytest.mark.parametrize(
    "vertices", [[(0, 0), (1, 1), (2, 2)], [(0, 0), (2, 0), (1, 0.5), (1, 2)], STAR, [(0, 0)] * 3]
)
def test_prisms_are_convex(vertices):
    with pytest.raises(InputError, match="object 'p': vertices must go once round"):
        layout.Prism("p", vertices=vertices, height=1, mass=1)


def test_vertices_may_go_clockwise_and_close_the_loop():
    vertices = [(5, 5), (5, 7), (6, 7), (7, 7), (7, 5), (5, 5)]
    corners = layout.Prism("p", vertices=vertices, height=1, mass=1).outline()
    assert sorted(corners.tolist()) == [[-1, -1], [-1, 1], [1, -1], [1, 1]]


def test_python_objects_are_checked():
    with pytest.raises(InputError, match="each of objects"):
        problem({"name": "a"})
    with pytest.raises(InputError, match=r"expected a layout\.Instance"):
        layout.solve("satellite.toml")
