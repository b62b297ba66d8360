"""Descriptions, plots and the report."""
