"""Tools for research: labelling all words, SemEval, and features for Hiero grammars."""
