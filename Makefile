VENV ?= .venv
BIN = $(VENV)/bin
# A second environment, with each library at the lowest version that setup.cfg allows.
LOWEST = $(VENV)/lowest
# Exceptions to that, each as NAME==VERSION.
NOT_LOWEST ?=
# A third, with the newest Python that conda-forge has, and the libraries that pip picks for it.
NEWEST = $(VENV)/newest

.PHONY: demo test test-interpreted test-lowest test-newest lint install install-lowest

demo: install
	@scripts/install-debian apertium apertium-eng-spa || echo "Apertium could not be installed."
	@$(BIN)/lexsel demo

# Without Apertium the tests that need it are skipped, each with its reason; in CI they fail.
test: install
	@scripts/install-debian $(TEST_PACKAGES) || echo "Apertium could not be installed."
	@$(MAKE) --no-print-directory $(VENV)/dev.installed
	$(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

# The stage's tests again, on a copy of the package that has no compiled modules.
test-interpreted: $(VENV)/dev.installed
	scripts/copy-uncompiled build/uncompiled
	PYTHONPATH=$(abspath build/uncompiled) $(BIN)/pytest --numprocesses 2 $(STAGE_TESTS)

# Bytecode is written on first use, as compiling all of torch would take longer than the tests.
test-lowest: install-lowest
	$(LOWEST)/bin/pip install --quiet --editable .
	PYTHONDONTWRITEBYTECODE= $(LOWEST)/bin/pytest --numprocesses 2 $(LOWEST_TESTS)

# Compiling without optimisation takes a fraction of the time.
test-newest: $(NEWEST)/bin/pip
	CFLAGS=-O0 $(NEWEST)/bin/pip install --quiet --no-compile --editable . $(TEST_TOOLS)
	$(NEWEST)/bin/lexsel --version | grep compiled
	PYTHONDONTWRITEBYTECODE= $(NEWEST)/bin/pytest --numprocesses 2 $(NEWEST_TESTS)

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

install: $(VENV)/lexsel.installed

install-lowest: $(LOWEST)/lowest.installed

TEST_PACKAGES = apertium apertium-dev apertium-lex-tools apertium-lex-tools-dev lttoolbox-dev apertium-eng-spa apertium-eng-cat \
	apertium-nno-nob apertium-en-gl apertium-es-pt cg3 hunspell hunspell-en-gb hunspell-en-us \
	wordnet-base sword-text-web sword-text-sparv libsword-utils \
	chromium chromium-driver git zip unzip

TEST_TOOLS = hypothesis openpyxl pytest pytest-xdist

STAGE_TESTS = tests/stream tests/stage tests/model tests/test_limits.py --ignore tests/stage/encoder

# Between them, these train every kind of model, select with it, and call every library.
# Three slow tests that call no further one are left out.
LOWEST_TESTS = tests/examples/alignment tests/examples/all_words tests/training/fitting tests/stage/scorers tests/test_compatibility.py \
	tests/commands/test_commands.py tests/readers/corpora tests/readers/tables tests/evaluation/test_end_to_end.py \
	--deselect tests/readers/corpora/test_saved_forms.py::test_models_from_bitext \
	--deselect tests/readers/corpora/test_saved_forms.py::test_the_c_locale \
	--deselect tests/readers/corpora/test_bibles.py::test_debians_bibles \
	tests/morphology/test_morphology_engine.py tests/stage/encoder/test_architectures.py \
	tests/jobs/test_cluster.py::test_faults_of_the_cluster_get_a_message

# Any warning fails a test, so these also find what the newest versions deprecate.
NEWEST_TESTS = tests/examples/alignment tests/training/fitting tests/stage/scorers tests/files tests/model tests/readers/tables \
	tests/edits/test_offers.py tests/evaluation/test_significance.py

$(BIN)/pip:
	@python3 -c 'import ensurepip' 2>/dev/null || scripts/install-debian python3 python3-venv
	python3 -m venv $(VENV)

# Python prefers a compiled module to its source, so an edit to one takes a new build.
PXD_FILES := $(shell find lexsel_rbmt -name '*.pxd')
$(VENV)/lexsel.installed: setup.cfg setup.py $(PXD_FILES) $(PXD_FILES:.pxd=.py) | $(BIN)/pip
	@scripts/install-compiler $(BIN)/python || echo "With no C compiler, lexsel will be slower."
	@echo "Installing lexsel. Compiling it takes about a minute."
	$(BIN)/pip install --quiet --editable .
	@$(BIN)/python -m compileall -q lexsel_rbmt
	@touch $@

$(VENV)/dev.installed: $(VENV)/lexsel.installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@

$(LOWEST)/lowest.installed: setup.cfg scripts/lowest-versions | $(BIN)/pip
	python3 -m venv --clear $(LOWEST)
	scripts/lowest-versions $(NOT_LOWEST) >$(LOWEST)/pins.txt
	$(LOWEST)/bin/pip install --quiet --no-compile --requirement $(LOWEST)/pins.txt \
		$(TEST_TOOLS)
	@touch $@

$(NEWEST)/bin/pip: | $(BIN)/pip
	micromamba create --quiet --yes --prefix $(abspath $(NEWEST)) --channel conda-forge python pip
