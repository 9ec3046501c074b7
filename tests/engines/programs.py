"""Runs the engines that `make check-engines` has installed."""

import os
import subprocess
from pathlib import Path

import numpy as np

ENGINES = Path(os.environ["DELTAF_ENGINES"])


def run(folder, program, *arguments, text=None):
    """Open MPI must be told that root, and more ranks than cores, are meant."""
    folder.mkdir(parents=True, exist_ok=True)
    environment = {**os.environ, "PATH": f"{Path(program).parent}:{os.environ['PATH']}",
                   "OMP_NUM_THREADS": "1", "GMX_MAXBACKUP": "-1", "OMPI_ALLOW_RUN_AS_ROOT": "1",
                   "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1", "OMPI_MCA_btl": "self,vader",
                   "OMPI_MCA_rmaps_base_oversubscribe": "1", "OMPI_MCA_mpi_yield_when_idle": "1",
                   "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe"}
    done = subprocess.run([program, *map(str, arguments)], cwd=folder, input=text, text=True,
                          env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert done.returncode == 0, done.stdout[-3000:]
    return done.stdout


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)


def gauss_nodes(count):
    return (np.polynomial.legendre.leggauss(count)[0] + 1) / 2


def assert_exact(name, estimate, exact, most_error):
    """Within four of its own errors, which must be small enough to show a wrong unit or weight."""
    print(f"{name}: {estimate['delta_f']:.3f} ± {estimate['error']:.3f} kT, exact {exact:.3f}")
    assert abs(estimate["delta_f"] - exact) < 4 * estimate["error"] < 4 * most_error
