"""Hashes and encodings of text: md5, sha, crypto's digests, hex and base64."""

from __future__ import annotations

import os
from typing import Any

from fcp_orpar.builtins.arguments import (
    TEXT_TYPES,
    as_atom,
    as_boolean,
    as_integer,
    as_list,
    as_options,
    as_text,
    mismatch,
    syntax_error,
)
from fcp_orpar.builtins.files import as_path, file_errors
from fcp_orpar.builtins.registry import Context, builtin
from fcp_orpar.engine.core import Core
from fcp_orpar.engine.hosted import Effect, Result
from fcp_orpar.engine.streams.stream import CODECS
from fcp_orpar.machine.text.digests import HASHED, HASHING
from fcp_orpar.terms import String, Term, Value, Var
from fcp_orpar.terms.errors import domain_error, representation_error

_WORTH_KERNELS = 2000  # calls
_SHAS = ("sha1", "sha224", "sha256", "sha384", "sha512")
_OTHERS = ("md5", "ripemd160", "sha512_256", "sha3_256", "sha3_384", "sha3_512", "blake2s256", "blake2b512")
_PYTHON_NAMES = {"blake2s256": "blake2s", "blake2b512": "blake2b"}


def _codec(encoding: Value) -> str:
    if as_atom(encoding) not in CODECS:
        raise domain_error("encoding", encoding)
    return CODECS[encoding]


def _encoded(text: Value, encoding: Value) -> bytes:
    try:
        return as_text(text).encode(_codec(encoding))
    except UnicodeEncodeError:
        raise representation_error("encoding") from None


def _decoded(data: bytes, encoding: Value) -> str:
    try:
        return data.decode(_codec(encoding))
    except UnicodeDecodeError:
        return data.decode("latin-1")


def _bytes(term: Value) -> bytes:
    for item in as_list(term):
        if type(item) is not int or not 0 <= item <= 255:
            raise mismatch("byte", item)
    return bytes(term)


def _hasher(algorithm: Value, known: tuple[str, ...], key: Value = None) -> Any:
    import hashlib
    import hmac

    name = _PYTHON_NAMES.get(as_atom(algorithm)) or str(algorithm)
    if algorithm not in known or name not in hashlib.algorithms_available:
        raise domain_error("algorithm", algorithm)
    return hashlib.new(name) if key is None else hmac.new(_encoded(key, "utf8"), digestmod=name)


def _digest(hasher: Any, text: Value, encoding: Value) -> bytes:
    hasher.update(_encoded(text, encoding))
    return bytes(hasher.digest())


@builtin("md5_hash", "+-+")
def md5_hash(core: Core, text: Value, options: Value) -> Result:
    core.memory[HASHED] += 1
    if core.memory[HASHED] == _WORTH_KERNELS:
        core.memory.load_unit(HASHING)
    return (_digest(_hasher("md5", _OTHERS), text, as_options(options).get("encoding", "utf8")).hex(),)


@builtin("sha_hash", "+-+")
def sha_hash(context: Context, text: Value, option_list: Value) -> Result:
    options = as_options(option_list)
    hasher = _hasher(options.get("algorithm", "sha1"), _SHAS)
    return (list(_digest(hasher, text, options.get("encoding", "utf8"))),)


@builtin("hmac_sha", "+++-")
def hmac_sha(context: Context, algorithm: Value, key: Value, text: Value) -> Result:
    return (list(_digest(_hasher(algorithm, _SHAS, key), text, "octet")),)


@builtin("hash_atom", "+-")
def hash_atom(context: Context, digest: Value) -> Result:
    return (_bytes(digest).hex(),)


def _crypto_hasher(option_list: Value) -> tuple[Any, list[Value]]:
    """Also the options, with the default in place of an unbound algorithm."""
    chosen = [
        Term("algorithm", "sha256")
        if type(each) is Term and each.name == "algorithm" and type(each.args[0]) is Var
        else each
        for each in as_list(option_list)
    ]
    options = as_options(chosen)
    return _hasher(options.get("algorithm", "sha256"), _SHAS + _OTHERS, options.get("hmac")), chosen


@builtin("crypto_data_hash", "+-?")
def crypto_data_hash(context: Context, text: Value, options: Value) -> Result:
    hasher, chosen = _crypto_hasher(options)
    return _digest(hasher, text, as_options(chosen).get("encoding", "utf8")).hex(), chosen


def _file_digest(name: Value, hasher: Any) -> str:
    with file_errors("open", "source_sink", name), open(as_path(name), "rb") as file:
        while block := file.read(1 << 20):
            hasher.update(block)
    return str(hasher.hexdigest())


@builtin("crypto_file_hash", "+-?", Effect.ORDERED)
def crypto_file_hash(context: Context, name: Value, options: Value) -> Result:
    hasher, chosen = _crypto_hasher(options)
    return _file_digest(name, hasher), chosen


@builtin("file_sha1", "+-", Effect.ORDERED)
def file_sha1(context: Context, name: Value) -> Result:
    return (_file_digest(name, _hasher("sha1", _SHAS)),)


@builtin("crypto_n_random_bytes", "+-", Effect.ORDERED)
def crypto_n_random_bytes(context: Context, count: Value) -> Result:
    if not 0 <= as_integer(count) < 1 << 31:
        raise domain_error("not_less_than_zero", count)
    return (list(os.urandom(count)),)


@builtin("hex_bytes", "??")
def hex_bytes(context: Context, digits: Value, data: Value) -> Result:
    if type(digits) is Var:
        return _bytes(data).hex(), data
    try:
        return digits, list(bytes.fromhex(as_text(digits).replace(" ", "?")))
    except ValueError:
        raise domain_error("hex_encoding", digits) from None


@builtin("string_bytes", "??+")
def string_bytes(context: Context, text: Value, data: Value, encoding: Value) -> Result:
    if type(text) is Var:
        return String(_decoded(_bytes(data), encoding)), data
    return text, list(_encoded(text, encoding))


@builtin("base64_encoded", "??+")
def base64_encoded(context: Context, plain: Value, coded: Value, option_list: Value) -> Result:
    from base64 import b64decode, b64encode

    options = as_options(option_list)
    extra, encoding = b"-_" if options.get("charset") == "url" else b"+/", options.get("encoding", "utf8")
    make = TEXT_TYPES["atom" if options.get("as") == "atom" else "string"]
    if type(plain) is not Var:
        text = b64encode(_encoded(plain, encoding), extra).decode()
        text = text if as_boolean(options.get("padding", "true")) else text.rstrip("=")
        return (plain, make(text)) if type(coded) is Var else text == as_text(coded)
    text = as_text(coded).rstrip("=")
    try:
        return make(_decoded(b64decode(text + "=" * (-len(text) % 4), extra, validate=True), encoding)), coded
    except ValueError:
        raise syntax_error("base64_char") from None


def _base64(name: str, *settings: Term) -> None:
    @builtin(name, "??")
    def convert(context: Context, plain: Value, coded: Value) -> Result:
        return base64_encoded(context, plain, coded, [Term("as", "atom"), *settings])


_base64("base64", Term("encoding", "iso_latin_1"))
_base64("base64url", Term("charset", "url"))
