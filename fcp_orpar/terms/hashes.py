"""The hash that names cached things. `hashlib` has this very function, but loads OpenSSL to offer it."""

try:
    from _blake2 import blake2b
except ImportError:
    from hashlib import blake2b

__all__ = ["blake2b"]
