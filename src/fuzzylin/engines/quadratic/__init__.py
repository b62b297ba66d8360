"""Weighted least squares under linear constraints, as classical data reconciliation needs it.

There are three kinds of row. A *soft* row is a reading, whose *miss* (its value at x less the reading) is
squared and summed. A *hard* row is an equality, and a *side* is an inequality. The *unit* of a variable is a
natural size for its changes, and the solvers count each variable in its unit.

`inequalities` is the entry point. It asks `interior` which sides bind, and `equalities` for the exact fit
with those held as equations. `newton` solves the linear systems of `interior`.
"""
