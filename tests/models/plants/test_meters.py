"""Which added equations count as meters of a plant."""

import pytest

import fuzzylin as fl
from fuzzylin.models.plants.meters import meters_of

TABLE = """Stream,From,To,Value,Tolerance,Cu %,Cu tolerance
feed,,cells,3000,2%,2.3,5%
conc,cells,,,,22,2%
tails,cells,,,,0.2,10%
"""


@pytest.mark.parametrize(
    ("ratio", "kinds"),
    [("100 conc.Cu / conc", ["assay"]), ("100 (conc.Cu - 5) / conc", []), ("100 conc.Cu / (conc + 40)", [])],
)
def test_a_ratio_is_an_assay_only_if_it_has_no_constants(ratio, kinds, tmp_path):
    path = tmp_path / "plant.csv"
    path.write_text(TABLE)
    system = fl.read(path).with_equations(f"lab: {ratio} = 20 ± 1")
    assert [meter.kind for meter in meters_of(system).values() if meter.name == "lab"] == kinds
