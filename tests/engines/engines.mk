# `make check-engines` has the real programs write small files, and holds deltaf's reading of them
# to exact answers. Debian's GROMACS is joined by a later one. That one and the other programs come
# from conda-forge, which needs micromamba and about 3 GB.

ENGINES ?= $(BUILD)/engines
CONDA_gromacs = 'gromacs=*=nompi_h*'
CONDA_lammps = 'lammps=*=cpu*nompi*'
CONDA_plumed = plumed
CONDA_coolprop = coolprop
# Only sander.MPI does thermodynamic integration.
CONDA_amber = 'ambertools=*=*openmpi*'

.PHONY: check-engines

RELEASE_CHECKS += check-engines

check-engines: $(foreach name,gromacs lammps plumed amber coolprop,$(ENGINES)/$(name)/installed)
	$(call prepare,test engines)
	DELTAF_ENGINES=$(abspath $(ENGINES)) $(PYTEST) -rP tests/engines

$(ENGINES)/%/installed:
	@command -v micromamba >/dev/null || { echo "check-engines needs micromamba." >&2; exit 1; }
	micromamba create -y -q -p $(abspath $(@D)) --override-channels -c conda-forge $(CONDA_$*)
	@touch $@
