"""STEP files of boxes, written without any CAD library."""

import itertools

import numpy as np


def boxes(*corners, damaged=(), coloured=False):
    """A solid for each pair of opposite corners. A damaged one lacks its shell.

    If they are `coloured`, the first two faces of the last one each get a colour.
    """
    lines = []

    def add(text):
        lines.append(f"#{len(lines) + 1}={text};")
        return f"#{len(lines)}"

    def triple(kind, values):
        return add(f"{kind}('',({','.join(f'{x:.6f}' for x in values)}))")

    def face(ring, vertex, edges):
        uses = []
        for a, b in zip(ring, ring[1:] + ring[:1], strict=True):
            first, second = sorted((a, b))
            if (first, second) not in edges:
                way = add(
                    f"VECTOR('',{triple('DIRECTION', np.sign(np.subtract(second, first)))},1.)"
                )
                line = add(f"LINE('',{triple('CARTESIAN_POINT', first)},{way})")
                edges[first, second] = add(
                    f"EDGE_CURVE('',{vertex[first]},{vertex[second]},{line},.T.)"
                )
            uses.append(
                add(f"ORIENTED_EDGE('',*,*,{edges[first, second]},.{'T' if a == first else 'F'}.)")
            )
        loop = add(f"EDGE_LOOP('',({','.join(uses)}))")
        bound = add(f"FACE_OUTER_BOUND('',{loop},.T.)")
        along, across = (
            np.sign(np.subtract(ring[1], ring[0])),
            np.sign(np.subtract(ring[3], ring[0])),
        )
        frame = (
            triple("CARTESIAN_POINT", ring[0]),
            triple("DIRECTION", np.cross(along, across)),
            triple("DIRECTION", along),
        )
        axes = add(f"AXIS2_PLACEMENT_3D('',{','.join(frame)})")
        plane = add(f"PLANE('',{axes})")
        return add(f"ADVANCED_FACE('',({bound}),{plane},.T.)")

    solids = []
    for number, box in enumerate(corners):
        points = list(itertools.product(*zip(*box, strict=True)))
        vertex = {p: add(f"VERTEX_POINT('',{triple('CARTESIAN_POINT', p)})") for p in points}
        rings = (0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)
        edges = {}
        faces = [face([points[i] for i in ring], vertex, edges) for ring in rings]
        shell = "#99999" if number in damaged else add(f"CLOSED_SHELL('',({','.join(faces)}))")
        solids.append(add(f"MANIFOLD_SOLID_BREP('body {number}',{shell})"))

    units = [
        add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))"),
        add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))"),
    ]
    context = add(
        f"(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({','.join(units)}))"
        "REPRESENTATION_CONTEXT('',''))"
    )
    shape = add(f"ADVANCED_BREP_SHAPE_REPRESENTATION('',({','.join(solids)}),{context})")
    if coloured:
        styled = []
        for own, rgb in zip(faces, ("1.,0.,0.", "0.,0.,1."), strict=False):
            style = add(f"COLOUR_RGB('',{rgb})")
            for wrapper in (
                "FILL_AREA_STYLE_COLOUR('',{})",
                "FILL_AREA_STYLE('',({}))",
                "SURFACE_STYLE_FILL_AREA({})",
                "SURFACE_SIDE_STYLE('',({}))",
                "SURFACE_STYLE_USAGE(.BOTH.,{})",
                "PRESENTATION_STYLE_ASSIGNMENT(({}))",
            ):
                style = add(wrapper.format(style))
            styled.append(add(f"STYLED_ITEM('',({style}),{own})"))
        kind = "MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION"
        add(f"{kind}('',({','.join(styled)}),{context})")
    application = add("APPLICATION_CONTEXT('')")
    domain = add(f"PRODUCT_CONTEXT('',{application},'mechanical')")
    product = add(f"PRODUCT('part','part','',({domain}))")
    version = add(f"PRODUCT_DEFINITION_FORMATION('','',{product})")
    stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',{application},'design')")
    definition = add(f"PRODUCT_DEFINITION('design','',{version},{stage})")
    defined = add(f"PRODUCT_DEFINITION_SHAPE('','',{definition})")
    add(f"SHAPE_DEFINITION_REPRESENTATION({defined},{shape})")
    header = (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n"
        "FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n"
    )
    return header + "\n".join(lines) + "\nENDSEC;\nEND-ISO-10303-21;\n"
