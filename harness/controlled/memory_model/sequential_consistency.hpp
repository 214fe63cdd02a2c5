// Every load reads the newest store. Memory orders decide only what happens before what.
#pragma once

#include "harness/controlled/memory_model/memory_model.hpp"

namespace hindsight {

class SequentialConsistency final : public MemoryModel {
 public:
  explicit SequentialConsistency(const MemoryContext& context)
      : relation_(context.order.relation()) {}

  void load(TaskId task, const MemoryAccess& access) override {
    relation_.load(task, access.range, access.order);
  }
  void store(TaskId task, const MemoryAccess& access) override {
    relation_.store(task, access.range, access.order);
  }
  void update(TaskId task, const MemoryAccess& access) override {
    relation_.update(task, access.range, access.order);
  }
  void fence(TaskId task, unsigned order) override { relation_.fence(task, order); }

 private:
  HappensBefore& relation_;
};

}  // namespace hindsight
