"""Error rates and other measures of a model."""
