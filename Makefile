PYTHON ?= python3
BIN := .venv/bin
PORT ?= 8080
LOCAL_GALAXY := .venv-galaxy/bin/python scripts/local_galaxy.py --product $(BIN)
HAS_DOTNET := $(BIN)/python -c 'from mscombo_converters.raw import _dotnet; exit(not _dotnet.find_runtime())'

# The libraries are installed without bytecode, so each process would compile them anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-programs lint docs galaxy test-galaxy lint-galaxy

demo: .venv/.installed
	$(BIN)/mscombo demo

# The tests' processes fill the cores, so further workers would only repeat the imports, and
# threads that spin while they wait would take the others' time.
test: .venv/.installed-test
	MSCOMBO_JOBS=1 OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive $(BIN)/pytest \
		--numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder

# It installs asari, MassCube and TidyMS, and reads a Thermo RAW file, for which it needs .NET.
test-programs: .venv/.installed-test
	@$(HAS_DOTNET) || test -d .venv-dotnet/lib/dotnet || \
		micromamba create --quiet --yes --prefix "$(CURDIR)/.venv-dotnet" \
			--override-channels --channel conda-forge dotnet-runtime=8
	$(HAS_DOTNET) || export DOTNET_ROOT="$(CURDIR)/.venv-dotnet/lib/dotnet"; \
		$(BIN)/pytest tests/programs

lint: .venv/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/.installed-docs
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

galaxy: .venv/.installed-tune .venv-galaxy/.installed
	$(LOCAL_GALAXY) serve out/galaxy --port $(PORT)

test-galaxy: .venv/.installed-tune .venv-galaxy/.installed .venv-planemo/.installed
	$(LOCAL_GALAXY) test .venv-planemo/bin/planemo $(ONLY)

lint-galaxy: .venv-planemo/.installed
	.venv-planemo/bin/python scripts/lint_galaxy.py

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable '.[$*]'
	touch $@ .venv/.installed

# Galaxy pins its own NumPy and pydantic, and a certifi release that not every index serves.
# Every job imports Galaxy anew. Bytecode and rarer garbage collection shorten that.
.venv-galaxy/.installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet uv
	echo certifi > $(@D)/overrides.txt
	$(@D)/bin/uv pip install --quiet --python $(@D) --overrides $(@D)/overrides.txt \
		--compile-bytecode galaxy==26.1.2
	cd $(@D)/lib/python*/site-packages && echo 'import gc; gc.set_threshold(500000)' > rare_gc.pth
	touch $@

.venv-planemo/.installed:
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/pip install --quiet --no-compile 'planemo>=0.75.47,<0.76' 'galaxy-tool-util==26.1.*'
	touch $@
