// Pairs Jepsen's invocations with their completions.
#pragma once

#include <cstdint>
#include <optional>
#include <unordered_map>
#include <vector>

#include "checkers/formats/edn.hpp"
#include "checkers/history.hpp"

namespace hindsight {

/// The fields that matter, each null if the event lacks it.
struct JepsenEvent {
  const Edn* process = nullptr;
  const Edn* type = nullptr;
  const Edn* f = nullptr;
  const Edn* value = nullptr;
  const Edn* key = nullptr;
};

/// Points into `map`. Throws InputError without a place.
JepsenEvent event_of(const Edn& map);

/// The order of events is the clock. An operation that is `ok` happened, one that says `fail` did
/// not and is dropped, and any other is pending. The nemesis is skipped.
class JepsenEvents {
 public:
  /// Throws InputError without a place.
  void add(const JepsenEvent& event, std::uint32_t line);

  [[nodiscard]] bool empty() const { return clock_ == 0; }
  /// Until `finish`, it still has the operations that failed.
  [[nodiscard]] const History& history() const { return history_; }

  /// The operations, for `conform` to fit to a model.
  History finish();

 private:
  Atom datum(const Edn& value, std::string_view what);
  /// The event's key, and its value without the key.
  std::pair<Atom, const Edn*> key_and_value(const JepsenEvent& event, OpKind kind);
  void invoke(const JepsenEvent& event, Atom process, std::uint32_t line);
  void succeed(const JepsenEvent& event, Operation& op);

  History history_;
  std::unordered_map<Atom, std::size_t> open_;  // each process's latest invocation
  std::vector<bool> failed_;
  Time clock_ = 0;
};

}  // namespace hindsight
