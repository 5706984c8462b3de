"""Shared parts that import no Django, so that the calculation can use them."""
