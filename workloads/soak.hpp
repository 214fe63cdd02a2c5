// Carries a long-lived instance's contents from one phase to the next.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "checkers/history/history.hpp"
#include "workloads/capabilities.hpp"

namespace hindsight {

/// Why the closing reads could not reveal all that later results depend on, if that is so.
std::optional<std::string> why_not_soakable(const Capabilities& can);

/// The contents after a phase's finished closing reads. Where no operation could ever observe a
/// value, any stands in for it.
std::vector<Entry> contents_after(std::span<const Operation> closing_reads);

}  // namespace hindsight
