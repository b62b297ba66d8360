"""The tolerances that decide answers in floats, each with its reason. Exact mode has none.

These words are used throughout the mathematical code:

- A row's *terms* are the sum of the absolute values of what it adds up, |a| · |x|. Rounding is a share of it.
- A row's *natural size* is its spread, or else about how far the other rows let it move. A variable's *step*
  is the same for a variable. Linear programs are solved in these units, so a spread is about 1 there.
- A *side* is one half-space: the lower or the upper limit of a row. It is *sloping* if it moves with the
  level, and *vertical* if it does not.
- A *share* is a relative amount: "this share of its terms" means the tolerance times the terms.
- A *weight* is a dual multiplier, and a *certificate* is a set of weights that proves a bound.
"""

# Rounding in general.

ALLOWANCE = 1e-12
"""A point may violate a crisp row or a vertical side by this share of the row's terms."""

ROUNDING = 1e-14
"""A computed limit may be off by this share of its terms. Sides with a smaller gap count as touching."""

CANCELLED = 1e-11
"""After a long elimination, a sum counts as 0 if it is below this share of its terms."""

NEARLY_CANCELLED = 1e-3
"""A value that a correction cancels to this share of itself was rounding noise, and counts as 0."""

CLEAR_MARGIN = 1e-7
"""A decision that is closer than this is left to a surer method. A set with less depth counts as thin."""

FAR_SIDE = 1e5
"""A side this many spreads away costs the near ones their last digits, so it is used only if it binds."""

HUGE_VALUE = 1e9
"""An optimum this many steps away has run out to a huge bound. It is checked relative to its own size."""

# Entries of A that stand for 0.

NOISE_CEILING = 1e-12
"""Only an entry below this share of its row and its column, in fitted units, can be rounding noise."""

SURELY_NOISE = 1e-14
"""At least one such entry must be below this share, since real data may span twelve decades."""

NOISE_GAP = 1e-8
"""No other entry may be below this share. Noise stands apart, while a bell curve's tail has every size."""

# Rank.

SINGULAR = 2e-15
"""A singular value below this share of the largest, times √size, is rounding."""

CLOSE_CALL = 1e-10
"""A singular value below this share of the largest makes the rank doubtful."""

DEPENDENT_ROWS = 1e-10
"""Rows that are held at their values count as dependent if they are this close to it, as data often are."""

# Levels and heights.

LEVEL_ROUNDING = 1e-9
"""A level that is at most this far above a computed height still counts as that height."""

LEVEL_SNAP = 3e-8
"""A height is moved to 0 or 1 only if rounding explains the distance, and never further than this."""

NOISY_HEIGHT = 1e-4
"""A height that rounding may move by more than this gets a warning. The true error is usually far less."""

FULL_MEMBERSHIP = 1 - 1e-12
"""A membership this high differs from 1 only by rounding, so no equation is said to limit it."""

BEST_MEMBERSHIP = 1e-7
"""The best point may violate a sloping side by this share of its spread."""

LEAST_LEVEL = 1e-300
"""Searches for a level start here, because a Gaussian's cut at level 0 is unbounded."""

LOST_LEVEL = 1e-299
"""A search that ends below this has never left `LEAST_LEVEL`, and its answer is 0."""

NO_LEVEL = 1e-17
"""Below this level, a straight side is within a rounding of where it is at level 0."""

STRICT_HEIGHT = 1e-6
"""With curved sides, the height is found with no tolerance, unless that lowers it by more than this share."""

OPEN_EVENT = 1e-9
"""With curved sides, a strict inequality is as possible as the weak one if it can hold this share lower."""

# Inside the solvers of linear programs.

VIOLATION = 1e-13
"""The dense simplex method pivots on a side that is violated by more than this share of its terms."""

PIVOT = 1e-10
"""A pivot below this share of the largest candidate would be mostly rounding."""

TIED_RATIO = 1e-14
"""This is added to each weight in a ratio test, so that ties go to the largest pivot."""

CERTIFIED = 1e-10
"""The final basis of the dense simplex method may be primal or dual infeasible by at most this."""

HIGHS = 1e-9
"""HiGHS's feasibility tolerances. With smaller ones it often ends without a verdict."""

PASSED_IN_BATCH = 1e-11
"""In a sweep's batch of programs, a side that is violated by less than this counts as met."""

NO_WEIGHT = 1e-13
"""In such a batch, a weight below this share of the largest is rounding. It also serves as `TIED_RATIO`."""

AT_CAP = 1e-11
"""A lower and an upper bound on the end of a range prove it once they agree to this share."""

ALONG_RAY = 1e-6
"""A ray proves a coordinate unbounded if it moves it by this share. A smaller move gets its own program."""

# The checks of their answers.

CHECKED_MISS = 1e-10
"""The point of an optimum may violate a user's row by this share of the row's natural size."""

CHECKED_BAND = 1e-9
"""The same for a sparse system's fuzzy row of several variables, where HiGHS's factors are less precise."""

CHECKED_TERMS = 1e-13
"""It may also violate a row by this share of its terms, since floats cannot evaluate it more closely."""

CHECKED_GAP = 1e-9
"""The duality gap of an optimum may be at most this, in steps of the quantity or in levels."""

