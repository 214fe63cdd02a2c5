// Which frame of a stack is the algorithm's: the line that its author would look for.
#pragma once

#include "harness/supervisor/explain/source_files.hpp"

namespace hindsight {

/// The innermost frame that is not in a thin wrapper, or in a member that the compiler wrote. A
/// function is *thin* if it is one statement, not counting assertions, or if it
/// only passes on the result of some assembly, or if a macro wrote it. If all are thin, it is the
/// innermost that has a line. Empty for an empty stack.
Frame algorithm_frame(const Stack& stack, SourceFiles& sources);

}  // namespace hindsight
