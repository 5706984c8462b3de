"""The calculation from peak areas to results. It sees one batch value and imports no Django."""
