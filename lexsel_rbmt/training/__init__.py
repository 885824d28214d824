"""From corpora to a model: analysis, labelled examples, fitting and tuning."""
