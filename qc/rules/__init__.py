"""The QC rules, and the one function that evaluates a batch. Imports no Django."""
