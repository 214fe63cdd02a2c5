#include "checkers/models/table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "checkers/base/text.hpp"
#include "checkers/models/append_map.hpp"
#include "checkers/models/collections.hpp"
#include "checkers/models/counter.hpp"
#include "checkers/models/guarded_models.hpp"
#include "checkers/models/mutex.hpp"
#include "checkers/models/versioned_map.hpp"

namespace hindsight {
namespace {

constexpr auto model_table = std::to_array<const Model*>({
    &models::set,
    &models::map,
    &models::versioned_map,
    &models::cas_register,
    &models::append_map,
    &models::counter,
    &models::mutex,
    &models::queue,
    &models::stack,
    &models::priority_queue,
    &models::max_priority_queue,
    &models::work_deque,
});

}  // namespace

std::span<const Model* const> all_models() {
  return model_table;
}

std::string model_names(bool for_structures) {
  std::vector<std::string> names;
  for (const Model* model : model_table) {
    if (!for_structures || !model->closing_reads.empty()) names.emplace_back(model->name);
  }
  return joined_with_or(names);
}

std::string describe(const Model& model) {
  std::vector<std::string> names;
  for (const Signature& operation : model.operations) names.emplace_back(operation.name);
  return fmt::format("{}{}: {}", model.description,
                     model.closing_reads.empty() ? ", in recorded histories only" : "",
                     joined(names, ", "));
}

const Model* parse_history_model(std::string_view name) {
  std::string wanted = lower_case(name);
  std::replace(wanted.begin(), wanted.end(), '_', '-');
  std::vector<std::string> names;
  for (const Model* model : model_table) {
    if (model->name == wanted || (!wanted.empty() && model->synonym == wanted)) return model;
    names.emplace_back(model->name);
  }
  throw InputError(unknown_name("model", name, names));
}

const Model* parse_structure_model(std::string_view name) {
  const Model* model = parse_history_model(name);
  if (!model->closing_reads.empty()) return model;
  throw InputError(fmt::format("the {} model is for recorded histories; a structure is a {}",
                               model->name, model_names(/*for_structures=*/true)));
}

const Signature* find_operation(std::string_view name) {
  for (const Signature& operation : structure_operations) {
    if (operation.is_called(name)) return &operation;
  }
  for (const Model* model : model_table) {
    if (const Signature* operation = model->find(name)) return operation;
  }
  return nullptr;
}

const Signature& parse_operation(std::string_view name) {
  if (const Signature* operation = find_operation(name)) return *operation;
  std::vector<std::string> names;
  for (const Model* model : model_table) {
    for (const Signature& operation : model->operations) {
      if (std::ranges::find(names, operation.name) == names.end())
        names.emplace_back(operation.name);
    }
  }
  throw InputError(unknown_name("operation", name, names));
}

}  // namespace hindsight
