/* Every kind of node. Each is a `const NodeType NAME_node` in a file under nodes/, where the build
 * finds it (list_nodes.sh). They are in the order of their names. */
#pragma once

#include "terrain/node.h"

enum { MAX_NODE_TYPES = 32 };
extern const NodeType *const NODE_TYPES[];
extern const size_t NODE_TYPE_COUNT;

extern const NodeType constant_node;
