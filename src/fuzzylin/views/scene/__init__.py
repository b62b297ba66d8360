"""The geometry of the pictures and of the report's slider, with no drawing library.

`scene` projects a solution's cuts onto a few unknowns and chooses the window. `shapes` clips convex sets to
that window, `slices` gives each equation's band in a plane, and `curves` the membership curves. For a plant,
`plant_scene` chooses the solution to show, `flow_labels` and `flow_layout` label and lay out the Sankey
diagram, and `short_names` shortens the names.
"""
