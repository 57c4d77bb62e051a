#pragma once

#include "ground/surface.h"
#include "layers/scene.h"
