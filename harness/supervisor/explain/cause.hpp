// Puts a failure's cause into words: a pause that experiments showed it to need, or a weak choice.
#pragma once

#include <functional>
#include <string>

#include "harness/supervisor/explain/pauses.hpp"

namespace hindsight {

/// What a report calls a step's thread, line and target.
struct StepWords {
  std::function<std::string(std::size_t step)> thread;
  std::function<const Frame&(std::size_t step)> frame;
  std::function<std::string(std::size_t step)> field;
};

/// "Thread 0 paused after tree.hpp:88. Meanwhile thread 1, in Leaf::split, changed Leaf#1.count,
/// which thread 0 then read." It tells of the first conflict on each side. Not yet printable.
std::string describe_pause(const Pause& pause, const Interleaving& interleaving,
                           const StepWords& words);

/// "Thread 0's load of Table#1.version at map.hpp:40 was stale: it missed thread 1's store at
/// map.hpp:58." The step must have a weakness. Not yet printable.
std::string describe_weak_step(std::size_t step, const Interleaving& interleaving,
                               const StepWords& words);

/// "stale", "overtaken" or "spurious".
std::string_view mark_of(Weakness weakness);

}  // namespace hindsight
