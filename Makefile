# Each target makes the virtual environment that it needs.
PYTHON ?= python3
export OMP_NUM_THREADS = 1
export OPENBLAS_NUM_THREADS = 1

.PHONY: demo docs test lint proofs bench mutation clean

demo: .venv/demo/ready
	.venv/demo/bin/exactctrl analyze examples/models/deadbeat_two_inputs.toml
	.venv/demo/bin/exactctrl realize examples/models/dual_model_plant.toml
	.venv/demo/bin/exactctrl diophantine "s(s-1)" "s+2" "(s+1)^3"
	.venv/demo/bin/exactctrl track examples/models/inverse_response.json step --certificate .venv/demo/optimum.json
	.venv/demo/bin/exactctrl verify .venv/demo/optimum.json

docs: .venv/docs/ready
	.venv/docs/bin/python -m manual

test: .venv/dev/ready
	.venv/dev/bin/python -m pytest -q -n auto

lint: .venv/dev/ready
	.venv/dev/bin/ruff check .
	.venv/dev/bin/ruff format --check .
	.venv/dev/bin/mypy --strict exactctrl
	.venv/dev/bin/lint-imports

proofs: .venv/dev/ready
	.venv/dev/bin/python proofs/run.py

bench: .venv/bench/ready
	.venv/bench/bin/python -m benchmarks.run
	.venv/bench/bin/python -m benchmarks.growth
	.venv/bench/bin/python -m benchmarks.designs

mutation: .venv/dev/ready
	.venv/dev/bin/python -m benchmarks.mutation

clean:
	rm -rf .venv build/manual

INSTALL_demo = -e .
INSTALL_docs = -e ".[docs]"
INSTALL_dev = -e ".[dev]"
INSTALL_bench = --only-binary :all: -e ".[bench]"

.venv/%/ready: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "exactctrl needs Python 3.11 or later; try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(@D)
	@echo "Installing into $(@D). This happens once, and takes a minute or two."
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check $(INSTALL_$*)
	touch $@
