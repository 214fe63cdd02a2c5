#include "harness/controlled/memory_model/memory_model.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>
#include <string>

#include "harness/controlled/memory_model/sequential_consistency.hpp"
#include "harness/controlled/memory_model/weak_memory.hpp"

namespace hindsight {
namespace {

template <class Model>
std::unique_ptr<MemoryModel> make_model(const MemoryContext& context) {
  return std::make_unique<Model>(context);
}

constexpr std::array memory_model_kinds{
    MemoryModelKind{"sequential", true, make_model<SequentialConsistency>},
    MemoryModelKind{"weak", false, make_model<WeakMemory>},
};

}  // namespace

const MemoryModelKind& memory_model_named(std::string_view name) {
  const auto* kind = std::ranges::find(memory_model_kinds, name, &MemoryModelKind::name);
  if (kind == memory_model_kinds.end())
    throw std::invalid_argument("there is no memory model named " + std::string(name));
  return *kind;
}

}  // namespace hindsight
