// A plug-in that replaces operator new and operator delete.
//
// In a program of its own, the C++ library would call the replacements too. In a plug-in it would
// not, and a string could be allocated by one pair and freed by the other. So the worker defines
// the operators, and passes each call that is made for the structure on to the plug-in's.
#pragma once

namespace hindsight {

/// The plug-in's path. Set it before the plug-in loads, since its constructors may allocate.
inline constinit const char* plugin_path = nullptr;

}  // namespace hindsight
