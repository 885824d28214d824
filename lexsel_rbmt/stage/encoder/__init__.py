"""Pretrained encoders. Only `network.py` imports torch, and only once an encoder is asked for."""
