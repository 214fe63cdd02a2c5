// The models by name, for tests.
#pragma once

#include "checkers/models/append_map.hpp"
#include "checkers/models/counter.hpp"
#include "checkers/models/guarded_models.hpp"
#include "checkers/models/mutex.hpp"
#include "checkers/models/table.hpp"
#include "checkers/models/versioned_map.hpp"
