"""What to say when the equations disagree: which ones clash, whom to suspect, and how to mend it.

- `conflict` names an irreducible set of equations that holds the height down. It starts from the dual
  solution of the height, which `certificates` turns into weights of the user's own rows.
- `repair` stretches the spreads or shifts the readings until they agree, and `least_squares` is the classical
  reconciliation. `shifts` and `gauss_newton` hold the optimisation behind them, and
  `variances` gives each fuzzy number its weight.
- `suspects` lists the smallest sets of measurements whose removal restores agreement, and `summary` says what
  an answer should lead with.
- `implied` says what each suspect should have read, and `variants` derives one system from another.
- `removal/` searches among sets of measurements, for the suspects and for the relaxed solutions.

Each question is asked of a `family.interface.Family`, so it serves ratio readings and fuzzy coefficients too.
The package `family` defines the words *section*, *term* and *factor*.
"""
