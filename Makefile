PYTHON ?= python3
UV := .tools/bin/uv
RUN := $(UV) run --quiet --python .tools/bin/python

# Without cached bytecode, every process that is started compiles numba and ortools anew.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test benchmark

demo: $(UV)
	$(RUN) makespan crosscheck examples/workshop.json

test: $(UV)
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy --strict -p makespan
	$(RUN) pytest -q -n logical --maxprocesses 4 --dist loadgroup

benchmark: $(UV)
	$(RUN) --group benchmark python -m benchmarks $(ARGS)

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet uv
