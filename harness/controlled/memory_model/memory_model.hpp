// What an atomic operation reads, and how it orders threads.
#pragma once

#include <memory>
#include <string_view>

#include "harness/controlled/memory_model/thread_order.hpp"
#include "harness/controlled/memory_model/word_filter.hpp"
#include "harness/controlled/process/memory_access.hpp"
#include "harness/controlled/scheduler/dispatcher.hpp"

namespace hindsight {

/// Each buffer has the object's size, and is null where the operation has no such thing.
struct AtomicOperands {
  void* found = nullptr;           ///< Takes what a load or a failed cas reads.
  const void* expected = nullptr;  ///< By a cas. It may be the same buffer as `found`.
  const void* stored = nullptr;    ///< By a store.
  bool is_weak_cas = false;
};

/// Real memory always holds each object's newest store. Each member is called uncontrolled, by the
/// running task, and unless it says otherwise only while several threads exist.
class MemoryModel {
 public:
  virtual ~MemoryModel() = default;

  // After the operation.

  /// A load, or the reading half of a read-modify-write.
  virtual void load(TaskId task, const MemoryAccess& access) = 0;
  virtual void store(TaskId task, const MemoryAccess& access) = 0;
  /// The writing half of a read-modify-write.
  virtual void update(TaskId task, const MemoryAccess& access) = 0;
  /// `order` is a std::memory_order.
  virtual void fence(TaskId task, unsigned order) = 0;

  // The rest are called only for a model that does not always read the newest store.

  /// Before an atomic step, even on the only thread. True if the model has done it in place of real
  /// memory, and filled in `found`. A cas has then failed. `load` or `store` follows either way.
  virtual bool divert(TaskId /*task*/, const MemoryAccess& /*access*/,
                      const AtomicOperands& /*operands*/) {
    return false;
  }
  /// An ordinary or volatile access, an allocation or a free.
  virtual void other_access(TaskId /*task*/, const MemoryAccess& /*access*/) {}
  /// If there is one, the model need not be told of an ordinary read of any other word.
  [[nodiscard]] virtual const WordFilter* words_of_interest() const { return nullptr; }
  /// As in ThreadOrder. The first `start_thread` comes while there is one thread.
  virtual void start_thread(TaskId /*parent*/, TaskId /*child*/) {}
  virtual void join_thread(TaskId /*task*/, TaskId /*ended*/) {}
  virtual void acquire(TaskId /*task*/, const volatile void* /*object*/) {}
  virtual void release(TaskId /*task*/, const volatile void* /*object*/) {}
  /// A call or a return that the history records.
  virtual void note_call(TaskId /*task*/) {}
  virtual void note_return(TaskId /*task*/) {}
  /// Every thread will see every store so far. It may be called at any time.
  virtual void settle() {}
  /// At the start of a round, and whenever all threads but one have been joined.
  virtual void reset() {}
};

/// What a model is built from. All of it outlives the model.
struct MemoryContext {
  ThreadOrder& order;
  Dispatcher& dispatcher;
  SharedRecord& shared;
  bool has_detectors = false;  ///< If not, nothing reads the relation of `order`.
};

struct MemoryModelKind {
  std::string_view name;
  /// If so, a round with no detector that needs the order of threads can do without the model.
  bool always_reads_newest;
  std::unique_ptr<MemoryModel> (*make)(const MemoryContext& context);
};

/// Throws std::invalid_argument for a name that is not in the table.
const MemoryModelKind& memory_model_named(std::string_view name);

}  // namespace hindsight
