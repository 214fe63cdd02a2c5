// A plug-in's source, for tests of building and loading.
#pragma once

#include <string>

namespace hindsight::testing {

/// A C plug-in, quick to compile, whose description is the expression DESCRIPTION.
inline std::string c_plugin(const std::string& preamble) {
  return "#include <hindsight/plugin.h>\n" + preamble + R"(
    static void* create(const hindsight_config* config) { return 0; }
    static int apply(void* instance, uint64_t operation, hindsight_call* call) { return 0; }
    static hindsight_structure tiny = {.name = "tiny", .model = "set", .create = create,
                                       .operations = HINDSIGHT_INSERT, .apply = apply};
    __attribute__((constructor)) static void describe(void) { tiny.description = DESCRIPTION; }
    HINDSIGHT_REGISTER(tiny);)";
}

}  // namespace hindsight::testing
