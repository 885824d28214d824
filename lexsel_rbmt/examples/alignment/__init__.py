"""Word alignment of analysed bitext."""
