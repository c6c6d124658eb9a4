import numpy as np
import pytest

import solids
import wayup
from reference.rays import Caster


def test_box():
    result = wayup.heuristics(solids.BOX)
    areas = {row.name: row.contact_area for row in result.rows}
    assert result.lower_bound == pytest.approx(200)
    assert areas.pop("most parallel facets") in (200, 300, 600)
    assert areas == pytest.approx(
        {
            "least back area": 200,
            "most parallel area": 200,
            "principal components": 200,
            "flat face": 600,
            "random": 1100,
        }
    )
    assert result.rows[-1].up is None


@pytest.mark.parametrize("seed", range(10))
def test_rows_are_what_they_say(seed):
    solid = solids.random_tetrahedra(seed)
    result, caster = wayup.heuristics(solid), Caster(*solid)
    for row in result.rows[:-1]:
        assert row.contact_area == pytest.approx(
            wayup.supports(solid, row.up, rule=wayup.STRICT).contact_area
        )
        assert row.ratio == row.contact_area / result.lower_bound >= 1 - 1e-12
    crossings = np.cross(caster.normals[:, None], caster.normals[None]).reshape(-1, 3)
    crossings = crossings[np.linalg.norm(crossings, axis=1) > 1e-9]
    parallel = np.abs(crossings @ caster.normals.T) < 1e-9
    for row, weights in ((result.rows[1], caster.areas), (result.rows[2], np.ones(16))):
        assert (np.abs(caster.normals @ row.up) <= 1.75e-4) @ weights >= (
            parallel @ weights
        ).max() - 1e-9
