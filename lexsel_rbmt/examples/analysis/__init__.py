"""From a user's corpus to analysed text: languages, analysers, shards and checks."""
