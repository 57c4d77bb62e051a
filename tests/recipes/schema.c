/* Prints the JSON Schema of recipes, made from the tables that the parser reads. */
#include "terrain/node_types.h"
#include "terrain/world.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool ok, const char *what) {
    if (!ok) {
        fprintf(stderr, "schema: %s\n", what);
        exit(EXIT_FAILURE);
    }
}

static void set(json_t *object, const char *name, json_t *value) {
    require(json_object_set_new(object, name, value) == 0, name);
}

static json_t *number(double value) {
    bool whole = value == floor(value) && fabs(value) <= 0x1p53;
    return whole ? json_integer((json_int_t)value) : json_real(value);
}

static json_t *numbers(const double *values, size_t count) {
    json_t *array = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(array, number(values[i]));
    return array;
}

static json_t *reference(const char *name) {
    return json_pack("{ss+}", "$ref", "#/definitions/", name);
}

static json_t *with_limits(json_t *schema, const Key *key) {
    set(schema, "minimum", number(key->low));
    set(schema, "maximum", number(key->high));
    return schema;
}

static void set_entries(json_t *schema, json_t *entry, size_t fewest, size_t most) {
    set(schema, "items", entry);
    set(schema, "minItems", number((double)fewest));
    set(schema, "maxItems", number((double)most));
}

static json_t *joined(json_t *schema, const char *more) {
    if (more)
        require(json_object_update_new(schema, json_loads(more, 0, NULL)) == 0, more);
    return schema;
}

static json_t *key_schema(const Key *key);

/* `properties` has those that the table leaves out. */
static void set_keys(json_t *schema, const Key *keys, json_t *properties) {
    json_t *required = json_array();
    for (const Key *key = keys; key && key->name; key++) {
        require(key->description, key->name);
        set(properties, key->name, key_schema(key));
        if (key->required)
            json_array_append_new(required, json_string(key->name));
    }
    set(schema, "type", json_string("object"));
    if (json_array_size(required))
        json_object_set(schema, "required", required);
    json_decref(required);
    set(schema, "additionalProperties", json_false());
    set(schema, "properties", properties);
}

/* The short form is a value of the key that it stands for. */
static void allow_shorthand(json_t *schema, const char *name) {
    json_t *lone = json_object_get(json_object_get(schema, "properties"), name);
    set(schema, "type", json_pack("[sO]", "object", json_object_get(lone, "type")));
    json_object_set(schema, "minimum", json_object_get(lone, "minimum"));
    json_object_set(schema, "maximum", json_object_get(lone, "maximum"));
}

static void set_shape(json_t *schema, const Key *key) {
    static const char *const TYPES[KEY_OTHER + 1] = {
        [KEY_NUMBER] = "number", [KEY_INTEGER] = "integer", [KEY_BOOLEAN] = "boolean",
        [KEY_TEXT] = "string",   [KEY_NUMBERS] = "array",   [KEY_ARRAY] = "array",
    };
    if (TYPES[key->kind])
        set(schema, "type", json_string(TYPES[key->kind]));
    switch (key->kind) {
    case KEY_NUMBER:
    case KEY_INTEGER:
        with_limits(schema, key);
        break;
    case KEY_CHOICE:
        set(schema, "enum", json_array());
        for (const char *const *choice = key->choices; *choice; choice++)
            json_array_append_new(json_object_get(schema, "enum"), json_string(*choice));
        break;
    case KEY_TEXT:
        set(schema, "maxLength", number(key->high));
        break;
    case KEY_SPAN:
        set(schema, "type", json_pack("[ss]", "number", "array"));
        set_entries(with_limits(schema, key), with_limits(json_pack("{ss}", "type", "number"), key),
                    2, 2);
        break;
    case KEY_NUMBERS:
        set_entries(schema, with_limits(json_pack("{ss}", "type", "number"), key), key->most,
                    key->most);
        break;
    case KEY_OBJECT:
        set_keys(schema, key->keys, json_object());
        if (key->shorthand)
            allow_shorthand(schema, key->shorthand);
        break;
    case KEY_ARRAY:
        set_entries(schema, key_schema(key->entry), key->fewest, key->most);
        break;
    default:
        break;
    }
}

