"""Two atoms on a spring, whose distance GROMACS's pull code holds in windows. Their profile is the
spring's energy less 2 ln r."""

import numpy as np
import pytest

from programs import ENGINES, run, write
from support.cycles import exact_profile, result_of
from support.engine_files import KJ, lines

CENTRES, UMBRELLA, SPRING, LENGTH = np.linspace(0.3, 0.9, 9), 1500, 150, 0.6
RANGE, BINS = (0.34, 0.86), 104
TOPOLOGY = f"""[ defaults ]
1 2
[ atomtypes ]
X 12 0 A 0 0
[ moleculetype ]
D 1
[ atoms ]
1 X 1 D A 1 0 12
2 X 1 D B 2 0 12
[ bonds ]
1 2 6 {LENGTH} {SPRING}
[ system ]
Dimer
[ molecules ]
D 1
"""
SETTINGS = {"integrator": "sd", "dt": 0.004, "nsteps": 20000, "comm-mode": "none",
            "tc-grps": "System", "tau-t": 0.1, "ref-t": 300, "gen-vel": "yes", "gen-temp": 300,
            "verlet-buffer-tolerance": -1, "nstlog": 0, "pull": "yes", "pull-ngroups": 2,
            "pull-ncoords": 1, "pull-group1-name": "A", "pull-group2-name": "B",
            "pull-coord1-groups": "1 2", "pull-coord1-k": UMBRELLA, "pull-nstxout": 10,
            "pull-nstfout": 0, "pull-print-ref-value": "yes"}


def test_the_profile_is_that_of_gmx_wham_and_the_exact_one(tmp_path):
    gmx = ENGINES / "gromacs/bin/gmx"
    write(tmp_path / "topol.top", TOPOLOGY)
    write(tmp_path / "index.ndx", "[ System ]\n1 2\n[ A ]\n1\n[ B ]\n2\n")
    for i, centre in enumerate(CENTRES):
        settings = {**SETTINGS, "pull-coord1-init": centre, "ld-seed": i + 1, "gen-seed": i + 100}
        write(tmp_path / "grompp.mdp", lines(f"{key} = {value}" for key, value in settings.items()))
        write(tmp_path / "conf.gro", lines(["Dimer", 2, *(
            f"    1D    {name:>5}{n + 1:5}{2 + n * centre:8.3f}   2.000   2.000"
            for n, name in enumerate("AB")), "4 4 4"]))
        run(tmp_path, gmx, "grompp", "-n", "index.ndx", "-o", f"w{i}.tpr", "-maxwarn", 2)
        run(tmp_path, gmx, "mdrun", "-nt", 1, "-s", f"w{i}.tpr", "-px", f"w{i}.xvg")
    for name in "tpr", "xvg":
        write(tmp_path / f"{name}.dat", lines(f"w{i}.{name}" for i in range(len(CENTRES))))
    write(tmp_path / "windows.txt",
          lines(f"w{i}.xvg {centre} {UMBRELLA}" for i, centre in enumerate(CENTRES)))
    # gmx wham drops the samples beyond its range, so it is given all of them, in the same bins.
    run(tmp_path, gmx, "wham", "-it", "tpr.dat", "-ix", "xvg.dat", "-temp", 300, "-b", 0, "-unit",
        "kT", "-min", 0.1, "-max", 1.1, "-bins", 200, "-tol", 1e-9)
    position, theirs = np.loadtxt(tmp_path / "profile.xvg", comments=["#", "@"])[48:48 + BINS].T
    result = result_of("profile", tmp_path / "windows.txt", "--unit", "kJ/mol", "--temperature",
                       300, "--range", "%g:%g" % RANGE, "--bins", BINS)
    profile = result["profile"]
    ours, errors = np.array(profile["free_energy"]), np.array(profile["free_energy_error"])
    assert profile["position"] == pytest.approx(position, abs=1e-5)
    apart = np.abs(ours - theirs - np.mean(ours - theirs)).max()
    print(f"At most {apart:.4f} kT from gmx wham, with errors up to {errors.max():.2f} kT")
    # WHAM takes each bias at the bin's centre, where it changes by up to 0.3 kT across a bin.
    assert apart < 0.02
    exact = exact_profile(lambda r: SPRING / KJ * (r - LENGTH)**2 / 2 - 2 * np.log(r), profile)
    assert np.all(np.abs(ours - exact) <= 4 * errors) and result["verdict"] == "converged"
