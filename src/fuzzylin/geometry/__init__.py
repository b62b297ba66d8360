"""Polyhedra and their operations. Nothing here knows of fuzziness."""
