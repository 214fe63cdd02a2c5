// Learns which load instructions always read one address. Such an address depends on no earlier
// load, so ARM may make that load early: see rule 7 of machine.hpp.
//
// One scenario is no evidence, since an index may happen to have one value in it. So a load counts
// as *fixed* once it has read the same address in many scenarios, and as *varying* for good once it
// has read another. The supervisor hands each worker what the earlier ones learnt.
#pragma once

#include <array>
#include <cstdint>

#include <vector>
#include "harness/common/protocol/coverage_record.hpp"
#include "harness/common/protocol/job.hpp"

namespace hindsight {

// NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): see `slots_`
class LoadAddresses {
 public:
  /// Once the plug-in has loaded.
  void attach(const Control& control, CoverageRecord& record);
  void start_scenario();

  /// If so, it need not be told.
  [[gnu::always_inline, nodiscard]] bool knows(std::uint64_t pc, std::uint64_t address) const {
    const Slot& slot = slots_[first_slot(pc)];
    return slot.pc == pc &&
           (slot.address == varying || (slot.address == address && slot.scenario >= scenario_));
  }
  void note(std::uint64_t pc, std::uint64_t address) {
    if (!knows(pc, address)) learn(pc, address);
  }

  [[nodiscard]] bool is_fixed(std::uint64_t pc) { return slot_for(pc).is_fixed(); }
  /// Rises when a fixed load turns out to vary. Only then does `is_fixed` change within a scenario.
  [[nodiscard]] std::uint64_t mistakes() const { return mistakes_; }

 private:
  static constexpr std::size_t slot_count = 16384;
  static constexpr std::uint64_t unread = 0;
  static constexpr std::uint64_t varying = 1;
  static constexpr std::uint32_t for_good = ~std::uint32_t{0};

  struct Slot {
    std::uint64_t pc;
    std::uint64_t address;
    std::uint32_t scenario;  // the last in which it ran, or `for_good` once it is fixed
    std::uint32_t scenarios;

    [[nodiscard]] bool is_fixed() const { return scenario == for_good && address != varying; }
  };

  static std::size_t first_slot(std::uint64_t pc) { return pc / 8 % slot_count; }
  /// Past half full, all further places share one slot, which varies.
  Slot& slot_for(std::uint64_t pc);
  void learn(std::uint64_t pc, std::uint64_t address);

  CoverageRecord* record_ = nullptr;
  std::uint32_t scenario_ = 0;
  std::uint64_t mistakes_ = 0;
  std::size_t used_ = 0;
  std::array<Slot, slot_count> slots_;  // static storage makes it zero, and touches no page
  Slot overflow_{.address = varying};
  std::vector<Slot*> proven_;  // in this scenario
};

}  // namespace hindsight
