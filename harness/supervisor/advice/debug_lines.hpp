// Tells the lines that only a debug build has. A stronger order there would mend no release build.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace hindsight {

/// Whether the line of that number, counted from 1, is an assertion, or is under a condition such
/// as
/// `#ifndef NDEBUG`.
bool is_debug_only(std::span<const std::string> file, std::uint32_t number);

}  // namespace hindsight
