# Each JSON file among the routes is compiled in, as NAME_template.

TEMPLATES := $(basename $(notdir $(wildcard src/http/routes/*.json)))
OBJECTS += $(TEMPLATES:%=$(BUILD)/embedded/%_template.o)

$(TEMPLATES:%=$(BUILD)/embedded/%_template.c): $(BUILD)/embedded/%_template.c: \
		src/http/routes/%.json src/base/embed.sh
	@mkdir -p $(@D)
	src/base/embed.sh $*_template $< >$@
