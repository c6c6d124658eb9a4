"""Open CASCADE itself, to write STEP files as a CAD program does, and to judge ours."""

import numpy as np
import pytest

pytest.importorskip("OCP")

from OCP.BRep import BRep_Builder
from OCP.BRepAlgoAPI import BRepAlgoAPI_Cut
from OCP.BRepGProp import BRepGProp
from OCP.BRepPrimAPI import BRepPrimAPI_MakeBox, BRepPrimAPI_MakeCone, BRepPrimAPI_MakeCylinder
from OCP.gp import gp_Ax1, gp_Ax2, gp_Dir, gp_Pnt, gp_Trsf, gp_Vec
from OCP.GProp import GProp_GProps
from OCP.Interface import Interface_Static
from OCP.Quantity import Quantity_Color, Quantity_TOC_RGB
from OCP.STEPCAFControl import STEPCAFControl_Reader, STEPCAFControl_Writer
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDocStd import TDocStd_Document
from OCP.TopAbs import TopAbs_FACE
from OCP.TopExp import TopExp_Explorer
from OCP.TopLoc import TopLoc_Location
from OCP.TopoDS import TopoDS_Compound
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

#: Areas are integrated to this relative accuracy.
ACCURACY = 1e-7


def faces_in(shape):
    explorer = TopExp_Explorer(shape, TopAbs_FACE)
    while explorer.More():
        yield explorer.Current()
        explorer.Next()


def read(path):
    reader = STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def centroids(path):
    """Those of the faces, in the order in which CAM programs on Open CASCADE count them."""
    shape, found = read(path), []
    for face in () if shape.IsNull() else faces_in(shape):
        properties = GProp_GProps()
        BRepGProp.SurfaceProperties_s(face, properties, ACCURACY)
        found.append(properties.CentreOfMass().Coord())
    return np.reshape(found, (-1, 3))


def _document():
    document = TDocStd_Document(TCollection_ExtendedString("XmlXCAF"))
    main = document.Main()
    return document, XCAFDoc_DocumentTool.ShapeTool_s(main), XCAFDoc_DocumentTool.ColorTool_s(main)


def red_faces(path):
    """The numbers of the faces that are red, counted from 1."""
    (document, shapes, colours), reader = _document(), STEPCAFControl_Reader()
    reader.ReadFile(str(path))
    reader.Transfer(document)
    whole, colour = shapes.GetOneShape(), Quantity_Color()
    faces = enumerate(faces_in(whole), 1)
    return [n for n, x in faces if colours.GetColor(x, XCAFDoc_ColorSurf, colour) and colour.Red()]


def drilled_block(size, holes):
    """A hole is its mouth, its direction, its diameter and its depth to the drill's point."""
    shape = BRepPrimAPI_MakeBox(*size).Shape()
    for mouth, way, diameter, depth in holes:
        axes, radius = gp_Ax2(gp_Pnt(*mouth), gp_Dir(*way)), diameter / 2
        end = gp_Ax2(gp_Pnt(*np.add(mouth, np.multiply(way, depth))), gp_Dir(*way))
        point = BRepPrimAPI_MakeCone(end, radius, 0, radius / np.tan(np.radians(59)))
        for cutter in (BRepPrimAPI_MakeCylinder(axes, radius, depth), point):
            shape = BRepAlgoAPI_Cut(shape, cutter.Shape()).Shape()
    return shape


def assembly(*placed):
    """Each is a shape, the degrees by which it is turned about a skew axis, and its shift."""
    builder, whole = BRep_Builder(), TopoDS_Compound()
    builder.MakeCompound(whole)
    for shape, degrees, shift in placed:
        motion = gp_Trsf()
        motion.SetRotation(gp_Ax1(gp_Pnt(), gp_Dir(1, 2, 3)), np.radians(degrees))
        motion.SetTranslationPart(gp_Vec(*shift))
        builder.Add(whole, shape.Moved(TopLoc_Location(motion)))
    return whole


def write(path, shape, unit="MM", red=(), is_assembly=False):
    (document, shapes, colours), writer = _document(), STEPCAFControl_Writer()
    XCAFDoc_DocumentTool.SetLengthUnit_s(document, 0.001)
    label = shapes.AddShape(shape, is_assembly)
    for number, face in enumerate(faces_in(shape), 1):
        if number in red:
            colour = Quantity_Color(1, 0, 0, Quantity_TOC_RGB)
            colours.SetColor(shapes.AddSubShape(label, face), colour, XCAFDoc_ColorSurf)
    Interface_Static.SetCVal_s("write.step.unit", unit)
    writer.Transfer(document)
    writer.Write(str(path))
    Interface_Static.SetCVal_s("write.step.unit", "MM")
