// Races: what threads do at a *target*, which is one call of a script. The script up to there is
// their set-up.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "workloads/contents.hpp"
#include "workloads/script.hpp"
#include "workloads/workload.hpp"

namespace hindsight {

/// Enough to fill or empty a node of a few hundred keys, or to lap a ring of that size.
inline constexpr std::size_t longest_run = 512;
/// A larger structure is probed at a sample of its keys.
inline constexpr std::size_t most_probed_keys = 4096;
/// Of one thread, in a race or a probe, unless the user asks for more.
inline constexpr std::size_t most_race_calls = 2 * most_probed_keys + batch_limit;

/// Keys that are alike in how their reads meet the target, as indexes into the script's keys.
using Cluster = std::vector<std::uint32_t>;

struct Target {
  const Script& script;
  std::size_t index = 0;
  const Contents& contents;       ///< Just before it.
  std::vector<Cluster> clusters;  ///< None is empty. There are some if the script has keys.

  [[nodiscard]] const Step& step() const { return script.steps[index]; }
  /// Appends the target's call, after one that takes any snapshot which it uses.
  void add_call_to(Steps& steps) const;
  /// The index of the first of the script's keys that is not below the target's, or of the last.
  [[nodiscard]] std::size_t key_index() const;
};

enum class RaceShape : std::uint8_t {
  stream,  ///< The target beside many calls of any kind, which are woven into it.
  sweep,   ///< The target beside a read from each cluster. One read alone steps over some windows.
  run,     ///< One call beside many, which can split or empty a node while it is paused.
};

/// The calls that one family of models has to offer at a target.
class RaceCalls {
 public:
  virtual ~RaceCalls() = default;

  /// Thread 0 has run the script, so it makes the target's call if it may.
  [[nodiscard]] virtual std::size_t thread_of_target() const { return 0; }
  /// Each of these appends calls that the thread may make, or none if it has no such calls.
  virtual void add_call(std::size_t thread, Steps& steps) = 0;
  /// A call that tends to undo `other`, and so to bring back a state that a paused thread has seen.
  virtual void add_opposite(std::size_t thread, const Step& /*other*/, Steps& steps) {
    add_call(thread, steps);
  }
  virtual void add_sweep(std::size_t thread, Steps& steps) { add_call(thread, steps); }
  /// `paused` is the call that waits for the run, which had better leave that something to find.
  virtual void add_run(std::size_t thread, std::size_t length, const Step& paused,
                       Steps& steps) = 0;
  /// Drops the calls that the structure forbids, and writes the closing ones.
  virtual void finish(Scenario& scenario) = 0;
};

/// Overwrites `scenario`, and leaves its set-up empty. `fixed` has the sizes that the user gave.
/// `can` allows only the additions that the script has left.
/// A run is dear, so it returns the one thread that is worth pausing in that.
std::optional<std::size_t> draw_race(const Target& target, RaceShape shape, std::uint32_t threads,
                                     const Workload& fixed, const Capabilities& can, Random& random,
                                     Scenario& scenario);

/// The keys to probe, as indexes, ascending. They are denser near the target's own.
std::vector<std::uint32_t> draw_probed_keys(const Target& target, Random& random);

}  // namespace hindsight
