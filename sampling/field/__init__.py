"""What is recorded in the field, and what follows from it. Imports no Django."""
