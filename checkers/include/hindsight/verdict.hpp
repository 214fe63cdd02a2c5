// The answer of every check.
#pragma once

#include <cstdint>

namespace hindsight {

/// The first two are exact. A check that reaches one of its limits says `unknown`.
enum class Verdict : std::uint8_t { linearizable, violation, unknown };

}  // namespace hindsight
