"""Linear programs on HiGHS.

- `model` is the adapter. It proposes answers, each more careful than the last.
- `programs` poses the two basic questions to it, and returns the first proposal that passes its check.
- `coordinate_ranges` finds the ranges of many variables with as few programs as possible.
- `row_deletion` tries a long conflict without each of its rows, always from the same basis.
- `long_systems` gives a good first basis to systems of thousands of rows and about as many coordinates.

A *warm* run starts from the basis of the last one, and a *cold* run loads the program afresh.
"""
