"""Tools, and the libraries that list them."""

import json
import zipfile

import pytest

import solids
import wayup
from wayup import FileError, InputError, Tool


def fusion(kind, unit="millimeters", holder=None, **geometry):
    return {"type": kind, "unit": unit, "geometry": geometry, "holder": holder}


def segment(height, diameter):
    return {"height": height, "lower-diameter": diameter, "upper-diameter": diameter}


@pytest.mark.parametrize("name", ["shop.json", "shop.tools"])
def test_fusion(name, tmp_path):
    holder = {"unit": "millimeters", "segments": [segment(5, 20), segment(30, 32), segment(9, 63)]}
    data = [
        fusion("flat end mill", "inches", holder, DC=0.25, LB=1, LCF=0.75, SFDM=0.25),
        fusion("bull nose end mill", DC=6, LB=30, RE=1),
        fusion("ball end mill", DC=2, LB=20, LCF=6, SFDM=4),
        fusion("chamfer mill", DC=10, LB=25, TA=30),
        fusion("spot drill", DC=6, LB=25, SIG=90),
        fusion("drill", DC=5, LB=50, SIG=135),
        fusion("tap right hand", DC=6, LB=30),
        {"type": "holder"},
    ]
    text, path = json.dumps({"data": data}), tmp_path / name
    if name.endswith("json"):
        path.write_text(text)
    else:
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("tools.json", text)
    assert wayup.load_tools(path) == [
        Tool(6.35, 25.4, 32, flute=19.05, shank=6.35),
        Tool(6, 30, 25, corner_radius=1),
        Tool(2, 20, 25, corner_radius=1, flute=6, shank=4),
        Tool(10, 25, 25, tip_angle=60),
        Tool(6, 25, 25, tip_angle=90),
        Tool(5, 50, 25, tip_angle=135),
    ]


def test_freecad(tmp_path):
    bits = {
        "Flat.fctb": ("Endmill.fcstd", {"Diameter": "0.25 in", "Length": "60,0 mm"}),
        "bull.fctb": (
            "bullnose.fcstd",
            {"diameter": 6, "length": "5 cm", "CornerRadius": "500 µm"},
        ),
        "drill.fctb": ("drill.fcstd", {"Diameter": "3", "Length": "40", "TipAngle": "236 °"}),
    }
    for folder in ("Bit", "Library"):
        (tmp_path / folder).mkdir()
    for name, (shape, parameters) in bits.items():
        bit = {"shape": shape, "shape-type": "Endmill", "parameter": parameters}
        (tmp_path / "Bit" / name).write_text(json.dumps(bit))
    library = tmp_path / "Library/shop.fctl"
    library.write_text(json.dumps({"tools": [{"path": f"C:\\bits\\{x.lower()}"} for x in bits]}))
    assert wayup.load_tools(library) == [
        Tool(6.35, 60 - 3 * 6.35, 25),
        Tool(6, 32, 25, corner_radius=0.5),
        Tool(3, 25, 25, tip_angle=118),
    ]
    (tmp_path / "Bit/bull.fctb").unlink()
    with pytest.raises(FileError, match=r"shop\.fctl: its bit bull\.fctb is neither"):
        wayup.load_tools(library)


@pytest.mark.parametrize(
    "text",
    [
        "sep=;\nOur tools\n\nname;diameter;length;holder\nquarter;6,35;25,4;30\nTotal;6,35;25,4;30",
        "diameter,length,holder,corner_radius,name\n6.35,25.4,30,,quarter\n\n",
        "\ufeffName;Diameter (in);Stick-out (in);Holder (mm)\r\nquarter;1/4;1;30\r\n",
        "Type (tool_type),Description (tool_description),Unit (tool_unit),Diameter (tool_diameter),"
        "Body Length (tool_bodyLength),holder\nflat end mill,quarter,inches,.25,1,30 mm\n",
    ],
)
def test_tables(text, tmp_path):
    (tmp_path / "shop.csv").write_bytes(text.encode())
    assert wayup.load_tools(tmp_path / "shop.csv") == [Tool(6.35, 25.4, 30, name="quarter")]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.txt", "", "ends in one of"),
        ("a.json", "{", "damaged"),
        ("a.json", "{}", "lacks 'data'"),
        ("a.json", '{"data": [3]}', "damaged"),
        ("a.json", '{"data": []}', "no mills or drills"),
        ("a.tools", "PK", "cut short"),
        ("a.fctl", "[]", "damaged"),
        ("a.csv", "", "must name the columns"),
        ("a.csv", "diameter,length,name\nsix,25,rougher", r"tool 1 \(rougher\): its diameter must"),
        ("a.csv", "diameter,length\n6,25\n3,", "tool 2: it has no length"),
        ("a.csv", "diameter,length\n6 furlongs,25", "no unit of length"),
        ("a.csv", "diameter,length,holder\n6,25,3", "narrower than"),
    ],
)
def test_a_bad_library_is_named_with_the_cause(name, text, cause, tmp_path):
    (tmp_path / name).write_text(text)
    with pytest.raises(FileError, match=f"{name}: .*{cause}"):
        wayup.load_tools(tmp_path / name)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"corner_radius": 3.1}, "corner_radius"),
        ({"flute": 26}, "flute"),
        ({"shank": 31, "flute": 5}, "shank"),
        ({"shank": 8}, "needs the flute"),
        ({"tip_angle": 200}, "tip_angle"),
        ({"tip_angle": 90, "corner_radius": 1}, "not both"),
        ({"name": 3}, "must be text"),
    ],
)
def test_a_bad_tool_is_refused(fields, cause):
    with pytest.raises(InputError, match=cause):
        Tool(6, 25, 30, **fields)


def test_the_command_line_takes_a_library(cli, tmp_path):
    (tmp_path / "shop.csv").write_text("name,diameter,length\nrougher,10,45\nfinisher,3,20\n")
    wayup.Mesh(*solids.box(30, 20, 10)).save("block.stl")
    status, sheet, _ = cli("setups", "block.stl", "--stock", "auto", "--tools", "shop.csv")
    assert (status, "Ø10 flat end mill (rougher)" in sheet) == (0, True)
