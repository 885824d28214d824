"""SemEval's cross-lingual word sense disambiguation task: answers and scores."""
