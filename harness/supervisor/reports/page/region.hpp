// The operations of a history that fit on a page.
#pragma once

#include <cstddef>
#include <optional>
#include <unordered_map>
#include <vector>

#include "checkers/history/history.hpp"

namespace hindsight {

/// What matters most in a history. Operations are given by index.
struct Focus {
  std::vector<std::size_t> kept;  ///< Shown however far they are from the centre.
  std::optional<std::size_t> centre;
  bool at_end = false;  ///< Without a centre: the last operations rather than the first.
};

class Region {
 public:
  /// At most `limit` operations: the centre, then those kept, then those called nearest the centre.
  Region(const History& history, const Focus& focus, std::size_t limit);

  /// In order of call.
  [[nodiscard]] const std::vector<std::size_t>& indices() const { return indices_; }
  /// Where an index is in `indices`.
  [[nodiscard]] std::optional<std::size_t> place_of(std::size_t index) const;

 private:
  std::vector<std::size_t> indices_;
  std::unordered_map<std::size_t, std::size_t> places_;
};

}  // namespace hindsight
