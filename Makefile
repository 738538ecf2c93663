PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed
BUILD := $(BIN)/jupyter-book build . -W -n --keep-going
# The arrays are small, so threads in the linear-algebra library only slow start-up.
export OMP_NUM_THREADS := 1

.PHONY: book test check sweep quick-sweep lint refresh lab course marks exam pdf bench mutate pins clean

book: $(READY)
	$(BUILD)

# mypy and Sphinx use one core each, so the sweep runs beside them, in the time that they leave.
test: $(READY)
	$(MAKE) --no-print-directory --jobs 3 lint book quick-sweep
	$(BIN)/pytest -n 2 --dist worksteal
	$(BIN)/pytest -n 2 --dist loadfile --nbval --nbval-current-env book/*.ipynb

quick-sweep: $(READY)
	nice -n 19 $(BIN)/python -m tools.sweep

# The working loop: a few cases of each test, and nothing that needs a kernel or the built book.
check: lint
	$(BIN)/pytest -n 2 --dist worksteal -q --quick

# `make sweep PAGES=book/eoq.md` moves each input of one lesson.
sweep: $(READY)
	$(BIN)/python -m tools.sweep --wide $(PAGES)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# `make refresh PAGES=book/eoq.md` refreshes one page.
refresh: $(READY)
	$(BIN)/python -m tools.notebooks $(PAGES)

# Opens copies, so that a reader's changes do not touch the book. Delete one to get it afresh.
lab: $(READY)
	$(BIN)/python -m tools.readers notebooks
	$(BIN)/jupyter lab notebooks/index.ipynb

# `make course ROSTER=class.csv SEED="a secret"` writes _course, or the folder OUTPUT.
COURSE = $(BIN)/python -m course $(if $(OUTPUT),--output="$$OUTPUT") $(OPTIONS)
course: $(READY)
	@$(COURSE) $(if $(ROSTER),--roster="$$ROSTER") $(if $(SEED),--seed="$$SEED")

marks: $(READY)
	@test -n "$$ANSWERS" || { echo "name the sheet of answers: make marks ANSWERS=FILE"; exit 1; }
	@$(COURSE) --mark="$$ANSWERS"

# `make exam ON="eoq safety-stock Q12" OPTIONS="--title Midterm --versions 3"`
exam: $(READY)
	@test -n "$$ON" || { echo "name its lessons or questions: make exam ON=\"eoq Q12\""; exit 1; }
	@$(COURSE) $(if $(SEED),--seed="$$SEED") --exam "$$ON"

pdf: $(READY)
	@command -v latexmk >/dev/null && command -v xelatex >/dev/null \
		|| { echo "make pdf needs latexmk and xelatex; see docs/maintaining.md"; exit 1; }
	$(BUILD) --all --builder latex
	$(MAKE) -C _build/latex LATEXMKOPTS="-interaction=nonstopmode -halt-on-error -quiet"

# stockpyl pins a Sphinx that Jupyter Book cannot use, so its needs are listed by hand.
bench: $(READY)
	$(BIN)/python -m pip install --quiet --no-deps -r benchmarks/requirements.txt
	$(BIN)/python benchmarks/solver.py
	$(BIN)/python benchmarks/exact.py
	$(BIN)/python benchmarks/model.py
	$(BIN)/python benchmarks/dynamic.py
	$(BIN)/python benchmarks/simulator.py
	$(BIN)/python benchmarks/lost_sales.py
	$(BIN)/python benchmarks/lost_sales_cost.py
	$(BIN)/python benchmarks/whole_lots.py
	$(BIN)/python benchmarks/million_rows.py
	$(BIN)/python benchmarks/sales.py

# `make mutate PAGES=book/eoq.md` changes only that page's derivations.
mutate: $(READY)
	$(BIN)/python -m tools.mutate $(PAGES)

pins:
	uv pip compile pyproject.toml --all-extras --group book --group test --universal \
		--python-version 3.11 --no-annotate --custom-compile-command "make pins" -o requirements.txt

clean:
	rm -rf _build

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Python 3.11 or later is needed; try make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation -e .
	touch $@