/* NULL where there is none. */
static json_t *default_of(const Key *key) {
    if (key->fallbacks)
        return numbers(key->fallbacks, key->kind == KEY_SPAN ? 2 : key->most);
    if (key->required || isnan(key->fallback))
        return NULL;
    if (key->kind == KEY_BOOLEAN)
        return json_boolean(key->fallback != 0);
    if (key->kind == KEY_CHOICE)
        return json_string(key->choices[(int)key->fallback]);
    bool is_number = key->kind == KEY_NUMBER || key->kind == KEY_INTEGER || key->kind == KEY_SPAN;
    return is_number ? number(key->fallback) : NULL;
}

static json_t *key_schema(const Key *key) {
    json_t *schema = key->kind == KEY_NODE ? reference("node") : json_object();
    if (key->description)
        set(schema, "description",
            json_pack("s+", key->description,
                      key->kind == KEY_SPAN ? " A number, or [low, high]." : ""));
    set_shape(schema, key);
    json_t *fallback = key->name ? default_of(key) : NULL;
    if (fallback)
        set(schema, "default", fallback);
    return joined(schema, key->schema);
}

static json_t *definitions(void) {
    json_t *names = json_array(), *cases = json_array();
    json_t *all =
        json_pack("{s{ss s[ss] so so s[s] s{s{so}} so} s{ss s[ss] si sI}}", "node", "description",
                  "A number, or an object with a type.", "type", "number", "object", "minimum",
                  number(-MAX_MAGNITUDE), "maximum", number(MAX_MAGNITUDE), "required", "type",
                  "properties", "type", "enum", names, "allOf", cases, "salt", "description",
                  "Fixes the node's noise wherever it is moved in the tree.", "type", "integer",
                  "string", "minimum", 0, "maximum", (json_int_t)MAX_EXACT_INTEGER);
    for (size_t i = 0; i < NODE_TYPE_COUNT; i++) {
        const NodeType *type = NODE_TYPES[i];
        json_array_append_new(names, json_string(type->name));
        json_array_append_new(cases, json_pack("{s{ss s[s] s{s{ss}}} so}", "if", "type", "object",
                                               "required", "type", "properties", "type", "const",
                                               type->name, "then", reference(type->name)));
        json_t *schema = json_pack("{ss*}", "description", type->description);
        set_keys(schema, type->keys,
                 json_pack("{s{ss} so}", "type", "const", type->name, "salt", reference("salt")));
        set(all, type->name, joined(schema, type->schema));
    }
    return all;
}

static void print_text(const char *text) {
    json_t *string = json_string(text);
    json_dumpf(string, stdout, JSON_ENCODE_ANY);
    json_decref(string);
}

/* An object with no table of keys in it is printed on one line, so that each key has its own. */
static void print(json_t *value, int indent) {
    Buffer line = {0};
    json_write_exact(&line, value);
    require(!line.failed, "out of memory");
    bool is_long = json_is_object(value) && (strstr((char *)line.data, "\"properties\"") ||
                                             indent == 0 || !json_object_get(value, "description"));
    if (!(is_long && line.size > 100) && !(json_is_array(value) && line.size > 1000)) {
        fwrite(line.data, 1, line.size, stdout);
    } else if (json_is_array(value)) {
        for (size_t i = 0; i < json_array_size(value); i++) {
            printf("%s\n%*s", i ? "," : "[", indent + 2, "");
            json_dumpf(json_array_get(value, i), stdout, JSON_COMPACT);
        }
        printf("\n%*s]", indent, "");
    } else {
        const char *before = "{", *name;
        json_t *member;
        json_object_foreach(value, name, member) {
            printf("%s\n%*s", before, indent + 2, "");
            print_text(name);
            printf(": ");
            print(member, indent + 2);
            before = ",";
        }
        printf("\n%*s}", indent, "");
    }
    buffer_free(&line);
}

int main(void) {
    json_t *schema = json_pack(
        "{ss ss ss}", "$schema", "http://json-schema.org/draft-07/schema#", "title",
        "reliefd recipe", "description",
        "A world for reliefd. docs/recipes.md has the limits that a schema cannot state.");
    set_keys(schema, WORLD_KEYS, json_object());
    set(schema, "definitions", definitions());
    print(schema, 0);
    putchar('\n');
    json_decref(schema);
    return EXIT_SUCCESS;
}
