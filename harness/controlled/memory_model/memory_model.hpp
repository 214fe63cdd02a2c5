// What an atomic operation reads, and how it orders threads.
#pragma once

#include <memory>
#include <string_view>

#include "harness/controlled/memory_model/thread_order.hpp"
#include "harness/controlled/process/memory_access.hpp"

namespace hindsight {

/// The hook has already done the operation on real memory, which always holds the newest store.
/// Each member is called uncontrolled, and only while several threads exist.
class MemoryModel {
 public:
  virtual ~MemoryModel() = default;

  /// A load, or the reading half of a read-modify-write. `value` has the newest value, and for a
  /// load the model may put an older one there. It is null where the hook cannot take another.
  virtual void load(TaskId task, const MemoryAccess& access, void* value) = 0;
  virtual void store(TaskId task, const MemoryAccess& access) = 0;
  /// The writing half of a read-modify-write.
  virtual void update(TaskId task, const MemoryAccess& access) = 0;
  /// `order` is a std::memory_order.
  virtual void fence(TaskId task, unsigned order) = 0;
};

struct MemoryModelKind {
  std::string_view name;
  /// If so, a round with no detector that needs the order of threads can do without the model.
  bool always_reads_newest;
  std::unique_ptr<MemoryModel> (*make)(ThreadOrder& order);
};

/// Throws std::invalid_argument for a name that is not in the table.
const MemoryModelKind& memory_model_named(std::string_view name);

}  // namespace hindsight
