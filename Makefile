PYTHON ?= python3
UV := .tools/bin/uv
RUN := $(UV) run --quiet --python .tools/bin/python

# Without cached bytecode, every process that is started compiles numba and ortools anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-lowest soak mutants benchmark

demo: $(UV)
	$(RUN) makespan crosscheck examples/workshop.json

test: $(UV)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy --strict -p makespan
	$(RUN) pytest -q -n logical --maxprocesses 4 --dist loadgroup

# The oldest release of each direct dependency that pyproject.toml allows, in an environment apart.
test-lowest: $(UV)
	$(UV) venv --quiet --clear --python .tools/bin/python .tools/lowest
	$(UV) pip install --quiet --python .tools/lowest --resolution lowest-direct --group dev .
	.tools/lowest/bin/pytest -q -n logical --maxprocesses 4 --dist loadgroup $(ARGS)

soak: $(UV)
	$(RUN) python -m tests.soak $(ARGS)

mutants: $(UV)
	$(RUN) --group mutation python -m tests.mutation $(ARGS)

benchmark: $(UV)
	$(RUN) --group benchmark python -m benchmarks $(ARGS)

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet uv
