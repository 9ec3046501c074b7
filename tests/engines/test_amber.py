"""One diatomic molecule in vacuum, whose free energy is an integral over its length."""

import numpy as np
from scipy.integrate import quad

from programs import ENGINES, assert_exact, gauss_nodes, run, write
from support.cli import warning_codes
from support.engine_files import KCAL
from support.work import analyze

PROGRAMS = ENGINES / "amber/bin"
LENGTH, PULLS = 3.0, 10


def free_energy(energy):
    return -np.log(quad(lambda r: r**2 * np.exp(-energy(r) / KCAL), 0, 9, points=[2, 3, 4])[0])


def build(folder, name, stiffness, length=LENGTH):
    """AMBER's bond has the energy k (r - r0)², in kcal/mol and Å."""
    write(folder / "frcmod", f"Dimer\nMASS\nXX 12\n\nBOND\nXX-XX {stiffness} {LENGTH}\n\n"
          "NONBON\nXX 0 0\n\n")
    write(folder / "leap.in", f"""loadAmberParams frcmod
        a = createAtom A XX 0
        b = createAtom B XX 0
        set b position {{ {length} 0 0 }}
        r = createResidue D
        add r a
        add r b
        bond a b
        u = createUnit D
        add u r
        saveAmberParm u {name}.parm7 {name}.rst7
        quit
    """)
    run(folder, PROGRAMS / "tleap", "-f", "leap.in")


def control(seed, **settings):
    return "Dimer\n&cntrl ntb=0, igb=6, cut=99, ntt=3, gamma_ln=10, temp0=300, tempi=300, " \
        f"nscm=0, dt=0.002, ig={seed + 1},\n" + \
        ", ".join(f"{key}={value}" for key, value in settings.items()) + "\n/\n"


def test_ti_at_gauss_nodes(tmp_path):
    for name, stiffness in ("soft", 5), ("stiff", 20):
        build(tmp_path, name, stiffness)
    for seed, own in enumerate(gauss_nodes(3)):
        write(tmp_path / "mdin", control(seed, nstlim=60000, ntpr=50, ntwr=60000, icfe=1,
                                         clambda=f"{own:.5f}"))
        write(tmp_path / "groups", "".join(
            f"-O -i mdin -p {name}.parm7 -c soft.rst7 -o {name}/{own:.3f}.out -r {name}.end\n"
            for name in ("soft", "stiff")))
        for name in "soft", "stiff":
            (tmp_path / name).mkdir(exist_ok=True)
        run(tmp_path, PROGRAMS / "mpirun", "-n", 2, "sander.MPI", "-ng", 2, "-groupfile", "groups")
    exact = free_energy(lambda r: 20 * (r - LENGTH)**2) - free_energy(lambda r: 5 * (r - LENGTH)**2)
    result = analyze(tmp_path / "soft")
    assert_exact("TI", result, exact, 0.03)
    assert (result["from"], result["to"]) == ({"lambda": 0}, {"lambda": 1})


def test_steered_pulls(tmp_path):
    def energy(handle):
        return lambda r: 5 * (r - LENGTH)**2 + 20 / 2 * (r - handle)**2
    lengths, rng = np.linspace(1, 6, 5001), np.random.default_rng(1)
    for way, path in ("forward", (3, 4)), ("reverse", (4, 3)):
        weights = lengths**2 * np.exp(-energy(path[0])(lengths) / KCAL)
        for seed, length in enumerate(rng.choice(lengths, PULLS, p=weights / weights.sum())):
            folder = tmp_path / way / str(seed)
            build(folder, "dimer", 5, length)
            write(folder / "cv.in", "&colvar cv_type='DISTANCE', cv_ni=2, cv_i=1,2, npath=2, "
                  f"path={path[0]},{path[1]}, path_mode='LINES', nharm=1, harm=20\n/\n")
            write(folder / "mdin", control(seed + 100 * path[0], nstlim=5000, ntpr=5000, infe=1) +
                  "&smd output_file='smd.txt', output_freq=500, cv_file='cv.in'\n/\n")
            run(folder, PROGRAMS / "sander", "-O", "-p", "dimer.parm7", "-c", "dimer.rst7")
    result = analyze(tmp_path, temperature=300)
    assert_exact("pulls", result, free_energy(energy(4)) - free_energy(energy(3)), 0.2)
    assert "unfinished_switch" not in warning_codes(result)
