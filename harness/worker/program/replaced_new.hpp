// A plug-in that replaces operator new and operator delete.
//
// In a program of its own, the C++ library would call the replacements too. In a plug-in it would
// not, and a string could be allocated by one pair and freed by the other. So the worker defines
// the operators, and passes each call that is made for the structure on to the plug-in's.
#pragma once

#include <string>

namespace hindsight {

/// Call before the plug-in loads, since its constructors may allocate. `path` must stay.
void use_allocation_operators_of(const std::string& path);

}  // namespace hindsight
