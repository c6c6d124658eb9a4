"""A damaged printer or archive gives a job that loads again, or an error that names it."""

import json
import random
from pathlib import Path

import pytest

import fuzz
import samples
import solids
import wayup
from wayup.io.archive import zipped

INI = b"""bed_shape = 0x0,250x0,250x210,0x210\nmax_print_height = 210\nlayer_height = 0.2
first_layer_height = 150%\nperimeters = 2\nfill_density = 15%\ninfill_speed = 80\nskirts = 1
external_perimeter_speed = 50%\nsupport_material_threshold = 45\nfilament_density = 1.24
gcode_flavor = marlin\nmachine_max_jerk_x = 8\nextrusion_width = 0.45\nretract_length = 1\n"""
CASES = 12


def damaged_job(generator):
    kind = generator.randrange(3)
    if kind == 0:
        Path("printer.ini").write_bytes(fuzz.mutate(INI, generator))
        return wayup.prepare(solids.CLAMP, "printer.ini", up=(0, 0, 1))
    if kind == 1:
        name, content = generator.choice([fuzz.damaged_project, fuzz.damaged])(generator)
    else:
        members = {f"kit/{name}": samples.ALL[name] for name in generator.sample([*samples.ALL], 2)}
        name, content = "kit.zip", fuzz.mutate(zipped(members), generator)
    Path(name).write_bytes(content)
    return wayup.prepare([name, solids.BOX])


@pytest.mark.parametrize("seed", range(40))
def test_damage_is_an_error_or_harmless(seed):
    for case in range(CASES):
        try:
            job = damaged_job(random.Random(f"{seed}/{case}"))
        except wayup.FileError:
            continue
        json.dumps(job.to_dict(), allow_nan=False)
        assert all(part.error.startswith(part.file) for part in job.parts if part.error)
        files = job.save("job.3mf") if job.plates else []
        assert sum(len(wayup.load_parts(file)) for file in files) >= len(job.plates)
