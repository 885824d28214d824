"""Bytes in and out: encodings, archives, XML and atomic writes."""
