// The two text forms in which public collections of queue and stack histories come.
#pragma once

#include <optional>
#include <string_view>

#include "checkers/formats/jepsen_reader.hpp"

namespace hindsight {

/// Which of the two `start` is the start of, if either.
std::optional<Format> detect_text_log(std::string_view start);

// Each returns the model that the file names, or null.

/// LiMo's, with lines such as "[1] call add(31)" and "[1] return". Their order is the clock.
const Model* read_call_return_log(TextSource& source, const JepsenReading& reading);

/// fastlin's, with lines such as "push 41 10 11". An operation is over at its second time.
const Model* read_interval_log(TextSource& source, const JepsenReading& reading);

}  // namespace hindsight
