"""One file per scorer: examples in, the arrays that the scorer reads out."""
