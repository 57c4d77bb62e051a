# make lint-c    clang-format and clang-tidy on all C, and ShellCheck on all scripts

LINT_PACKAGES := git:git clang-format:clang-format clang-tidy:clang-tidy shellcheck:shellcheck
CI_PACKAGES += $(LINT_PACKAGES)
CI_TARGETS += lint-c

LIST_FILES := git ls-files --cached --others --exclude-standard --
TIDY_TARGETS := $(addprefix tidy/,$(call sources_in,src tests))

.PHONY: lint-c lint-packages lint-format lint-scripts $(TIDY_TARGETS)
lint-c: lint-format lint-scripts $(TIDY_TARGETS)

lint-packages:
	@$(INSTALL_PACKAGES) $(BUILD_PACKAGES) check $(LINT_PACKAGES)

lint-format: lint-packages
	$(LIST_FILES) '*.c' '*.h' | xargs clang-format --dry-run --Werror

lint-scripts: lint-packages
	$(LIST_FILES) | xargs grep -lE '^#!(/usr)?/bin/(env )?(ba)?sh' | xargs shellcheck -x

$(TIDY_TARGETS): tidy/%: lint-packages
	@.ci/tidy $*
