"""The built-in model's error rate with each method."""

from common import DEV_SETS, gold_set, on_dev_sets, table, with_interval

from lexsel_rbmt.training.settings import METHODS

golds = [gold_set(pattern) for pattern in DEV_SETS.values()]
results = {"first candidate": [gold.judge_output(gold.source) for gold in golds]}
results |= {method: on_dev_sets(None, method=method) for method in METHODS}
table(["Method", *DEV_SETS], ([name, *map(with_interval, row)] for name, row in results.items()))
