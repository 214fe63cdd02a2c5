// The table of memory models. Each controlled round follows one, which says what a load may read.
#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>
#include <string_view>

namespace hindsight {

/// The plainest comes first.
enum class MemoryModel : std::uint8_t {
  sequential,
  x86_64,
  armv8,
  armv8_ldapr,  ///< An acquire load is LDAPR, which does not wait for the thread's release stores.
  /// That, less two things that C++20 does not promise: no dependency orders a load after an atomic
  /// one, and no read-modify-write is a barrier.
  cxx20_reordering,
  cxx20,
};

struct MemoryModelKind {
  MemoryModel model;
  std::string_view name;     ///< In a stored schedule.
  std::string_view machine;  ///< For `--machine`. Empty if it is no real machine's.
  std::string_view title;
  std::uint32_t share;  ///< Its parts of the rounds, among the models that a run asks for.
};

/// In the order of MemoryModel.
inline constexpr std::array memory_model_kinds{
    MemoryModelKind{MemoryModel::sequential, "sequential", "sequential", "sequential consistency",
                    3},
    MemoryModelKind{MemoryModel::x86_64, "x86-64", "x86-64", "x86-64", 1},
    MemoryModelKind{MemoryModel::armv8, "armv8", "armv8", "ARMv8", 1},
    MemoryModelKind{MemoryModel::armv8_ldapr, "armv8-ldapr", "armv8", "ARMv8", 1},
    MemoryModelKind{MemoryModel::cxx20_reordering, "c++20-reordering", "", "C++20", 1},
    MemoryModelKind{MemoryModel::cxx20, "c++20", "", "C++20", 4},
};

constexpr const MemoryModelKind& kind_of(MemoryModel model) {
  return memory_model_kinds.at(static_cast<std::size_t>(model));
}

/// A set of them.
struct MemoryModels {
  std::uint8_t bits = 0;

  constexpr MemoryModels() = default;
  constexpr MemoryModels(std::initializer_list<MemoryModel> models) {
    for (const MemoryModel model : models) add(model);
  }

  /// Empty if that is no machine's name.
  static constexpr MemoryModels of_machine(std::string_view machine) {
    MemoryModels models;
    for (const MemoryModelKind& kind : memory_model_kinds) {
      if (kind.machine == machine && !machine.empty()) models.add(kind.model);
    }
    return models;
  }

  /// Those that are plainer than any of the model's machine, or than C++20's.
  static constexpr MemoryModels plainer_than(MemoryModel model) {
    MemoryModels models;
    for (const MemoryModelKind& kind : memory_model_kinds) {
      if (kind.machine == kind_of(model).machine) break;
      models.add(kind.model);
    }
    return models;
  }

  constexpr void add(MemoryModel model) { bits |= 1U << static_cast<unsigned>(model); }
  [[nodiscard]] constexpr bool has(MemoryModel model) const {
    return (bits >> static_cast<unsigned>(model) & 1U) != 0;
  }
  [[nodiscard]] constexpr bool empty() const { return bits == 0; }
  [[nodiscard]] constexpr MemoryModels operator|(MemoryModels other) const {
    other.bits |= bits;
    return other;
  }
  [[nodiscard]] constexpr MemoryModels operator&(MemoryModels other) const {
    other.bits &= bits;
    return other;
  }
  [[nodiscard]] constexpr MemoryModels without(MemoryModels other) const {
    other.bits = bits & ~other.bits;
    return other;
  }
  bool operator==(const MemoryModels&) const = default;
};

namespace memory_models {
inline constexpr MemoryModels sequential{MemoryModel::sequential};
inline constexpr MemoryModels x86_64{MemoryModel::x86_64};
inline constexpr MemoryModels armv8 = MemoryModels::of_machine("armv8");
inline constexpr MemoryModels machines = sequential | x86_64 | armv8;
inline constexpr MemoryModels only_cxx20{MemoryModel::cxx20_reordering, MemoryModel::cxx20};
inline constexpr MemoryModels weak = x86_64 | armv8 | only_cxx20;
/// Those that reorder ordinary and volatile accesses more than x86-64 does.
inline constexpr MemoryModels like_arm = armv8 | MemoryModels{MemoryModel::cxx20_reordering};
}  // namespace memory_models

}  // namespace hindsight
