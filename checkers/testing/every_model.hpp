// The models by name, for tests.
#pragma once

#include <vector>

#include "checkers/models/append_map.hpp"
#include "checkers/models/collections.hpp"
#include "checkers/models/counter.hpp"
#include "checkers/models/guarded_models.hpp"
#include "checkers/models/mutex.hpp"
#include "checkers/models/table.hpp"
#include "checkers/models/versioned_map.hpp"

namespace hindsight::testing {

/// Those that `random_history` can make a history of. Collections have generators of their own.
inline std::vector<const Model*> store_models() {
  std::vector<const Model*> models(all_models().begin(), all_models().end());
  std::erase_if(models, [](const Model* model) { return model->is_collection(); });
  return models;
}

}  // namespace hindsight::testing
