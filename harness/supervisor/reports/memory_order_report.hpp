// What a run's report says of memory orders.
#pragma once

#include <string>

#include "harness/supervisor/stages/result.hpp"
#include "harness/supervisor/terminal/terminal.hpp"

namespace hindsight {

/// For the summary of a run that had controlled rounds and no failure: what it did about weak
/// orders, or what it could have. Empty if there is nothing to say.
std::string orders_text(const RunResult& result);

/// For a failure: whether it needs weak memory, and which orders to strengthen. It is whole
/// paragraphs, or empty.
std::string advice_text(const Finding& finding, const DetectorOptions& detectors, Palette palette);

}  // namespace hindsight
