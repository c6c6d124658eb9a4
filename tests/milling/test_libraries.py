"""Tools, and the libraries that list them."""

import json
import pickle
import zipfile
from pathlib import Path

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


def table(text):
    Path("shop.csv").write_text(text, encoding="utf-8")
    return wayup.load_tools("shop.csv")


QUARTER_INCH = Tool(6.35, 31.75, 33.02)


@pytest.mark.parametrize(
    ("text", "tool"),
    [
        ("Diameter,Length,Holder diameter\n6,25,50", Tool(6, 25, 50)),
        ("Cutter Ø;Stickout, mm;Dia. of holder\nØ6;25;50", Tool(6, 25, 50)),
        ("Tool dia,Length below holder,Collet\n6,25,ER32", Tool(6, 25, 50)),
        ("D,LBH,Holder\n6,25,BT30-ER 20-60", Tool(6, 25, 35)),
        ("Diameter,Stick-out,Length\n6,20,57", Tool(6, 20, 25)),
        ("Diameter,Length,Stick-out\n6,57,20", Tool(6, 20, 25)),
        ("Diameter,Length (overall)\n6,57", Tool(6, 39, 25)),
        ("Diameter,Length,Flute length,Shank diameter\n2,25,6,6", Tool(2, 25, 25, 0, 6, 6)),
        ("Dia,OAL,LOC,Reach,Shank\n1,40,2,10,4", Tool(1, 25, 25, 0, 2, 4, neck=10)),
        ("Diameter (in.),Length (in.),Holder (in.)\n0.25,1.25,1.3", QUARTER_INCH),
        ("diameter_in,length [inch],Holder in inches\n0.25,1.25,1.3", QUARTER_INCH),
        ("Diameter,Length,Holder,Units\n0.25,1.25,1.3,in", QUARTER_INCH),
        ("Diameter,Length,Holder\nin,in,mm\n0.25,1.25,33.02", QUARTER_INCH),
        ('Diameter,Length,Holder\n1/4",1-1/4",1.3 in', QUARTER_INCH),
        ("Diameter,Length,Holder (mm)\n¼,1¼,33.02", QUARTER_INCH),
        ("Diameter (in),Diameter (mm),Length,Holder\n.25,6.35,31.75,33.02", QUARTER_INCH),
        ("Diameter,Length,Corner radius,Shank\n6,25,R0.5,-", Tool(6, 25, 25, 0.5)),
    ],
)
def test_titles_and_sizes_are_read_as_machinists_write_them(text, tool):
    assert table(text) == [tool]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("diameter,length,holder\n3,175,20,25", "line 2 has 4 cells under 3 titles"),
        ("diameter,length,holder,\n3,175,20,25", "line 2 has 4 cells under 3 titles"),
        ("diameter,length,holder\n0.25,1.25,1.3", '"length" could be in inches or in mm'),
        ("Diameter,Length (in)\n0.25,1.25", '"Diameter" could be in inches or in mm'),
        ("Diameter,Stick-out,Projection\n6,20,30", '"Stick-out" and "Projection" disagree'),
    ],
)
def test_a_table_that_could_be_read_in_two_ways_is_refused(text, cause):
    with pytest.raises(FileError, match=rf"shop\.csv: .*{cause}"):
        table(text)


@pytest.mark.parametrize("title", ["Type", "Name"])
@pytest.mark.parametrize(
    ("words", "end"),
    [
        ("EM|slot drill|end-mill|square|rougher|center cutting end mill|Face mill", (0, None)),
        ("ball nose|Ballnose|ball end mill", (3, None)),
        ("drill|Jobber drill|M6 tap drill", (0, 118)),
        ("chamfer|spot drill|centre drill|V-bit|countersink", (0, 90)),
        ("82° countersink|CSK 82 deg", (0, 82)),
    ],
)
def test_types_are_read_as_machinists_write_them(title, words, end):
    for word in words.split("|"):
        (tool,) = table(f"{title},Diameter,Length\n{word},6,25")
        assert (tool.corner_radius, tool.tip_angle) == end, word


