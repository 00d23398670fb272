"""The ISO vectors are not ours to ship. FCP_ORPAR_ISO_VECTORS names a file of them."""

import os
import subprocess
import sys
from pathlib import Path

DRIVER = Path(__file__).parent / "iso_driver.pl"
SAMPLE = """
    [atom_length(abc, N), [[N <-- 3]]].
    [atom_length(_, _), instantiation_error].
    [arg(-3, foo(a), _), domain_error(not_less_than_zero, -3)].
    [retract((atom(_) :- true)), permission_error(modify, static_procedure, atom/1)].
    [a = b, failure].
"""


def test_every_vector_holds():
    path = os.environ.get("FCP_ORPAR_ISO_VECTORS")
    vectors = Path(path).read_text(encoding="utf-8") if path else SAMPLE
    command = [sys.executable, "-m", "fcp_orpar", "run", "--backend", "local", str(DRIVER)]
    printed = subprocess.run(command, input=vectors, capture_output=True, text=True, check=True).stdout
    count = sum(line.lstrip().startswith("[") for line in vectors.splitlines())
    assert printed == f"{count} passed, 0 failed\n"
