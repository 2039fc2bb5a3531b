"""One file a figure, each with a `draw` that fills a sheet."""