NEGLIGIBLE_COST = 1e-12
"""A reduced cost below this is rounding. A larger one is charged to the range of its variable."""

NEGLIGIBLE_WEIGHT = 1e-9
"""A dual weight below this share of the largest may be noise, so it does not prove its side tight."""

# Conflicts.

SAME_HEIGHT = 1e-9
"""A conflict does not need an equation if the height rises by less than this share without it."""

CONFLICT_GAP = 1e-8
"""The rows that complete a certificate may raise its level by this, since the height has a gap of its own."""

CONFLICT_CANCELLED = 1e-10
"""A conflict's weights must cancel in each column to this share of its terms. Data carry that much noise."""

UNDERFLOW = 1e-280
"""A column's residual counts as 0 below this, since the weights that would cancel it would underflow."""

RIGID = 1e-6
"""In a conflict, a vertical side gets this spread in natural sizes, so that it takes part with no blame."""

# Points on sides.

ON_SIDE = 2e-8
"""A side of a sparse set is tight everywhere if no point gets further from it than this."""

ON_CONSTRAINT = 1e-7
"""A computed point lies on a side if it is within this share of the row's natural size."""

MOST_CORRECTION = 1e-5
"""A computed point is moved onto its sides only if that changes no row by this share of its size."""

# Marginals and fuzzy numbers.

STRAIGHT = 1e-11
"""A marginal that bends by less than this share of its size has no breakpoint there."""

MOST_STRAIGHTENING = 1e-7
"""However far rounding may have moved a marginal, it is not straightened by more than this share."""

GRADE_JUMP = 1e-4
"""If `ALLOWANCE` changes a membership by more than this, the value is at a vertical piece of a side."""

CURVE_ROUNDING = 1e-13
"""A side that is given as a function may fail to be monotone by this share of its size."""

# Vertices and projections.

SAME_VERTEX = 1e-11
"""Vertices that are closer than this share of the polyhedron's size count as one."""

FAR_VERTEX = 1e-5
"""Qhull loses digits on a vertex more than 1 / FAR_VERTEX away, so exact arithmetic takes over."""

ENDLESS_VERTEX = 1e10
"""A vertex this many times further away than the sides is a ray, if no side stops that direction."""

CLEAR_SIGN = 1e-13
"""The dot product of two vectors with n entries of at most 1 is off by less than n times this."""

CLEAR_GAP = 8
"""A vertex is clearly on a side, or clearly off it, if its distance is this factor from the rounding."""

FLAT_PROJECTION = 1e-9
"""A projection is flat, or a face of it final, if no point is beyond it by this share of its size."""

PROJECTION_DECIMALS = 11
"""Faces or points of a projection that agree to this many decimals count as one."""

# Sampling.

WORST_R_HAT = 1.1
"""Above this, the halves of the chains differ by more than chance explains (Gelman and Rubin)."""

LEAST_EFFECTIVE_SHARE = 0.25
"""Draws should be nearly independent. An effective sample size below this share of them is poor."""

SAME_NORMAL_DECIMALS = 12
"""Sides whose unit normals agree to this many decimals are parallel, and only the nearer one is kept."""

MOST_CANCELLATION = 1e13
"""If a side's terms are this many times its distance, floats misplace it by over a thousandth of that."""

# Least squares.

SAME_SUM = 1e-7
"""The final sum of squares may exceed that of the interior-point method by this share."""

LEAST_SQUARES_VIOLATION = 1e-9
"""Least squares may violate a constraint by this share of its natural size, which no reading could show."""

INTERIOR_GAP = 1e-13
"""The interior-point method stops only once the mean of slack times multiplier is below this."""

INTERIOR_RESIDUAL = 1e-9
"""Its equations must then also hold to this share of their terms."""

# Fuzzy coefficients.

HIGHER_ORTHANT = 1e-10
"""Another orthant must be higher by this share to raise the height."""

NEAR_HEIGHT = 1e-8
"""If rounding leaves the cut at the height empty, the best point comes from a level lower by this share."""

TIED_BOUND = 1e-11
"""In branch and bound, a bound within this share of the range of a known value promises no improvement."""

CHORD_MARGIN = 1e-9
"""The relaxation's chords span a box that is wider by this share, so that rounding cuts off no point."""

ABOVE_HEIGHT = 1e-6
"""A cut counts as lying above the height if its level is higher by this much."""

CLEARLY_REGULAR = 1e-9
"""An interval matrix counts as regular if the spectral radius in its test is below 1 by this share."""

INPUT_ROUNDING = 2.0**-49
"""A cut in floats may be off by this share of the number's corners, since decimals and levels are rounded."""

# Vectors of fuzzy numbers.

GROSS_MISS = 1e-6
"""If the solution of an embedding misses an equation by this share of its terms, that is no rounding."""

NO_DESCENT = 1e-8
"""A step is not taken if it lowers the distance at less than this share of the greatest possible rate."""

SAME_DISTANCE = 1e-8
"""A breakpoint is left out if that raises the squared distance by less than this share."""

NO_PROGRESS = 1e-10
"""A step that lowers the squared distance by less than this share ends a descent."""
