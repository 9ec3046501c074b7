"""Made-up samples with known answers, and the files in which engines would write them."""

import io
import tarfile
import zipfile

import numpy as np

from support.engine_files import KCAL, KJ, Windows, lines, noise, springs


def gaussian_work(seed, delta_f=3.0, width=1.5, counts=(400, 300), memory=0.0):
    """Both directions, each in its own sign, as the fluctuation theorem wants them."""
    rng = np.random.default_rng(seed)
    return [sign * delta_f + width**2 / 2 + width * noise(rng, count, memory)
            for sign, count in zip((1, -1), counts)]


class Springs(Windows):
    """Windows with F = ln(1 + λ), and single files of them with all digits."""

    def __init__(self, seed, lambdas=(0, 0.25, 0.5, 0.75, 1), count=300, memory=0.0):
        super().__init__(**vars(springs(seed, lambdas, count, memory)))

    def as_whole_path(self):
        """The same windows, with λ in a unit that makes the last one 1."""
        span = self.lambdas[-1]
        self.lambdas = [own / span for own in self.lambdas]
        self.slope = [slope * span for slope in self.slope]
        return self

    def xvg(self, state, *, neighbours=None, temperature=300, extras=True, rows=slice(None),
            start=0):
        listed = [j for j in range(len(self.lambdas))
                  if neighbours is None or abs(j - state) <= neighbours]
        own = f"fep-lambda = {self.lambdas[state]:.4f}"
        legends = [rf"dH/d\xl\f{{}} {own}",
                   *(rf"\xD\f{{}}H \xl\f{{}} to {self.lambdas[j]:.4f}" for j in listed)]
        count = len(self.energy[state])
        columns = [KJ * self.slope[state], *(KJ * self.work(state, j) for j in listed)]
        if extras:
            legends = ["Total Energy (kJ/mol)", *legends, "pV (kJ/mol)"]
            columns = [np.full(count, -5e4), *columns, np.full(count, 0.8)]
        header = ["# made up", "@TYPE xy",
                  rf'@ subtitle "T = {temperature} (K) \xl\f{{}} state {state}: {own}"',
                  *(f'@ s{i} legend "{legend}"' for i, legend in enumerate(legends))]
        return lines(header) + table(start + np.arange(count)[rows],
                                     *(each[rows] for each in columns))

    def fepout(self, state, target, back=None):
        def row(step, kind, work):
            return f"{kind} {step} -5.1 -5.2 4.1 4.2 {KCAL * work!r} 0.1 301.5 0.1"
        title = f"#NEW FEP WINDOW: LAMBDA SET TO {self.lambdas[state]} LAMBDA2 " \
            f"{self.lambdas[target]}"
        rows = [title + ("" if back is None else f" LAMBDA_IDWS {self.lambdas[back]}"),
                *(row(step, "FepEnergy:", 99) for step in range(3)),
                "#STARTING COLLECTION OF ENSEMBLE AVERAGE"]
        for n, work in enumerate(self.work(state, target)):
            rows.append(row(10 + 2 * n, "FepEnergy:", work))
            if back is not None:
                rows.append(row(11 + 2 * n, "FepE_back:", self.work(state, back)[n]))
        return lines(rows)


def table(*columns, delimiter=" "):
    """A shorter column ends in empty cells."""
    texts = [[repr(value) for value in np.asarray(column).tolist()] for column in columns]
    return lines(delimiter.join(text[n] if n < len(text) else "" for text in texts)
                 for n in range(max(map(len, texts))))


def lammps(work, exponential=None):
    exponential = np.exp(-work) if exponential is None else exponential
    return "# Time-averaged data for fix f\n# TimeStep c_f[1] c_f[2]\n" + \
        table(100 * np.arange(len(work)), KCAL * work, exponential)


def pmx(work, folder="run"):
    return lines(f"{folder}/dhdl{n}.xvg {KJ * value!r}" for n, value in enumerate(work.tolist()))


def npz(**arrays):
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    return buffer.getvalue()


def as_bytes(content):
    return content.encode() if isinstance(content, str) else content


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files, packer="", **options):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode=f"w:{packer}", **options) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(as_bytes(content))
            archive.addfile(member, io.BytesIO(as_bytes(content)))
    return buffer.getvalue()
