"""`--outside` and `--without`, which name the nodes and the readings of a plant."""

import pytest
from commands import EXAMPLES, fuzzylin

MILL = EXAMPLES / "mill.csv"


def test_outside_may_be_repeated():
    table = (
        "Stream,From,To,Value,Tolerance\na,air,leaf,10,1\nb,leaf,air,4,1\nc,leaf,soil,9,1\nd,soil,leaf,3,1\n"
    )
    found = fuzzylin("solve", "-", "--outside", "air", "--outside", "soil", "--json", stdin=table).json
    assert (found["outside"], found["height"]) == (["air", "soil"], 1)


YEARS = """Year,Stream,From,To,Value,Tolerance
2020,feed,,tank,30,1
2020,feed2,,tank,1,0.5
2020,out,tank,,11,1
2021,feed,,tank,40,1
2021,feed2,,tank,2,0.5
2021,out,tank,,22,1
2022,feed2,,tank,3,0.5
2022,out,tank,,33,1
"""


def test_without_a_stream_leaves_out_its_readings_in_every_period():
    best = fuzzylin("solve", "-", "--without", "feed", "--json", stdin=YEARS).json["best"]
    assert [best[f"feed[{year}]"] for year in (2020, 2021, 2022)] == pytest.approx([11 - 1, 22 - 2, 33 - 3])
    assert fuzzylin("solve", "-", "--without", "feed[2020]", "--json", stdin=YEARS).json["empty"]


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("dust", "dust has no reading to leave out."),
        ("grian", "There is no reading or balance named 'grian'. Did you mean 'grain'?"),
    ],
)
def test_without_refuses_a_name_in_the_words_of_a_plant(name, message):
    refused = fuzzylin("solve", MILL, "--without", name)
    assert refused.code == 2 and message in refused.err


def test_without_names_the_meter_of_a_stream_if_that_has_a_name_of_its_own(tmp_path):
    (tmp_path / "more.fls").write_text("FT-9: dust = 1 ± 1", "utf-8")
    assert (
        "such as 'FT-9'" in fuzzylin("solve", MILL, "--with", tmp_path / "more.fls", "--without", "dust").err
    )
