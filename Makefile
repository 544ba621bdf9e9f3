PYTHON ?= python3
UV := .tools/bin/uv
BIN := .venv/bin
# Not `uv run`, which picks one numba for all platforms, and so the old one of Intel Macs.
INSTALL := $(UV) pip install --quiet --python .venv --editable .
PYTEST := pytest -q -n logical --maxprocesses 4 --dist loadgroup

# Without cached bytecode, every process that is started compiles numba and ortools anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-lowest soak mutants benchmark

demo: .venv
	$(INSTALL)
	$(BIN)/makespan crosscheck examples/workshop.json

test: .venv
	$(INSTALL) --group dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict -p makespan
	$(BIN)/$(PYTEST)

# The oldest release of each direct dependency that pyproject.toml allows, in an environment apart.
test-lowest: $(UV)
	$(UV) venv --quiet --clear --python .tools/bin/python .tools/lowest
	$(UV) pip install --quiet --python .tools/lowest --resolution lowest-direct --group dev .
	.tools/lowest/bin/$(PYTEST) $(ARGS)

soak: .venv
	$(INSTALL) --group dev
	$(BIN)/python -m tests.soak $(ARGS)

mutants: .venv
	$(INSTALL) --group dev --group mutation
	$(BIN)/python -m tests.mutation $(ARGS)

benchmark: .venv
	$(INSTALL) --group benchmark
	$(BIN)/python -m benchmarks $(ARGS)

.venv: | $(UV)
	$(UV) venv --quiet --python .tools/bin/python $@

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet uv
