// A lock-free map that is one immutable table, which a write replaces by CAS. Old tables are freed
// as in Michael, "Hazard Pointers: Safe Memory Reclamation for Lock-Free Objects".
#pragma once

#include <algorithm>
#include <atomic>
#include <memory>
#include <string>
#include <vector>

#include "common/request.hpp"
#include "multicopy/copies.hpp"
#include "weak/orders.hpp"

namespace hindsight::structures {

template <class Orders = HazardOrders>
class HazardMap {
 public:
  /// Each write copies them all.
  static constexpr Limits limits{.max_keys = 32};

  explicit HazardMap(const Config& config)
      : threads_(static_cast<std::size_t>(config.threads())),
        spared_(config.counter("tables spared")) {}
  HazardMap(const HazardMap&) = delete;
  HazardMap& operator=(const HazardMap&) = delete;
  ~HazardMap() { delete current_.load(relaxed); }

  static void start_thread(int number) { own_number() = static_cast<std::size_t>(number); }

  Outcome apply(const Request& request) {
    Thread& self = threads_.at(own_number());
    for (;;) {
      const Copies* seen = protect(self);
      const Copy* copy = find_in_sorted(*seen, request.key);
      const std::optional<Value> before = copy != nullptr ? copy->value : std::nullopt;
      const std::optional<Value> after = request.after(before);
      if (after != before && !replace(seen, {request.key, after})) continue;
      self.hazard.store(nullptr, std::memory_order_release);
      if (after != before) retire(self, seen);
      return {before};
    }
  }

  std::string validate() {
    return first_problem([&] { check_sorted(*current_.load(relaxed)); });
  }

 private:
  static constexpr auto relaxed = std::memory_order_relaxed;

  struct Thread {
    /// Each store releases, so that a table is freed after the reads that it protected.
    std::atomic<const Copies*> hazard{nullptr};
    std::vector<std::unique_ptr<const Copies>> retired;
  };

  static std::size_t& own_number() {
    static thread_local std::size_t number = 0;
    return number;
  }

  const Copies* protect(Thread& self) {
    for (const Copies* seen = current_.load(relaxed);;) {
      self.hazard.store(seen, std::memory_order_release);
      std::atomic_thread_fence(Orders::after_announcing);
      const Copies* again = current_.load(std::memory_order_acquire);
      if (std::exchange(seen, again) == again) return again;
    }
  }

  bool replace(const Copies* seen, const Copy& change) {
    auto edited = std::make_unique<Copies>(*seen);
    change.value ? put_in_sorted(*edited, change) : erase_from_sorted(*edited, change.key);
    if (!current_.compare_exchange_weak(seen, edited.get(), std::memory_order_release, relaxed))
      return false;
    return edited.release() != nullptr;
  }

  void retire(Thread& self, const Copies* table) {
    self.retired.emplace_back(table);
    std::atomic_thread_fence(Orders::before_scanning);
    std::erase_if(self.retired, [&](const std::unique_ptr<const Copies>& old) {
      return std::ranges::none_of(threads_, [&](const Thread& thread) {
        return thread.hazard.load(std::memory_order_acquire) == old.get();
      });
    });
    if (!self.retired.empty()) spared_.add();
  }

  std::atomic<const Copies*> current_{new Copies};
  std::vector<Thread> threads_;
  Counter spared_;
};

}  // namespace hindsight::structures
