"""Vertex enumeration: from half-spaces to vertices and rays.

Both methods treat a polyhedron G v ≤ h as the cone G v ≤ h · w, w ≥ 0, in one more dimension. An extreme ray
(v, w) of that cone is a *generator*. It stands for the vertex v / w, or for the ray v if w is 0.

- `qhull` does it in floats, in few dimensions, and checks what Qhull returns.
- `double_description` does it in integers, in any dimension. `cone` is its data structure for many vertices.
- `neighbours` groups nearby points, to check them quickly and to find repeats.
"""
