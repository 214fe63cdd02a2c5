// Watches a long script run, and finds its turning points: the operations that reach code which few
// others do. The hooks' return addresses are signal enough, so the plug-in needs no special build.
#pragma once

#include <array>
#include <cstdint>
#include <unordered_map>
#include <vector>

#include "harness/controlled/scheduler/dispatcher.hpp"
#include "workloads/random.hpp"

namespace hindsight {

class Scout final : public EventListener {
 public:
  /// Call it uncontrolled, for a script of up to this many operations.
  void start(std::size_t operations, std::uint64_t seed);
  void start_operation(std::uint32_t index) { operation_ = index; }
  void visit(const Event& event) override;

  /// Draws up to `most` times from the first `done` operations, and sorts what it drew. An
  /// operation is likelier the rarer the code that it reaches, and the less that was drawn in
  /// earlier scripts.
  std::vector<std::uint32_t> draw_turning_points(std::uint32_t done, std::size_t most,
                                                 Random& random);

  /// Some earlier operations that wrote memory which this one touched.
  [[nodiscard]] std::vector<std::uint32_t> related_to(std::uint32_t operation) const;

 private:
  /// A place in the code, and the operations that reached it.
  struct Place {
    std::uint64_t pc = 0;
    std::uint32_t count = 0;
    std::uint32_t first = 0;
    std::uint32_t last = 0;
    std::uint32_t sample = 0;  // any one of them, each as likely
  };

  void note_place(std::uint64_t pc);

  Random random_{0};
  std::uint32_t operation_ = 0;
  std::vector<Place> places_;           // a hash table, never more than half full
  std::vector<std::uint32_t> reached_;  // its slots that are in use, in order of discovery
  std::unordered_map<std::uint64_t, std::uint32_t> draws_;  // of each place, in all scripts
  // These two hold an operation's index plus one, or 0.
  std::vector<std::uint32_t> last_writers_;  // by a hash of the cache line
  std::vector<std::array<std::uint32_t, 4>> related_;
};

}  // namespace hindsight
