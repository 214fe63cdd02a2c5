#include "harness/controlled/memory_model/load_addresses.hpp"

#include <utility>

#include "harness/worker/base/control.hpp"

namespace hindsight {
namespace {

constexpr std::uint32_t scenarios_of_evidence = 16;

}  // namespace

void LoadAddresses::attach(const Control& control, CoverageRecord& record) {
  record_ = &record;
  const std::uint64_t code = record.code.front().start;
  for (const std::uint64_t place : control.fixed_loads) slot_for(code + place).scenario = for_good;
  for (const std::uint64_t place : control.varying_loads) slot_for(code + place).address = varying;
}

void LoadAddresses::start_scenario() {
  ++scenario_;
  for (Slot* slot : proven_) {
    if (slot->address != varying && record_->load_verdicts.add({slot->pc, true}))
      slot->scenario = for_good;
  }
  proven_.clear();
}

LoadAddresses::Slot& LoadAddresses::slot_for(std::uint64_t pc) {
  std::size_t index = first_slot(pc);
  while (slots_[index].pc != pc && slots_[index].pc != 0) index = (index + 1) % slot_count;
  Slot& slot = slots_[index];
  if (slot.pc == 0 && 2 * used_ == slot_count) return overflow_;
  if (std::exchange(slot.pc, pc) == 0) ++used_;
  return slot;
}

[[gnu::noinline]] void LoadAddresses::learn(std::uint64_t pc, std::uint64_t address) {
  Slot& slot = slot_for(pc);
  if (slot.address == varying) return;
  if (slot.address != unread && slot.address != address) {
    mistakes_ += slot.is_fixed() ? 1 : 0;
    slot.address = varying;
    record_->load_verdicts.add({pc, false});
    return;
  }
  slot.address = address;
  if (slot.scenario >= scenario_) return;
  slot.scenario = scenario_;
  const Uncontrolled harness;
  if (++slot.scenarios == scenarios_of_evidence) proven_.push_back(&slot);
}

}  // namespace hindsight
