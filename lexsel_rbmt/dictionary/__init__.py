"""What a corpus says of a pair's dictionary."""
