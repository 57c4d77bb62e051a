# make schema           rewrites conf/recipe.schema.json from the key tables
# make check-recipes    the schema against the tables, the parser and the docs

TEST_PACKAGES += python3-jsonschema
TEST_TARGETS += check-recipes
# Debian's own, which sees Debian's packages.
PYTHON ?= /usr/bin/python3

$(BUILD)/print-schema: $(BUILD)/tests/recipes/schema.o $(TERRAIN_OBJECTS)
	$(LINK) -o $@ $^ $(LIBS)

$(BUILD)/recipe.schema.json: $(BUILD)/print-schema
	$< >$@

.PHONY: schema check-recipes
schema: $(BUILD)/recipe.schema.json
	cp $< conf/recipe.schema.json

check-recipes: $(BUILD)/reliefd $(BUILD)/recipe.schema.json
	@cmp -s $(BUILD)/recipe.schema.json conf/recipe.schema.json || { \
		echo "conf/recipe.schema.json is not what the key tables give. Run 'make schema'."; exit 1; }
	TEST_RELIEFD=$(abspath $<) $(PYTHON) -B -m unittest discover -s tests/recipes
