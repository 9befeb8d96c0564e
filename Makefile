PYTHON ?= python3
KERNELS ?= main
BIN := .venv/bin
# Packages are installed uncompiled, so without this every process would compile them again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: learning demo test lint floors merit kernels sanitizers ros2 videos benchmarks

demo: .venv/installed
	$(BIN)/swarmgrn demo

test: .venv/installed-dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

floors:
	$(PYTHON) .ci/floors.py

merit: .venv/installed-dev
	SWARMGRN_MERIT=all $(BIN)/python -m pytest tests/sim/test_merit.py

kernels: .venv/installed-dev
	SWARMGRN_KERNELS=$(KERNELS) $(BIN)/python -m pytest tests/sim/test_gpu.py

sanitizers: .venv/installed-dev
	SWARMGRN_SANITIZERS=1 $(BIN)/python -m pytest tests/swarmgrn/exports -k no_bad_access

# These libraries need PyTorch, so they get an environment of their own.
learning: .venv-learning/installed
	.venv-learning/bin/python -m pytest tests/swarmgrn/learning/test_stable_baselines.py \
		tests/swarmgrn/learning/test_wrappers.py

.venv-learning/installed: pyproject.toml
	$(PYTHON) -m venv .venv-learning
	.venv-learning/bin/python -m pip install --quiet --no-compile --disable-pip-version-check \
		-e '.[rl]' pytest hypothesis torch==2.13.0 stable-baselines3 supersuit torchrl
	touch $@

ros2: .venv/installed-dev .venv-ros2/installed
	SWARMGRN_ROS_PYTHON="$(CURDIR)/.venv-ros2/bin/python" tests/ros2/isolated $(BIN)/python -m pytest -s tests/ros2

videos: .venv/installed
	$(BIN)/python videos/remake.py

benchmarks: .venv/installed-dev
	$(BIN)/python -m benchmarks

$(BIN)/python:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "swarmgrn needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check -e .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check -e '.[dev]'
	touch $@ .venv/installed

.venv-ros2/installed: tests/ros2/requirements.txt
	$(PYTHON) -m venv --clear .venv-ros2
	.venv-ros2/bin/python -m pip install --quiet --no-compile --disable-pip-version-check -r $<
	touch $@
