"""The oracle itself gives the values that were derived for the paper's examples."""

from fractions import Fraction as F
from math import inf

from oracle import Case, Region, trapezoid

FREE = ((-inf, inf),) * 2


def triangles(*corners):
    return tuple(trapezoid(F(low), F(peak), F(peak), F(high)) for low, peak, high in corners)


def test_example_5_peaks_at_24_29():
    case = Case(((-1, 2), (3, 4), (2, -1)), triangles((-1, 1, 3), (15, 17, 20), (2, 3, 6)), FREE)
    assert case.cut(case.height).vertices == [(F(81, 29), F(60, 29))]
    assert case.leximin == [F(24, 29)] * 3
    assert (case.membership((3, 2)), case.least_stretch) == (F(2, 3), F(5, 29))


def test_two_readings_of_one_unknown_make_a_low_triangle():
    case = Case(((1,), (1,)), triangles((0, 2, 4), (2, 3, 4)), FREE[:1])
    assert case.breakpoints((1,)) == [(2, 0), (F(8, 3), F(2, 3)), (4, 0)]
    assert case.least_shift_cost == F(1, 2)


def test_a_corner_of_a_cube_has_a_sixth_of_its_volume():
    walls = [((1, 0, 0), 0, 2), ((0, 1, 0), 0, 2), ((0, 0, 1), 0, 2)]
    corner = Region([*walls, ((1, 1, 1), -inf, 2)], 3)
    assert (len(corner.vertices), corner.dimension, corner.volume) == (4, 3, F(8, 6))


def test_a_wedge_in_space_has_two_rays_and_a_line():
    wedge = Region([((1, 0, 1), 1, inf), ((1, -2, 1), -inf, 1)], 3)
    assert (wedge.vertices, wedge.lines) == ([(1, 0, 0)], [(-1, 0, 1)])
    assert wedge.rays == [(0, 1, 0), (1, F(1, 2), 0)]
    assert wedge.extent((1, 0, 1)) == (1, inf)
