"""From a model to weighted rules for lrx-proc."""
