"""Agilent MassHunter Quantitative Analysis."""
