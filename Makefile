VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test lint install

demo: install
	@scripts/install-debian apertium apertium-eng-spa || echo "Apertium could not be installed."
	@$(BIN)/lexsel demo

# Without Apertium the tests that need it are skipped, each with its reason; in CI they fail.
test: install
	@scripts/install-debian $(TEST_PACKAGES) || echo "Apertium could not be installed."
	@$(MAKE) --no-print-directory $(VENV)/dev.installed
	$(BIN)/pytest --numprocesses 2 --dist loadfile

lint: $(VENV)/dev.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

install: $(VENV)/lexsel.installed

TEST_PACKAGES = apertium apertium-dev apertium-lex-tools apertium-lex-tools-dev lttoolbox-dev apertium-eng-spa apertium-eng-cat \
	apertium-nno-nob apertium-en-gl cg3 wordnet-base sword-text-web sword-text-sparv libsword-utils \
	chromium chromium-driver git zip unzip

$(BIN)/pip:
	@python3 -c 'import ensurepip' 2>/dev/null || scripts/install-debian python3 python3-venv
	python3 -m venv $(VENV)

$(VENV)/lexsel.installed: setup.cfg | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@$(BIN)/python -m compileall -q lexsel_rbmt
	@touch $@

$(VENV)/dev.installed: $(VENV)/lexsel.installed
	$(BIN)/pip install --quiet --editable '.[dev]'
	@touch $@
