#!/bin/sh
# Prints the C source of NODE_TYPES: every node type that the given files define.
set -eu
types=$(sed -n 's/^const NodeType \([a-z0-9_]*_node\) =.*/\1/p' "$@" | LC_ALL=C sort)

echo '#include "terrain/node_types.h"'
for type in $types; do echo "extern const NodeType $type;"; done
echo 'const NodeType *const NODE_TYPES[] = {'
for type in $types; do echo "    &$type,"; done
echo '};'
echo 'const size_t NODE_TYPE_COUNT = COUNT_OF(NODE_TYPES);'
echo '_Static_assert(COUNT_OF(NODE_TYPES) <= MAX_NODE_TYPES, "raise MAX_NODE_TYPES");'
