"""Instrument exports and batch folders, read into plain values. Imports no Django."""
