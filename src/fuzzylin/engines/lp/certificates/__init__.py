"""Proofs that an answer in floats is right.

- `checks` holds every check: primal feasibility, the duality gap and rays, for one system and for a sweep.
- `recession` solves the further programs that a check may need: for a ray, or to bound a tiny reduced cost.
- `completion` refines dual weights until they cancel in every column, so that a conflict is complete.
"""
