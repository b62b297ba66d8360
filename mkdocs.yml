site_name: fuzzylin
site_description: Linear systems with fuzzy right-hand sides
use_directory_urls: false

# The site has the layout of the repository, so that one link works in both.
docs_dir: .
exclude_docs: |
  /*
  !/README.md
  !/LICENSE
  !/CITATION.cff
  !/docs/
  !/examples/
  !/benchmarks/
  __pycache__/
extra_css: [docs/site.css]

theme:
  font: false  # nothing is fetched
  features: [content.code.copy, navigation.footer, search.highlight]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            extensions: [griffe_inherited_docstrings]
            filters: ["!^_"]
            heading_level: 2
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

# In the order of the README's table. Paths start at the root of the repository.
nav:
  - Start:
      - Overview: README.md
      - Tutorial: docs/tutorial.md
      - The paper, example by example: docs/paper.md
      - The workbench: docs/workbench.md
      - Examples: examples/README.md
  - Plants:
      - Stream tables: docs/material-flow.md
      - Metal balances: docs/metal-balances.md
      - Periods and stocks: docs/periods.md
      - Logs: docs/logs.md
  - Other jobs:
      - Fits: docs/fits.md
      - Metabolic models: docs/flux-analysis.md
      - Linear programs: docs/linear-programs.md
      - Batch runs: docs/batch.md
  - Reading an answer:
      - Suspects, outliers and least squares: docs/suspects.md
      - Why a range is so wide: docs/explain.md
      - Pictures: docs/pictures.md
      - Reports and worked solutions: docs/report.md
  - Other kinds of system:
      - Which solution?: docs/which-solution.md
      - Ratio readings: docs/ratios.md
      - Fuzzy coefficients: docs/fuzzy-coefficients.md
      - Number vectors: docs/number-vectors.md
      - Matrix equations: docs/matrix-equations.md
      - Differential equations: docs/differential-equations.md
  - Reference:
      - Command: docs/command.md
      - Equation text: docs/equation-text.md
      - File formats: docs/formats.md
      - Tables of equations: docs/tables.md
      - Fuzzy numbers: docs/fuzzy-numbers.md
      - Python API: docs/api.md
      - Functions: docs/reference/functions.md
      - Classes: docs/reference/classes.md
      - Upgrading from 0.1.0: docs/upgrading.md
  - How it works:
      - Mathematics: docs/mathematics.md
      - Polyhedra: docs/polyhedra.md
      - Accuracy: docs/accuracy.md
      - Speed: docs/speed.md
      - Architecture: docs/architecture.md
