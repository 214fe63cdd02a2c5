// Gives a hook to each instruction that touches memory and that -fsanitize=thread has left without:
// inline assembly, a struct that is passed or returned by value, a wide vector, a fence from an
// intrinsic, and all of a function that opts out with no_sanitize.
//
// The compiler's output does not say which instruction one of its hooks is for. So they are
// counted: where the instructions between two calls outnumber what the hooks before them announced,
// each gets a hook, and the worker passes over those that it has just been told of.
#pragma once

#include <string>
#include <string_view>

namespace hindsight {

/// `assembly` is a compiler's output for x86-64. One that is not instrumented comes back as it is.
std::string with_hooks(std::string_view assembly);

}  // namespace hindsight
