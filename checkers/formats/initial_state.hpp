// What the keys hold before the first operation: a header's "initial", and the option --initial.
#pragma once

#include <memory>
#include <string_view>

#include "checkers/base/json.hpp"
#include "checkers/formats/read_meter.hpp"
#include "checkers/history/history.hpp"

namespace hindsight {

// All throw InputError without a place, and need the history's model to be set.

void read_initial(const Json& header, History& history, const ReadMeter& meter);

/// Gives `value` to the register, or to each key that has operations and no entry yet.
void start_every_key_with(const Json& value, History& history, const ReadMeter& meter);

/// The header's "initial", of a history that has some.
std::string initial_text(const History& history);

/// A value as a user types it: JSON, `nil`, or else a string or keyword without its quotes.
std::shared_ptr<const Json> parse_initial_value(std::string_view text);

}  // namespace hindsight
