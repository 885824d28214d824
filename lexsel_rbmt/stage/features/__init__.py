"""What a scorer can see of a text: its units, its sentences and the features of both."""
