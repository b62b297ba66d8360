"""The shape of a polyhedron. Each question here may take exponential time, so each has a limit on its work.

The work is estimated before each step, in microseconds, and charged to a `WorkBudget`. The numbers in those
estimates decide only when a question is refused, and never what its answer is.

- `vertices` chooses a method. `enumeration` runs it in a frame, `false_vertices` removes artefacts of
  rounding, and `ordering` sorts a polygon.
- `volume` chooses a method, of which `pyramids` is the general one.
- `projection` grows the hull of the extreme points that `probe` finds.
- `sampling` draws uniform points.
- `boxes` recognises the sets for which all of these are easy, and `counterparts` converts between floats and
  fractions.
"""
