# Compiles the viewer and its libraries into the daemon. Where npm is missing or fails, the daemon gets
# no viewer, and the next make tries again.

NPM ?= npm
VIEWER_SOURCES := $(sort $(wildcard $(addprefix src/viewer/*.,html css js svg txt) \
	$(addprefix src/viewer/,map/*.js panels/*.js)))
VIEWER_MODULES := src/viewer/node_modules/.package-lock.json
OBJECTS += $(BUILD)/embedded/viewer_files.o

$(VIEWER_MODULES): src/viewer/package-lock.json
	@rm -f $@
	@if ! command -v $(NPM) >/dev/null; then \
		echo "npm is missing, so / will be a plain page. Install npm and run make again for the 3D viewer."; \
	elif ! (cd src/viewer && $(NPM) ci --ignore-scripts --no-audit --no-fund --prefer-offline \
			--fetch-retries=0 --fetch-timeout=60000 --loglevel=error >/dev/null); then \
		rm -f $@; \
		echo "npm could not fetch MapLibre, so / will be a plain page. Run make again for the 3D viewer."; \
	fi

$(BUILD)/embedded/viewer_files.c: src/viewer/bundle.sh src/base/embed.sh $(VIEWER_SOURCES) $(VIEWER_MODULES)
	@mkdir -p $(@D)
	@src/viewer/bundle.sh $@ $(VIEWER_SOURCES)

# make lint-js    ESLint on all JavaScript, and TypeScript's checker on the viewer
CI_TARGETS += lint-js
JS_TOOLS := tests/clients/node_modules

.PHONY: lint-js
lint-js: $(VIEWER_MODULES) $(JS_TOOLS)/.package-lock.json
	$(JS_TOOLS)/.bin/eslint --config tests/clients/eslint.config.js --max-warnings 0 src tests
	$(JS_TOOLS)/.bin/tsc --project src/viewer