def test_what_is_not_used_is_named_by_every_front_end(cli):
    tools = table(
        "Type,Diameter,Stick-out,Length,Price,Holder no.,Shank\n"
        "flat,10,45,70,12,H4,\nflat,2,20,50,9,H5,6\ntap,6,30,60,8,H6,\nwiggler,6,30,60,8,H7,"
    )
    columns, left_out, shank = tools.notes
    assert '"Length"; "Holder no."; "Price". No column gives the holder' in columns
    assert "tool 3 (tap); tool 4 (wiggler)" in left_out
    assert shank.endswith("says where it starts: tool 2.")
    assert {note.code for note in tools.notes} == {"tools-unused"}
    copy = pickle.loads(pickle.dumps(tools))
    assert (copy, copy.notes) == (tools, tools.notes)

    wayup.Mesh(*solids.box(30, 20, 10)).save("block.stl")
    assert set(tools.notes) <= set(wayup.plan_setups("block.stl", tools=tools).notes)
    _, sheet, said = cli("setups", "block.stl", "--tools", "shop.csv")
    assert '"Holder no."' in " ".join((sheet + said).split())
    row = json.loads(cli("setups", "block.stl", "--tools", "shop.csv", "--json")[1])
    assert set(tools.notes) <= set(row["notes"])


def test_one_odd_bit_does_not_spoil_a_library(tmp_path):
    bits = {
        "bullnose": {"Diameter": "8 mm", "FlatRadius": "3 mm", "Length": "60 mm"},
        "taperedballnose": {"Diameter": "1 mm", "TaperAngle": "8 °", "Length": "50 mm"},
        "endmill": {"Diameter": "0 mm", "Length": "50 mm"},
    }
    for shape, parameters in bits.items():
        bit = {"shape": f"{shape}.fcstd", "parameter": parameters}
        (tmp_path / f"{shape}.fctb").write_text(json.dumps(bit))
    library = tmp_path / "shop.fctl"
    library.write_text(json.dumps({"tools": [{"path": f"{shape}.fctb"} for shape in bits]}))
    tools = wayup.load_tools(library)
    assert tools == [Tool(8, 36, 25, corner_radius=1)]
    assert "tool 2 (taperedballnose)" in tools.notes[0]
    assert "tool 3: it has no diameter" in tools.notes[1]


@pytest.mark.parametrize(("across", "is_reached"), [(0.95, True), (3, False)])
def test_a_neck_reaches_down_a_slot(across, is_reached, tmp_path):
    shoulder = {"shoulder-length": 10, "shoulder-diameter": across}
    data = [fusion("flat end mill", DC=1, LB=22, LCF=1.5, SFDM=4, **shoulder)]
    (tmp_path / "neck.json").write_text(json.dumps({"data": data}))
    (tool,) = wayup.load_tools(tmp_path / "neck.json")
    slotted = wayup.Mesh(*solids.boxes([((0, 0, 0), (20, 20, 12))], [((9, 0, 4), (10.4, 20, 12))]))
    is_floor = abs(slotted.vertices[slotted.faces][..., 2] - 4).max(axis=1) < 1e-6
    plan = wayup.plan_setups(slotted, tool=tool, travel=0, skip=~is_floor)
    assert (sum(plan.left_area.values()) < 1) == is_reached


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Name,Type,Dia,Stickout\n6 ball nose,End mill,6,30", {"corner_radius": 3}),
        ("Name,Dia,Stickout\n6mm BN,6,30", {"corner_radius": 3}),
        ("Name,Dia,Stickout\n6mm EM R0.5,6,30", {"corner_radius": 0.5}),
        ("Name,Dia,Flute,Stickout\n6 EM,6,4,30", {"flute": None}),
        ("Name,Type,Dia,Stickout\nM10 thread mill,Mill,8,60\nplain,Mill,6,30", {"diameter": 6}),
        ("Name,Dia,Stickout\nM8x1.25,8,30\n#10-32,4.8,30\nplain,6,30", {"diameter": 6}),
        ("Name,Dia,Stickout\n6 DR,6,50", {"tip_angle": 118}),
        ("Name,Dia,Stickout\nengraver 60,3,15", {"tip_angle": 60}),
        ("Name,Dia,Stickout\nchamfer 60 mm,10,60", {"tip_angle": 90}),
        ("Name,Dia,Stickout\n1/4-20 UNC,6.35,30\nplain,6,30", {"diameter": 6}),
    ],
)
def test_a_row_is_read_as_a_machinist_would(tmp_path, table, expected):
    (tmp_path / "t.csv").write_text(table)
    (tool,) = wayup.load_tools(tmp_path / "t.csv")
    assert {key: getattr(tool, key) for key in expected} == expected


def test_a_row_in_inches_among_rows_in_mm_is_refused(tmp_path):
    (tmp_path / "t.csv").write_text("Dia,Stickout\n6,30\n0.5,1.5")
    with pytest.raises(wayup.WayupError, match="inches or in mm"):
        wayup.load_tools(tmp_path / "t.csv")
