"""Agilent MSD ChemStation."""
